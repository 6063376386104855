package dev.mailmend.codec.internal.charset.guess;

import dev.mailmend.codec.internal.charset.guess.SampleTokens.SampleToken;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;

/** The readings of a sample, the likeliest first. Charsets that give the same text are pooled. */
final class CharsetRanking {
  /** One text, with the likeliest of the charsets that give it. */
  private static final class Reading {
    CandidateScore named;
    double ofNamed;
    double likelihood;

    Reading(CandidateScore named) {
      this.named = named;
    }
  }

  /** The power to which the odds of a rival reading are raised. */
  private static final double TEMPER = 0.75;

  /** The cost of supposing that text is in a language or a charset that has no model. */
  private static final double NO_MODEL = 11;

  /** Such text is mostly in another script, whose words seldom hold ASCII. */
  private static final double ASCII_IN_OTHER_SCRIPT = 3;

  /**
   * How much worse than random bytes a short text may score, for a rare word or an abbreviation.
   */
  private static final double TOLERANCE = 10;

  /** Of charsets that give the same text, the one that most readers fall back on is named first. */
  private static final double WESTERN_NAME = 100;

  private final List<CandidateScore> scores;
  private final double[] byScore;
  private final double[] byLanguage = new double[Language.ALL.size()];
  private final List<Reading> readings = new ArrayList<>();
  private double leader;
  private double costAsNoise;
  private int length;
  private int asciiBytes;
  private double total;

  CharsetRanking(SampleTokens sample, CharsetPriors priors) {
    scores = priors.scores(sample);
    for (SampleToken token : sample.tokens()) {
      read(token);
    }
    byScore = new double[scores.size()];
    double[] odds = new double[byLanguage.length];
    for (int i = 0; i < byScore.length; i++) {
      byScore[i] = scores.get(i).likelihood(sample, leader, odds, byLanguage);
      total += byScore[i];
      pool(scores.get(i), byScore[i]);
    }
  }

  int size() {
    return readings.size();
  }

  Charset charset(int rank) {
    return readings.get(rank).named.charset();
  }

  /** Returns how much less the best reading costs, its prior included, than noise would. */
  double leadOverNoise() {
    return costAsNoise - leader + Math.log(readings.get(0).likelihood);
  }

  /** Tells whether the best reading is likelier as text than as bytes of any value at all. */
  boolean isPlausible() {
    return readings.get(0).named.costOfTokens() <= length * Math.log(256) + TOLERANCE;
  }

  /** Returns how much less the best reading costs than that in a charset. */
  double leadOver(Charset charset) {
    for (CandidateScore score : scores) {
      if (score.charset().equals(charset)) {
        return Math.log(readings.get(0).likelihood / readingOf(score).likelihood);
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  /**
   * Returns the chance that the best reading is right. The models are surer than they should be, so
   * the odds against it are tempered, and it must also beat text that has no model.
   */
  double confidence() {
    double against = Math.exp(-leadOverNoise() - NO_MODEL - asciiBytes * ASCII_IN_OTHER_SCRIPT);
    for (int i = 1; i < readings.size(); i++) {
      against += Math.pow(readings.get(i).likelihood / readings.get(0).likelihood, TEMPER);
    }
    return 1 / (1 + against);
  }

  double chanceOf(Charset charset) {
    for (int i = 0; i < byScore.length; i++) {
      if (scores.get(i).charset().equals(charset)) {
        return byScore[i] / total;
      }
    }
    return 0;
  }

  double chanceOf(Language language) {
    return byLanguage[language.index()] / total;
  }

  /** Scores one more token, and drops the candidates that fall behind. */
  private void read(SampleToken token) {
    length += token.bytes().length;
    asciiBytes += token.bytes().length - token.eightBitBytes();
    costAsNoise += token.costAsNoise();
    List<DecodedToken> distinct = new ArrayList<>(scores.size());
    CandidateScore first = scores.get(0);
    double hope = Double.POSITIVE_INFINITY;
    for (CandidateScore score : scores) {
      double cost = score.decode(token, distinct);
      if (cost < hope) {
        hope = cost;
        first = score;
      }
    }
    // Score the most promising candidate first, so that the others can be cut off early.
    leader = first.charge(Double.POSITIVE_INFINITY);
    // The Latin charsets have the most languages, so they come last, when the limit is tightest.
    for (int i = scores.size() - 1; i >= 0; i--) {
      leader = scores.get(i) == first ? leader : scores.get(i).charge(leader);
    }
    for (int i = scores.size() - 1; i >= 0; i--) {
      if (scores.get(i).isFarBehind(leader)) {
        scores.remove(i);
      }
    }
  }

  private void pool(CandidateScore score, double likelihood) {
    Reading reading = readingOf(score);
    readings.remove(reading);
    reading.likelihood += likelihood;
    double claim =
        score.charset().name().equals(CharsetPriors.WESTERN)
            ? likelihood * WESTERN_NAME
            : likelihood;
    if (claim > reading.ofNamed) {
      reading.named = score;
      reading.ofNamed = claim;
    }
    int rank = 0;
    while (rank < readings.size() && readings.get(rank).likelihood >= reading.likelihood) {
      rank++;
    }
    readings.add(rank, reading);
  }

  private Reading readingOf(CandidateScore score) {
    for (Reading reading : readings) {
      if (reading.named.readsAs(score)) {
        return reading;
      }
    }
    return new Reading(score);
  }
}
