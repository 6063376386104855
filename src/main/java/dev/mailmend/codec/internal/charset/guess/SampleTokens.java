package dev.mailmend.codec.internal.charset.guess;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The samples of a guess, cut at bytes that are a space or punctuation in every candidate charset,
 * so that all candidates are scored on the same tokens.
 */
final class SampleTokens {
  /** Further bytes would cost time and hardly ever change the guess. */
  private static final int ENOUGH_BYTES = 256;

  private static final int ENOUGH_WORDS = 12;
  private static final int LONGEST_WORD = 24;

  private final List<byte[]> tokens = new ArrayList<>();
  private final List<ScoredWord> words = new ArrayList<>();
  private final Set<String> countries = new HashSet<>();

  /** Caches {@link #oddsOfWords} by the index of a language; zero means not yet computed. */
  private final double[] odds = new double[Language.ALL.size()];

  private int tokenBytes;
  private boolean lowerCaseSeen;

  SampleTokens(List<byte[]> samples) {
    for (byte[] sample : samples) {
      cut(sample);
    }
  }

  private void cut(byte[] sample) {
    boolean inDomain = false;
    for (int start = 0, end; start < sample.length; start = end + 1) {
      boolean eightBit = false;
      for (end = start; end < sample.length && continuesToken(sample, end); end++) {
        eightBit |= sample[end] < 0;
      }
      inDomain =
          start > 0 && (sample[start - 1] == '@' || (inDomain && isInDomain(sample[start - 1])));
      if (eightBit) {
        addToken(sample, start, end);
      } else if (inDomain) {
        addCountry(sample, start, end);
      } else if (isProse(sample, start, end)) {
        addWord(new String(sample, start, end - start, StandardCharsets.US_ASCII));
      }
    }
  }

  /** Returns the tokens with 8-bit bytes, which each charset reads in its own way. */
  List<byte[]> tokens() {
    return tokens;
  }

  /** Returns how much likelier the samples' ASCII words are in a language than in English. */
  double oddsOfWords(Language language) {
    if (odds[language.index()] == 0) {
      odds[language.index()] = language.oddsOfContext(words);
    }
    return odds[language.index()];
  }

  /** Returns the country codes that the samples' addresses end with. */
  Set<String> countries() {
    return countries;
  }

  /** Tells whether the ASCII words are all in capitals. */
  boolean inCapitals() {
    return words.size() > 1 && !lowerCaseSeen;
  }

  /** Returns the cost of the tokens as random bytes. Text in the right charset costs much less. */
  double costAsNoise() {
    return tokenBytes * Math.log(256);
  }

  private void addToken(byte[] sample, int start, int end) {
    if (tokenBytes < ENOUGH_BYTES) {
      // The cut may split a character, but that one error is outweighed by the text before it.
      int length = Math.min(end - start, ENOUGH_BYTES);
      tokens.add(Arrays.copyOfRange(sample, start, start + length));
      tokenBytes += length;
    }
  }

  private void addWord(String word) {
    if (words.size() < ENOUGH_WORDS) {
      words.add(ScoredWord.of(word.toLowerCase(Locale.ROOT)));
      lowerCaseSeen |= !word.equals(word.toUpperCase(Locale.ROOT));
    }
  }

  private void addCountry(byte[] sample, int start, int end) {
    if (end - start == 2 && (end == sample.length || !isInDomain(sample[end]))) {
      countries.add(
          new String(sample, start, 2, StandardCharsets.US_ASCII).toLowerCase(Locale.ROOT));
    }
  }

  private static boolean isInDomain(byte separator) {
    return separator == '.' || separator == '-';
  }

  /** After an 8-bit byte, anything from 0x40 can be the second byte of a character. */
  private static boolean continuesToken(byte[] sample, int at) {
    byte b = sample[at];
    return b < 0 || Character.isLetterOrDigit(b) || (b >= '@' && at > 0 && sample[at - 1] < 0);
  }

  /** Whether this is a word, rather than part of an address, a parameter or an encoded word. */
  private static boolean isProse(byte[] sample, int start, int end) {
    for (int i = start; i < end; i++) {
      if (!Character.isLetter(sample[i])) {
        return false;
      }
    }
    return end > start
        && end - start <= LONGEST_WORD
        && (start == 0 || "<@./=?".indexOf(sample[start - 1]) < 0)
        && (end == sample.length || "@/=;".indexOf(sample[end]) < 0);
  }
}
