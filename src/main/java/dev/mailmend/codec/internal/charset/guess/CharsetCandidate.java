package dev.mailmend.codec.internal.charset.guess;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;

/** The evidence as one charset reads it, and what that costs in each language still in the race. */
final class CharsetCandidate {
  /** Languages that fall this far behind the leader are dropped. */
  private static final double BEAM = 30;

  private final Charset charset;
  private final List<LanguageCandidate> candidates = new ArrayList<>();
  private String text = "";
  private boolean afterGap;
  private boolean inCapitals;

  /** A language, and the cost so far of supposing that the text is in it. */
  private static final class LanguageCandidate {
    final Language language;
    final double prior;
    double cost;

    LanguageCandidate(Language language, double prior) {
      this.language = language;
      this.prior = prior;
      this.cost = prior;
    }
  }

  CharsetCandidate(Charset charset, boolean inCapitals) {
    this.charset = charset;
    this.inCapitals = inCapitals;
  }

  Charset charset() {
    return charset;
  }

  String text() {
    return text;
  }

  void consider(Language language, double prior) {
    candidates.add(new LanguageCandidate(language, prior));
  }

  /**
   * Reads one more token, taking its spelling from those of other charsets or adding it to them.
   */
  DecodedToken spell(byte[] token, List<DecodedToken> spellings) {
    String decoded = new String(token, charset);
    afterGap = !text.isEmpty();
    text = text.concat(decoded);
    for (DecodedToken spelling : spellings) {
      if (spelling.isOf(decoded, inCapitals)) {
        return spelling;
      }
    }
    DecodedToken spelling = new DecodedToken(decoded, inCapitals);
    spellings.add(spelling);
    return spelling;
  }

  /**
   * Adds the cost of the token that was read last, and returns the new cost of the leader. A
   * language that falls out of the beam is not followed to the token's end.
   */
  double charge(DecodedToken spelling, double leader) {
    inCapitals = spelling.endsInCapitals();
    for (LanguageCandidate candidate : candidates) {
      candidate.cost += afterGap ? candidate.language.costOfGap() : 0;
      candidate.cost += spelling.cost(candidate.language, leader + BEAM - candidate.cost);
      leader = Math.min(leader, candidate.cost);
    }
    return leader;
  }

  /** Drops the languages that are too far behind the leader, and tells whether any is left. */
  boolean survives(double leader) {
    for (int i = candidates.size() - 1; i >= 0; i--) {
      if (candidates.get(i).cost > leader + BEAM) {
        candidates.remove(i);
      }
    }
    return !candidates.isEmpty();
  }

  /** The cost of the tokens alone, in the language that they fit best. */
  double costOfTokens() {
    double least = Double.POSITIVE_INFINITY;
    for (LanguageCandidate candidate : candidates) {
      least = Math.min(least, candidate.cost - candidate.prior);
    }
    return least;
  }

  /** The probability of this reading with its ASCII words, in units of that of {@code baseCost}. */
  double likelihood(SampleTokens evidence, double baseCost) {
    double sum = 0;
    for (LanguageCandidate candidate : candidates) {
      sum += Math.exp(baseCost - candidate.cost) * evidence.oddsOfWords(candidate.language);
    }
    return sum;
  }
}
