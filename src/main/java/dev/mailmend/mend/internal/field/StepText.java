package dev.mailmend.mend.internal.field;

import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.syntax.CharClasses;
import org.jspecify.annotations.Nullable;

/**
 * A decoded text on its way through a user's step. Bytes of no known charset and broken encoded
 * words cannot travel in a plain string, so the step sees a stand-in for the stretch that holds
 * them, and the stretch itself takes the stand-in's place in the result.
 */
final class StepText {
  private static final char STAND_IN = '\uFFFD';

  private final String shown;
  private final String damaged;
  private final String damagedShown;

  StepText(String decoded) {
    int from = decoded.length();
    int to = 0;
    char[] chars = decoded.toCharArray();
    for (int at = 0; at < chars.length; at += Character.charCount(decoded.codePointAt(at))) {
      if (isHalfOfPair(decoded.codePointAt(at))) {
        chars[at] = chars[at] == UnknownBytes.KEPT_EQUALS ? '=' : STAND_IN;
        from = Math.min(from, at);
        to = at + 1;
      }
    }
    from = Math.min(from, to);
    // ASCII right after an unknown byte may be the second half of a character.
    while (to > 0 && to < chars.length && !CharClasses.isSpace(chars[to])) {
      to++;
    }
    shown = new String(chars);
    damaged = decoded.substring(from, to);
    damagedShown = shown.substring(from, to);
  }

  /** Returns the text for the step. */
  String shown() {
    return shown;
  }

  /** Tells whether a result is this text again, apart from what a field cannot hold anyway. */
  boolean isSame(String result) {
    return result.equals(shown) || oneLine(result).equals(shown);
  }

  /** Returns the text to encode for a result, or null if the step altered the damaged stretch. */
  @Nullable String accept(String result) {
    String text = oneLine(result);
    if (damaged.isEmpty()) {
      return text;
    }
    String rest = text.replace(damagedShown, " ");
    // A stand-in that also occurs as real text could not be told from it.
    boolean altered =
        (count(shown, damagedShown) > 1 && !rest.equals(text))
            || count(rest, String.valueOf(STAND_IN)) > countOutside(String.valueOf(STAND_IN))
            || count(rest, "=?") > countOutside("=?");
    return altered ? null : text.replace(damagedShown, damaged);
  }

  private int countOutside(String sought) {
    return count(shown, sought) - count(damagedShown, sought);
  }

  private static int count(String text, String sought) {
    return (text.length() - text.replace(sought, "").length()) / sought.length();
  }

  /**
   * Turns line breaks and NUL into spaces, and drops what is no text: whitespace at the ends, a
   * leading byte-order mark, and the half of a character that a cut has left.
   */
  private static String oneLine(String result) {
    StringBuilder line = new StringBuilder(result.length());
    result
        .replace("\r\n", " ")
        .codePoints()
        .filter(c -> !isHalfOfPair(c))
        .map(c -> c == '\r' || c == '\n' || c == 0 ? ' ' : c)
        .dropWhile(c -> c == '\uFEFF' || c == ' ' || c == '\t')
        .forEach(line::appendCodePoint);
    return CharClasses.trimEnd(line.toString());
  }

  private static boolean isHalfOfPair(int codePoint) {
    return Character.getType(codePoint) == Character.SURROGATE;
  }
}
