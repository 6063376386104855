package dev.mailmend.codec.internal.charset.guess;

import java.lang.Character.UnicodeBlock;
import java.util.Objects;

/**
 * Tells real UTF-8 from legacy bytes that are well-formed by chance, as about one character in
 * eight of Chinese is. Chance gives a few letters of unrelated scripts, never a word of one.
 */
public final class Utf8Plausibility {
  /** So many well-formed characters are no accident. */
  private static final int BEYOND_CHANCE = 10;

  private static final int SHORTEST_WORD = 3;
  private static final char END_OF_LATIN = '\u0180';
  private static final char START_OF_GREEK = '\u0370';
  private static final char END_OF_TWO_BYTES = '\u0800';

  private Utf8Plausibility() {}

  /**
   * Tells whether text is ASCII or surely meant as UTF-8. Unknown bytes in it count for nothing.
   */
  public static boolean isPlain(String text) {
    int count = 0;
    for (int start = 0, end; start < text.length(); start = end + 1) {
      end = start;
      while (end < text.length() && isDecoded(text, end)) {
        if (++count == BEYOND_CHANCE) {
          return true;
        }
        end++;
      }
      if (end > start && isPlainRun(text, start, end)) {
        return true;
      }
    }
    return count == 0;
  }

  private static boolean isDecoded(String text, int at) {
    char c = text.charAt(at);
    return c >= 0x80
        && (!Character.isLowSurrogate(c)
            || (at > 0 && Character.isHighSurrogate(text.charAt(at - 1))));
  }

  private static boolean isPlainRun(String text, int start, int end) {
    boolean inWord =
        (start > 0 && CharTraits.isAsciiLetter(text.charAt(start - 1)))
            || (end < text.length() && CharTraits.isAsciiLetter(text.charAt(end)));
    boolean western = true;
    boolean latin = end - start > 1;
    boolean wide = end - start > 1;
    for (int i = start; i < end; i++) {
      char c = text.charAt(i);
      western &= isSign(c) || (inWord && isLatinLetter(c));
      latin &= isLatinLetter(c);
      wide &= c >= END_OF_TWO_BYTES;
    }
    return western || latin || wide || isWord(text, start, end);
  }

  private static boolean isWord(String text, int start, int end) {
    UnicodeBlock block = UnicodeBlock.of(text.charAt(start));
    int letters = 0;
    for (int i = start; i < end; i++) {
      char c = text.charAt(i);
      if (c >= START_OF_GREEK
          && Character.isLetter(c)
          && Objects.equals(UnicodeBlock.of(c), block)) {
        letters++;
      }
    }
    // Armenian has no model that could speak for its shortest words.
    return letters >= (UnicodeBlock.ARMENIAN.equals(block) ? 2 : SHORTEST_WORD)
        && letters >= end - start - 1;
  }

  /** The signs of Latin-1, punctuation, symbols, and the signs and kana of East Asia. */
  private static boolean isSign(char c) {
    return c < 0xC0 || (c >= 0x2000 && c < 0x2800) || (c >= 0x3000 && c < 0x3100);
  }

  /** The letters of European languages, and of Vietnamese. */
  private static boolean isLatinLetter(char c) {
    return (c >= 0xC0 && c < END_OF_LATIN)
        || (c >= 0x1E00 && c < 0x1F00)
        || "șțȘȚơư".indexOf(c) >= 0;
  }
}
