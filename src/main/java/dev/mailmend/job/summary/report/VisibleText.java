package dev.mailmend.job.summary.report;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Collectors;

/** Spells out what would be invisible, or would act on a terminal or reorder a line. */
public final class VisibleText {
  /** How many bytes of a field, or characters of a text, are shown. */
  static final int LIMIT = 2000;

  private static final HexFormat HEX = HexFormat.of();
  private static final int UNKNOWN_BYTES = 0xDC00;
  private static final int NON_JOINER = 0x200C;
  private static final int JOINER = 0x200D;

  private VisibleText() {}

  /**
   * One line of text. A byte of no known charset, which the codec gives as a surrogate, is \xNN.
   */
  public static String text(String text) {
    return shown(text) + rest(text.codePointCount(0, text.length()), "characters");
  }

  /** The start of a text whose length is not known. */
  static String start(String text) {
    return shown(text) + "\u2026";
  }

  private static String shown(String text) {
    StringBuilder shown = new StringBuilder();
    text.codePoints().limit(LIMIT).forEach(c -> append(shown, c));
    return shown.toString();
  }

  /** A field's lines, with each 8-bit byte escaped. The array may hold only its start. */
  static String bytes(byte[] field, int size) {
    char[] chars = new String(field, 0, Math.min(field.length, LIMIT), ISO_8859_1).toCharArray();
    for (int i = 0; i < chars.length; i++) {
      chars[i] = chars[i] < 0x80 ? chars[i] : (char) (UNKNOWN_BYTES + chars[i]);
    }
    return lines(new String(chars)) + rest(size, "bytes");
  }

  /** A field's lines, as text if they are UTF-8. */
  static String utf8(byte[] field, int size) {
    String text = field.length > LIMIT ? "" : new String(field, UTF_8);
    return Arrays.equals(text.getBytes(UTF_8), field) ? lines(text) : bytes(field, size);
  }

  /** Only a fold starts a new line, so that mail cannot pass its text off as ours. */
  private static String lines(String field) {
    return Arrays.stream(field.replaceFirst("\r?\n\\z", "").split("\r?\n(?=[ \t])", -1))
        .map(VisibleText::text)
        .collect(Collectors.joining("\n"));
  }

  private static String rest(int length, String unit) {
    return length > LIMIT ? "\u2026 (" + (length - LIMIT) + " more " + unit + ")" : "";
  }

  private static void append(StringBuilder shown, int c) {
    if (!isHidden(c)) {
      shown.appendCodePoint(c);
    } else if (c < 0x80 || (c & ~0xFF) == UNKNOWN_BYTES) {
      shown.append("\\x").append(HEX.toHexDigits((byte) c));
    } else {
      for (char half : Character.toChars(c)) {
        shown.append("\\u").append(HEX.toHexDigits(half));
      }
    }
  }

  /** Persian, the Indic scripts and emoji need the joiners. */
  private static boolean isHidden(int c) {
    return switch (Character.getType(c)) {
      case Character.CONTROL -> c != '\t';
      case Character.FORMAT -> c != JOINER && c != NON_JOINER;
      case Character.SURROGATE, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR -> true;
      default -> false;
    };
  }
}
