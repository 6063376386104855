package dev.mailmend.codec.internal.charset.guess;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;

/** One charset in a guess: the text that it gives, and its cost in each likely language. */
final class CharsetCandidate {
  /** A language is dropped once it costs this much more than the best one in any charset. */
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

  /** Decodes one more token. If another charset gave the same text, its entry is shared. */
  DecodedToken decode(byte[] token, List<DecodedToken> decodings) {
    String decoded = new String(token, charset);
    afterGap = !text.isEmpty();
    text = text.concat(decoded);
    for (DecodedToken decoding : decodings) {
      if (decoding.isOf(decoded, inCapitals)) {
        return decoding;
      }
    }
    DecodedToken decoding = new DecodedToken(decoded, inCapitals);
    decodings.add(decoding);
    return decoding;
  }

  /**
   * Adds the cost of the last token in each language, and returns the new lowest cost of all
   * candidates. Scoring stops early for a language that is about to be dropped.
   */
  double charge(DecodedToken decoding, double leader) {
    inCapitals = decoding.endsInCapitals();
    for (LanguageCandidate candidate : candidates) {
      candidate.cost += afterGap ? candidate.language.costOfGap() : 0;
      candidate.cost += decoding.cost(candidate.language, leader + BEAM - candidate.cost);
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

  /** Returns the cost of the tokens without any prior, in the language that they fit best. */
  double costOfTokens() {
    double least = Double.POSITIVE_INFINITY;
    for (LanguageCandidate candidate : candidates) {
      least = Math.min(least, candidate.cost - candidate.prior);
    }
    return least;
  }

  /** Returns this candidate's probability, ASCII words included, relative to {@code baseCost}. */
  double likelihood(SampleTokens tokens, double baseCost) {
    double sum = 0;
    for (LanguageCandidate candidate : candidates) {
      sum += Math.exp(baseCost - candidate.cost) * tokens.oddsOfWords(candidate.language);
    }
    return sum;
  }
}
