package dev.mailmend.codec.internal.charset.guess;

/**
 * A word of lower-case letters, with the part of its cost that many languages share.
 *
 * @param symbols the letters as a language of another script than Latin sees them
 * @param costInEnglish the cost of its runs of ASCII letters, which such a language spells as
 *     English
 * @param asciiRuns the number of those runs
 */
record ScoredWord(String letters, String symbols, double costInEnglish, int asciiRuns) {
  /** The one symbol that stands for a run of ASCII letters. */
  private static final char ASCII_RUN = 'a';

  private static final double CHANGE_OF_SCRIPT = 2;

  static ScoredWord of(String letters) {
    StringBuilder symbols = new StringBuilder(letters.length());
    double cost = 0;
    int runs = 0;
    for (int start = 0, end; start < letters.length(); start = end + 1) {
      end = start;
      while (end < letters.length() && letters.charAt(end) < 0x80) {
        end++;
      }
      if (end > start) {
        symbols.append(ASCII_RUN);
        cost += Language.ENGLISH.cost(letters.substring(start, end));
        runs++;
      }
      if (end < letters.length()) {
        symbols.append(letters.charAt(end));
      }
    }
    return new ScoredWord(letters, runs == 0 ? letters : symbols.toString(), cost, runs);
  }

  /** Returns the cost of its ASCII letters in a language of another script. */
  double costOfAscii() {
    return costInEnglish + asciiRuns * CHANGE_OF_SCRIPT;
  }
}
