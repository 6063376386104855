package dev.mailmend.codec.internal.charset.guess;

import dev.mailmend.codec.internal.charset.guess.SampleTokens.SampleToken;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One charset in a guess: the text that it gives, and its cost so far in each of its languages. */
final class CandidateScore {
  /** A language is dropped once it costs this much more than the best one in any charset. */
  private static final double BEAM = 18;

  private final CharsetCandidate candidate;
  private final double[] priors;
  private final double[] costs;
  private final List<DecodedToken> text = new ArrayList<>(4);
  private boolean inCapitals;
  private double least;

  CandidateScore(CharsetCandidate candidate, double[] priors, boolean inCapitals) {
    this.candidate = candidate;
    this.priors = priors;
    this.costs = priors.clone();
    this.inCapitals = inCapitals;
  }

  Charset charset() {
    return candidate.charset;
  }

  /**
   * Decodes one more token, and returns the lowest cost that may be hoped for with it. If another
   * charset gave the same text, its entry is shared.
   */
  double decode(SampleToken token, List<DecodedToken> distinct) {
    char[] chars = candidate.decode(token.bytes());
    int at = 0;
    while (at < distinct.size() && !distinct.get(at).isOf(chars, inCapitals)) {
      at++;
    }
    if (at == distinct.size()) {
      distinct.add(new DecodedToken(token, chars, inCapitals));
    }
    text.add(distinct.get(at));
    return least + distinct.get(at).hope(candidate.languages[0]);
  }

  /**
   * Adds the cost of the last token in each language, and returns the new lowest cost of all
   * candidates. Scoring stops early for a language that is about to be dropped.
   */
  double charge(double leader) {
    DecodedToken token = text.get(text.size() - 1);
    inCapitals = token.endsInCapitals();
    least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < costs.length; i++) {
      if (costs[i] != Double.POSITIVE_INFINITY) {
        Language language = candidate.languages[i];
        costs[i] += text.size() > 1 ? language.costOfGap() : 0;
        costs[i] += token.cost(language, Math.min(leader, least) + BEAM - costs[i]);
        least = Math.min(least, costs[i]);
      }
    }
    return Math.min(leader, least);
  }

  boolean isFarBehind(double leader) {
    return least > leader + BEAM;
  }

  boolean readsAs(CandidateScore other) {
    for (int i = 0; i < text.size(); i++) {
      if (!Arrays.equals(text.get(i).text(), other.text.get(i).text())) {
        return false;
      }
    }
    return true;
  }

  /** Returns the cost of the tokens without any prior, in the language that they fit best. */
  double costOfTokens() {
    double best = Double.POSITIVE_INFINITY;
    for (int i = 0; i < costs.length; i++) {
      best = Math.min(best, costs[i] - priors[i]);
    }
    return best;
  }

  /**
   * Returns this candidate's probability relative to the leader's cost, the ASCII words included.
   *
   * @param odds caches the odds of those words by the index of a language
   * @param byLanguage to which each language's part of the result is added
   */
  double likelihood(SampleTokens sample, double leader, double[] odds, double[] byLanguage) {
    double sum = 0;
    for (int i = 0; i < costs.length; i++) {
      if (costs[i] <= leader + BEAM) {
        int index = candidate.languages[i].index();
        odds[index] = odds[index] == 0 ? sample.oddsOfWords(candidate.languages[i]) : odds[index];
        double part = Math.exp(leader - costs[i]) * odds[index];
        byLanguage[index] += part;
        sum += part;
      }
    }
    return sum;
  }
}
