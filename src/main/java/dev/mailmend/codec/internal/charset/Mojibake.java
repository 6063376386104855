package dev.mailmend.codec.internal.charset;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/** Undoes one round of UTF-8 being read as windows-1252 or Latin-1. */
public final class Mojibake {
  /** What windows-1252 has for the bytes 0x80 to 0x9F. */
  private static final String C1_LETTERS =
      "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";

  private Mojibake() {}

  /** Returns the repaired text, or null if there is nothing to repair. */
  public static @Nullable String undo(String text) {
    if (!hasLeadAndTrail(text)) {
      return null;
    }
    String whole = reread(text);
    if (whole != null && !isPlausibleAsItIs(text)) {
      return whole;
    }
    // The text is partly sound, so repair only stretches that begin as no real word does.
    StringBuilder out = new StringBuilder();
    int start = 0;
    for (int end = 0; end <= text.length(); end++) {
      if (end == text.length() || text.charAt(end) < 0x80) {
        String stretch = text.substring(start, end);
        boolean telling =
            stretch.startsWith("Ã") || stretch.startsWith("Â") || stretch.startsWith("â€");
        String repaired = telling ? reread(stretch) : null;
        out.append(repaired == null ? stretch : repaired)
            .append(text, end, Math.min(end + 1, text.length()));
        start = end + 1;
      }
    }
    return out.length() < text.length() ? out.toString() : null;
  }

  /** Rules out most texts quickly: they have no pair that could start a UTF-8 sequence. */
  private static boolean hasLeadAndTrail(String text) {
    for (int i = 1; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80 && text.charAt(i - 1) >= 0xC2 && text.charAt(i - 1) <= 0xF4) {
        return true;
      }
    }
    return false;
  }

  /** In "Fuß…" or "CAFÉ™" a letter and the sign after it are well-formed UTF-8 by chance. */
  static boolean isPlausibleAsItIs(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean endsWord =
          i > 0 && Character.isLetter(text.charAt(i - 1)) && "ßÉÓÚÍÈÒÙé".indexOf(c) >= 0;
      if (c >= 0x80 && !endsWord && "\u00A0…’”“»®™–—".indexOf(c) < 0) {
        return false;
      }
    }
    return true;
  }

  private static @Nullable String reread(String text) {
    byte[] bytes = new byte[text.length()];
    for (int i = 0; i < bytes.length; i++) {
      char c = text.charAt(i);
      int b = c <= 0xFF ? c : 0x80 + C1_LETTERS.indexOf(c);
      if (c > 0xFF && b < 0x80) {
        return null;
      }
      bytes[i] = (byte) b;
    }
    return Utf8Sequences.isMultiByte(bytes) ? new String(bytes, UTF_8) : null;
  }
}
