package dev.mailmend.codec.internal.charset.guess;

import static dev.mailmend.codec.internal.charset.guess.CharTraits.isAsciiLetter;
import static dev.mailmend.codec.internal.charset.guess.CharTraits.isDigit;
import static dev.mailmend.codec.internal.charset.guess.CharTraits.isEastAsian;
import static dev.mailmend.codec.internal.charset.guess.CharTraits.isLetter;
import static dev.mailmend.codec.internal.charset.guess.LanguageModel.EDGE;

import dev.mailmend.codec.internal.charset.guess.SampleTokens.SampleToken;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The text of one token, and what it costs. Charsets that agree on the text share the work. */
final class DecodedToken {
  private static final double CAPITAL_INSIDE_WORD = 7;
  private static final double CHANGE_TO_OR_FROM_CAPITALS = 3;
  private static final double INITIAL_CAPITAL = 0.7;

  /** A script without capitals pays nothing for case, so small letters cannot be free. */
  private static final double NO_CAPITAL = 0.7;

  private static final double LETTER_BESIDE_DIGIT = 4;

  /** Laughter and emphasis repeat a letter in any language, and no model has seen them. */
  private static final double REPEATED_LETTER = 4;

  private static final double MARK_ON_NOTHING = 10;
  private static final double CHANGE_OF_SCRIPT = 2;

  /** The cost of each letter of a unit or an abbreviation, which is no word of any language. */
  private static final double LETTER_OF_UNIT = 3.5;

  private static final int LONGEST_UNIT = 2;
  private static final double ENGLISH_ENDING = 0.5;
  private static final Set<String> ENDINGS = Set.of("s", "t", "d", "m", "ll", "re", "ve");

  /** A sign and the letter after it, as in "§A", are one character in East Asian charsets. */
  private static final double LONE_IDEOGRAPH = 3;

  /** What the letters of a likely word cost on average. */
  private static final double LEAST_LETTER = 1.5;

  private static final double LEAST_IDEOGRAPH = 3;
  private static final double LEAST_ACCENT = 4;

  /** The one symbol that stands for a run of ASCII letters in a language of another script. */
  private static final char ASCII_RUN = 'a';

  private final char[] text;
  private final boolean afterCapitals;
  private final double typography;

  /** The words in lower case, each followed by an edge. */
  private final char[] words;

  private int length;
  private int asciiLetters;
  private int otherLetters;
  private boolean inCapitals;

  /** The words as a language of another script sees them, and what their ASCII letters cost. */
  private char @Nullable [] symbols;

  private int symbolCount;
  private double costOfAscii;

  /** Caches the cost by the index of a language; zero means not yet computed. */
  private float @Nullable [] costs;

  DecodedToken(SampleToken token, char[] text, boolean afterCapitals) {
    this.text = text;
    this.afterCapitals = afterCapitals;
    this.inCapitals = afterCapitals;
    this.words = new char[text.length + 1];
    this.typography = split(token);
  }

  boolean isOf(char[] otherText, boolean otherAfterCapitals) {
    return afterCapitals == otherAfterCapitals && Arrays.equals(text, otherText);
  }

  char[] text() {
    return text;
  }

  boolean endsInCapitals() {
    return inCapitals;
  }

  /** Returns the cost of signs and letter case, which is a lower bound in every language. */
  double typography() {
    return typography;
  }

  /** Returns a cost that the token hardly stays under in a language, without spelling it. */
  double hope(Language language) {
    double each =
        language.isLatin() ? LEAST_ACCENT : language.isEastAsian() ? LEAST_IDEOGRAPH : LEAST_LETTER;
    return typography + asciiLetters * LEAST_LETTER + otherLetters * each;
  }

  boolean isMostlyAscii() {
    return asciiLetters > otherLetters || otherLetters <= 1;
  }

  /** Returns the cost of the token, or infinity once that is seen to be over {@code limit}. */
  double cost(Language language, double limit) {
    if (hope(language) > limit) {
      return Double.POSITIVE_INFINITY;
    }
    if (costs != null && costs[language.index()] != 0) {
      return costs[language.index()];
    }
    double cost = typography + spelling(language, limit - typography);
    if (cost > limit) {
      return Double.POSITIVE_INFINITY;
    }
    costs = costs == null ? new float[Language.ALL.size()] : costs;
    costs[language.index()] = (float) cost;
    return (float) cost;
  }

  private double spelling(Language language, double limit) {
    if (language.isLatin() || asciiLetters == 0) {
      return language.model().cost(words, 0, length, limit);
    }
    symbols = symbols == null ? withoutAsciiRuns() : symbols;
    return costOfAscii + language.model().cost(symbols, 0, symbolCount, limit - costOfAscii);
  }

