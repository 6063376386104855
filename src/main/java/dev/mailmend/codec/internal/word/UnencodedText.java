package dev.mailmend.codec.internal.word;

import dev.mailmend.codec.internal.syntax.CharClasses;
import org.jspecify.annotations.Nullable;

/** Recognises the text that a sender wrapped in a B word and forgot to encode. */
final class UnencodedText {
  private static final int MIN_LOWER_CASE = 3;
  private static final int MIN_UPPER_CASE = 5;

  private UnencodedText() {}

  /**
   * Tells whether a payload is spelt as words are, or has the escapes of a Q word. Base64 changes
   * between capitals, small letters and digits all the time, and its only whitespace is a rare
   * fold.
   */
  static boolean isSpeltAsWords(String text, EncodedWord word) {
    int end = word.payloadEnd();
    for (int at = word.payloadStart(); at < end; at++) {
      if (text.charAt(at) == '=' && CharClasses.hexPair(text, at + 1, end) >= 0) {
        return true;
      }
    }
    if (end - word.payloadStart() > 0 && skip(text, word.payloadStart(), end, '0', '9') == end) {
      return true;
    }
    boolean spaced = !word.isAll(CharClasses.VISIBLE);
    int inWords = 0;
    int others = 0;
    for (int at = word.payloadStart(), next; at < end && (spaced || others == 0); at = next) {
      int upper = skip(text, at, end, 'A', 'Z');
      next = skip(text, upper, end, 'a', 'z');
      boolean alone =
          isGap(text, at - 1) && isGap(text, next) && next - at < end - word.payloadStart();
      if (next == at) {
        next = Math.max(at + 1, skip(text, at, end, '0', '9'));
        others += isGap(text, at) || (isDigit(text, at) && isGap(text, next)) ? 0 : next - at;
      } else if (next == upper
          ? alone || (upper - at >= MIN_UPPER_CASE && hasVowel(text, at, next))
          : upper - at <= 1
              && (alone || (next - upper >= MIN_LOWER_CASE && hasVowel(text, at, next)))) {
        inWords += next - at;
      } else if (at > word.payloadStart() || next - at > 2 || next == upper) {
        // A short start is no sign of either, as in "iPhone" and "McDonald".
        others += next - at;
      }
    }
    return spaced ? inWords > others : inWords > 0 && others == 0;
  }

  /**
   * Tells whether bytes have what only noise has.
   *
   * @param decoded null if they cannot be decoded at all
   * @param countingSigns whether a sign is enough in text that is not ASCII, or it takes a control
   */
  static boolean isNoise(@Nullable String decoded, boolean countingSigns) {
    if (decoded == null) {
      return true;
    }
    boolean lettersOnly = countingSigns && !CharClasses.isAscii(decoded);
    for (int i = 0; i < decoded.length(); i++) {
      char c = decoded.charAt(i);
      if (!CharClasses.isSpace(c)
          && (lettersOnly ? !Character.isLetterOrDigit(c) : CharClasses.isControl(c))) {
        return true;
      }
    }
    return false;
  }

  private static boolean isGap(String text, int at) {
    return at >= text.length() || "?-_ \t\r\n".indexOf(text.charAt(at)) >= 0;
  }

  private static boolean isDigit(String text, int at) {
    return Character.isDigit(text.charAt(at));
  }

  private static boolean hasVowel(String text, int from, int to) {
    while (from < to && "aeiouy".indexOf(text.charAt(from) | 0x20) < 0) {
      from++;
    }
    return from < to;
  }

  private static int skip(String text, int at, int end, char first, char last) {
    while (at < end && text.charAt(at) >= first && text.charAt(at) <= last) {
      at++;
    }
    return at;
  }
}
