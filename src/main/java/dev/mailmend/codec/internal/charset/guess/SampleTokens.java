package dev.mailmend.codec.internal.charset.guess;

import static dev.mailmend.codec.internal.charset.guess.CharTraits.isAsciiLetter;
import static dev.mailmend.codec.internal.charset.guess.CharTraits.isDigit;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * The start of a sample, cut at bytes that are a space or punctuation in every candidate charset,
 * so that all candidates are scored on the same tokens.
 */
public final class SampleTokens {
  /** Further bytes would cost time and hardly ever change the guess. */
  private static final int ENOUGH_BYTES = 256;

  private static final int ENOUGH_WORDS = 12;
  private static final int LONGEST_WORD = 24;

  /** The cost of a byte in a language of which nothing is known. */
  private static final double ANY_ASCII_BYTE = 3.6;

  private static final double ANY_OTHER_BYTE = Math.log(128);

  /** The share of English words in mail of another language. */
  private static final double ENGLISH_WORDS = 0.15;

  /** The share of texts that are English but for a name or a quotation. */
  private static final double ENGLISH_TEXTS = 0.05;

  /**
   * A word with 8-bit bytes, which each charset reads in its own way.
   *
   * @param before the digit that stands a space before it, or else a space
   * @param after the same after it
   */
  @SuppressWarnings("ArrayRecordComponent")
  record SampleToken(byte[] bytes, int eightBitBytes, char before, char after) {
    boolean hasOneEightBitByte() {
      return eightBitBytes == 1;
    }

    /** Returns the cost of the token as random bytes. Text in its own charset costs less. */
    double costAsNoise() {
      return eightBitBytes * ANY_OTHER_BYTE + (bytes.length - eightBitBytes) * ANY_ASCII_BYTE;
    }
  }

  private final List<SampleToken> tokens = new ArrayList<>();
  private final List<char[]> words = new ArrayList<>();
  private final List<String> countries = new ArrayList<>();
  private double[] costsInEnglish = {};
  private int tokenBytes;
  private boolean lowerCaseSeen;

  SampleTokens(byte[] sample) {
    cut(sample);
  }

  /** Takes the tokens that further samples add to another, since none may count twice. */
  SampleTokens(List<byte[]> samples, SampleTokens known) {
    for (byte[] sample : samples) {
      for (SampleToken token : new SampleTokens(sample).tokens) {
        if (tokenBytes < ENOUGH_BYTES && !known.has(token)) {
          add(token);
        }
      }
    }
  }

  /** Returns the country codes that the addresses in a field end with. */
  public static List<String> countriesIn(byte[] field) {
    return new SampleTokens(field).countries;
  }

  List<SampleToken> tokens() {
    return tokens;
  }

  List<String> countries() {
    return countries;
  }

  /** Tells whether the ASCII words are all in capitals. */
  boolean inCapitals() {
    return words.size() > 1 && !lowerCaseSeen;
  }

  /**
   * Returns how much likelier the ASCII words are in a language than in English. They tell Czech
   * from Italian, but any of them, or all, may be English whoever wrote them.
   */
  double oddsOfWords(Language language) {
    if (costsInEnglish.length < words.size()) {
      costsInEnglish = new double[words.size()];
      for (int i = 0; i < words.size(); i++) {
        costsInEnglish[i] = costOfWord(i, Language.ENGLISH);
      }
    }
    double odds = 1;
    for (int i = 0; i < words.size(); i++) {
      double own = language.isLatin() ? Math.exp(costsInEnglish[i] - costOfWord(i, language)) : 0;
      odds *= (1 - ENGLISH_WORDS) * own + ENGLISH_WORDS;
    }
    return (1 - ENGLISH_TEXTS) * odds + ENGLISH_TEXTS;
  }

  private double costOfWord(int index, Language language) {
    return language.model().cost(words.get(index), 0, words.get(index).length);
  }

  private void cut(byte[] sample) {
    boolean inDomain = false;
    for (int start = 0, end; start < sample.length && tokenBytes < ENOUGH_BYTES; start = end + 1) {
      int eightBit = 0;
      // The limit may split a character, but that one error is outweighed by the text before it.
      int limit = Math.min(sample.length, start + ENOUGH_BYTES);
      for (end = start; end < limit && continuesToken(sample, end); end++) {
        eightBit += sample[end] < 0 ? 1 : 0;
      }
      inDomain =
          start > 0 && (sample[start - 1] == '@' || (inDomain && isInDomain(sample[start - 1])));
      if (eightBit > 0) {
        byte[] bytes = Arrays.copyOfRange(sample, start, end);
        add(new SampleToken(bytes, eightBit, digitAt(sample, start - 2), digitAt(sample, end + 1)));
      } else if (inDomain) {
        addCountry(sample, start, end);
      } else if (words.size() < ENOUGH_WORDS && isProse(sample, start, end)) {
        addWord(sample, start, end);
      }
    }
  }

  /** A word that comes again says nothing new, and would only make a guess too sure. */
  private void add(SampleToken token) {
    if (!has(token)) {
      tokens.add(token);
    }
    tokenBytes += token.bytes.length;
  }

  private boolean has(SampleToken token) {
    for (SampleToken own : tokens) {
      if (Arrays.equals(own.bytes, token.bytes)) {
        return true;
      }
    }
    return false;
  }

  private void addWord(byte[] sample, int start, int end) {
    char[] word = new char[end - start];
    for (int i = 0; i < word.length; i++) {
      word[i] = (char) (sample[start + i] | 0x20);
      lowerCaseSeen |= sample[start + i] >= 'a';
    }
    words.add(word);
  }

  private void addCountry(byte[] sample, int start, int end) {
    boolean last = end == sample.length || !isInDomain(sample[end]);
    if (end - start == 2 && last && countries.size() < ENOUGH_WORDS) {
      countries.add(
          new String(sample, start, 2, StandardCharsets.US_ASCII).toLowerCase(Locale.ROOT));
    }
  }

  private static char digitAt(byte[] sample, int at) {
    return at >= 0 && at < sample.length && isDigit(sample[at]) ? '0' : ' ';
  }

  private static boolean isInDomain(byte separator) {
    return separator == '.' || separator == '-';
  }

  /** After an 8-bit byte, anything from 0x40 can be the second byte of a character. */
  private static boolean continuesToken(byte[] sample, int at) {
    byte b = sample[at];
    return b < 0 || isAsciiLetter(b) || isDigit(b) || (b >= '@' && at > 0 && sample[at - 1] < 0);
  }

  /** Whether this is a word, rather than part of an address, a parameter or an encoded word. */
  private static boolean isProse(byte[] sample, int start, int end) {
    for (int i = start; i < end; i++) {
      if (!isAsciiLetter(sample[i])) {
        return false;
      }
    }
    return end > start
        && end - start <= LONGEST_WORD
        && (start == 0 || "<@./=?".indexOf(sample[start - 1]) < 0)
        && (end == sample.length || "@/=;".indexOf(sample[end]) < 0);
  }
}