  /** Puts one symbol for each run of ASCII letters, which other scripts spell as English. */
  private char[] withoutAsciiRuns() {
    char[] kept = new char[length];
    for (int start = 0, end; start < length; start = end + 1) {
      end = start;
      while (isAsciiLetter(words[end])) {
        end++;
      }
      if (end > start) {
        kept[symbolCount++] = ASCII_RUN;
        costOfAscii +=
            CHANGE_OF_SCRIPT
                + Math.min(
                    Language.ENGLISH.model().cost(words, start, end),
                    LETTER_OF_UNIT * (end - start));
      }
      kept[symbolCount++] = words[end];
    }
    return kept;
  }

  /** Collects the words, and returns the cost of all else: signs and letter case. */
  private double split(SampleToken token) {
    if (text.length == 1 && !isLetter(text[0])) {
      return SignCosts.cost(token.before(), text[0], token.after());
    }
    double cost =
        token.hasOneEightBitByte() && text.length < token.bytes().length ? LONE_IDEOGRAPH : 0;
    boolean afterUnit = false;
    for (int start = 0, end; start < text.length; start = end + 1) {
      end = endOfWord(start);
      afterUnit = isUnit(start, end);
      if (afterUnit) {
        cost += (end - start) * LETTER_OF_UNIT;
      } else if (isEnglishEnding(start, end)) {
        cost += ENGLISH_ENDING;
      } else if (end > start) {
        cost += addWord(start, end);
        cost += costBeside(text[start], at(start - 1)) + costBeside(text[end - 1], at(end));
      }
      if (end < text.length) {
        boolean beforeUnit = isUnit(end + 1, endOfWord(end + 1));
        cost +=
            SignCosts.cost(
                afterUnit ? ' ' : at(end - 1), text[end], beforeUnit ? ' ' : at(end + 1));
      }
    }
    return cost;
  }

  private int endOfWord(int start) {
    int end = start;
    while (end < text.length && isLetter(text[end])) {
      end++;
    }
    return end;
  }

  /** Tells whether a word is the rest of a contraction, such as "it’s", which is no word alone. */
  private boolean isEnglishEnding(int start, int end) {
    return at(start - 1) == '’'
        && start > 1
        && ENDINGS.contains(new String(text, start, end - start).toLowerCase(Locale.ROOT));
  }

  /** Tells whether a word is a few ASCII letters beside the token's only sign of numbers. */
  private boolean isUnit(int start, int end) {
    if (end == start
        || end - start > LONGEST_UNIT
        || text[start] >= 0x80
        || text[end - 1] >= 0x80) {
      return false;
    }
    return SignCosts.comesBeforeUnit(at(start - 1))
        ? at(end) < 0x80
            && (isDigit(at(start - 2))
                || (at(start - 2) == ' ' && (end - start == 1 || at(start - 1) != '£')))
        : SignCosts.comesAfterUnit(at(end))
            && at(start - 1) < 0x80
            && (at(end + 1) == ' ' || isDigit(at(end + 1)));
  }

  /**
   * Adds a word, and returns the cost of its letter case. Real words are in lower case, capitalised
   * or all capitals, and words in capitals come in runs.
   */
  private double addWord(int start, int end) {
    double cost = (CharTraits.of(text[start]) & CharTraits.MARK) != 0 ? MARK_ON_NOTHING : 0;
    int capitals = 0;
    int cased = 0;
    for (int i = start; i < end; i++) {
      int traits = CharTraits.of(text[i]);
      if (i >= start + 2 && text[i] == text[i - 1] && text[i] == text[i - 2]) {
        cost += REPEATED_LETTER;
        continue;
      }
      words[length++] = (char) traits;
      if (text[i] < 0x80) {
        asciiLetters++;
      } else {
        otherLetters++;
      }
      if ((traits & CharTraits.CAPITAL) != 0) {
        cost += capitals < cased ? CAPITAL_INSIDE_WORD : cased == 0 ? INITIAL_CAPITAL : 0;
        capitals = capitals < cased ? 1 : capitals + 1;
        cased = capitals;
      } else if ((traits & CharTraits.SMALL) != 0) {
        cost += capitals == cased && capitals > 1 ? CAPITAL_INSIDE_WORD : 0;
        cased++;
      } else if (isEastAsian(text[i])) {
        capitals = 0;
        cased = 0;
      }
    }
    words[length++] = EDGE;
    cost += cased > 0 && capitals == 0 ? NO_CAPITAL : 0;
    if (cased > 1 && inCapitals != (capitals == cased)) {
      inCapitals = !inCapitals;
      cost += CHANGE_TO_OR_FROM_CAPITALS;
    }
    return cost;
  }

  private static double costBeside(char letter, char neighbour) {
    return letter >= 0x80 && !isEastAsian(letter) && isDigit(neighbour) ? LETTER_BESIDE_DIGIT : 0;
  }

  private char at(int index) {
    return index >= 0 && index < text.length ? text[index] : ' ';
  }
}
