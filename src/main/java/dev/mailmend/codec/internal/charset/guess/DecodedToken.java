package dev.mailmend.codec.internal.charset.guess;

import java.util.ArrayList;
import java.util.List;

/** The text of one token, and what it costs. Charsets that agree on the text share the work. */
final class DecodedToken {
  private static final double CAPITAL_INSIDE_WORD = 7;
  private static final double CHANGE_TO_OR_FROM_CAPITALS = 3;
  private static final double INITIAL_CAPITAL = 0.7;
  private static final double LETTER_BESIDE_DIGIT = 4;

  private final String text;
  private final boolean afterCapitals;
  private final List<String> letters = new ArrayList<>(2);
  private final List<ScoredWord> words = new ArrayList<>(2);
  private final double typography;

  /** Caches the cost by the index of a language; zero means not yet computed. */
  private final double[] costs = new double[Language.ALL.size()];

  private boolean inCapitals;

  DecodedToken(String text, boolean afterCapitals) {
    this.text = text;
    this.afterCapitals = afterCapitals;
    this.inCapitals = afterCapitals;
    this.typography = split(text);
  }

  boolean isOf(String otherText, boolean otherAfterCapitals) {
    return afterCapitals == otherAfterCapitals && text.equals(otherText);
  }

  boolean endsInCapitals() {
    return inCapitals;
  }

  /** Returns the cost of signs and letter case, which is a lower bound in every language. */
  double typography() {
    return typography;
  }

  /** Returns the cost of the token, or infinity once that is seen to be over {@code limit}. */
  double cost(Language language, double limit) {
    if (costs[language.index()] == 0) {
      double cost = typography;
      for (int i = 0; i < letters.size() && cost <= limit; i++) {
        if (i == words.size()) {
          words.add(ScoredWord.of(letters.get(i)));
        }
        cost += language.cost(words.get(i), limit - cost);
      }
      if (cost > limit) {
        return Double.POSITIVE_INFINITY;
      }
      costs[language.index()] = cost;
    }
    return costs[language.index()];
  }

  /** Collects the words in lower case, and returns the cost of all else: signs and letter case. */
  private double split(String token) {
    double cost = 0;
    for (int start = 0, end; start < token.length(); start = end + 1) {
      end = start;
      while (end < token.length() && isLetter(token.charAt(end))) {
        end++;
      }
      if (end > start) {
        String word = token.substring(start, end);
        letters.add(lowerCase(word));
        cost += costOfCase(word);
        cost += costBeside(token.charAt(start), at(token, start - 1));
        cost += costBeside(token.charAt(end - 1), at(token, end));
      }
      if (end < token.length()) {
        cost += SignCosts.cost(at(token, end - 1), token.charAt(end), at(token, end + 1));
      }
    }
    return cost;
  }

  /**
   * Returns the cost of a word's letter case. Real words are in lower case, capitalised or all
   * capitals, and words in capitals come in runs.
   */
  private double costOfCase(String word) {
    double cost = 0;
    int capitals = 0;
    int cased = 0;
    for (int i = 0; i < word.length(); i++) {
      char c = word.charAt(i);
      if (Character.isUpperCase(c)) {
        cost += capitals < cased ? CAPITAL_INSIDE_WORD : cased == 0 ? INITIAL_CAPITAL : 0;
        capitals = capitals < cased ? 1 : capitals + 1;
        cased = capitals;
      } else if (Character.isLowerCase(c) && c != 'ß') {
        cost += capitals == cased && capitals > 1 ? CAPITAL_INSIDE_WORD : 0;
        cased++;
      } else if (SignCosts.isEastAsian(c)) {
        capitals = 0;
        cased = 0;
      }
    }
    if (cased > 1 && inCapitals != (capitals == cased)) {
      inCapitals = !inCapitals;
      cost += CHANGE_TO_OR_FROM_CAPITALS;
    }
    return cost;
  }

  private static double costBeside(char letter, char neighbour) {
    return letter >= 0x80 && !SignCosts.isEastAsian(letter) && Character.isDigit(neighbour)
        ? LETTER_BESIDE_DIGIT
        : 0;
  }

  /** As in train.py: marks count as letters, and the letters that serve as signs do not. */
  private static boolean isLetter(char c) {
    return (Character.isLetter(c) || Character.getType(c) == Character.NON_SPACING_MARK)
        && "ªºµƒˆˇ".indexOf(c) < 0;
  }

  /** Keeps the word's length, which {@link String#toLowerCase} does not promise. */
  private static String lowerCase(String word) {
    char[] letters = word.toCharArray();
    for (int i = 0; i < letters.length; i++) {
      letters[i] = Character.toLowerCase(letters[i]);
    }
    return new String(letters);
  }

  private static char at(String token, int index) {
    return index >= 0 && index < token.length() ? token.charAt(index) : ' ';
  }
}
