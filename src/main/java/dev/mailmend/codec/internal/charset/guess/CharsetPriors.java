package dev.mailmend.codec.internal.charset.guess;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How likely each charset and language is before a sample is read, given the evidence. */
final class CharsetPriors {
  /** A hint lowers the cost of its charset by this, and by the next for its languages in others. */
  private static final double HINT = 10;

  private static final double HINT_OF_LANGUAGE = 4;

  /** A Latin-1 hint counts for less, since mailers write that label when they know no better. */
  private static final double DEFAULT_HINT = 2;

  /** Bounds the work, since each hint adds a candidate that is scored in every language. */
  private static final int MOST_HINTS = 8;

  /** The shares of texts that have the charset of their message, only its language, or neither. */
  private static final double SAME_CHARSET = 0.88;

  private static final double SAME_LANGUAGE = 0.1;
  private static final double UNRELATED = 0.02;

  static final String WESTERN = "windows-1252";

  private final List<Charset> hints = new ArrayList<>();
  private final List<String> countries;
  private final @Nullable Charset label;
  private final @Nullable CharsetRanking otherTexts;

  /**
   * Gathers the evidence.
   *
   * @param label a charset that is in question, and so may hold any language but is no hint
   * @param otherTexts what the other texts of the message were found to be in
   */
  CharsetPriors(
      List<Charset> named,
      List<String> countries,
      @Nullable Charset label,
      @Nullable CharsetRanking otherTexts) {
    this.countries = countries;
    this.label = label;
    this.otherTexts = otherTexts;
    for (int i = 0; i < named.size() && hints.size() < MOST_HINTS; i++) {
      Charset hint = named.get(i);
      boolean tells = !hint.name().contains("UTF-") && !hint.equals(US_ASCII);
      if (tells && !hint.equals(label) && !hints.contains(hint)) {
        hints.add(hint);
      }
    }
  }

  /** Returns the named charsets that bear on bytes that are not UTF-8. */
  List<Charset> hints() {
    return hints;
  }

  /** Returns the candidates, each at its cost before the first token. */
  List<CandidateScore> scores(SampleTokens sample) {
    boolean[] favoured = favouredLanguages(sample);
    List<CandidateScore> scores = new ArrayList<>(CharsetCandidate.USUAL.size() + hints.size() + 1);
    for (Charset hint : hints) {
      scores.add(score(CharsetCandidate.named(hint), favoured, sample));
    }
    if (label != null) {
      scores.add(score(CharsetCandidate.named(label), favoured, sample));
    }
    for (CharsetCandidate usual : CharsetCandidate.USUAL) {
      if (!hints.contains(usual.charset) && !usual.charset.equals(label)) {
        scores.add(score(usual, favoured, sample));
      }
    }
    return scores;
  }

  private CandidateScore score(
      CharsetCandidate candidate, boolean[] favoured, SampleTokens sample) {
    boolean western = candidate.charset.name().equals(WESTERN);
    double hint = !hints.contains(candidate.charset) ? 0 : western ? DEFAULT_HINT : HINT;
    double[] priors = candidate.rarities.clone();
    for (int i = 0; i < priors.length; i++) {
      double ofLanguage = favoured[candidate.languages[i].index()] ? HINT_OF_LANGUAGE : 0;
      // Latin-1 tells no language, so a country counts beside it. Other hints imply theirs.
      priors[i] -= western ? hint + ofLanguage : Math.max(hint, ofLanguage);
    }
    if (otherTexts != null) {
      double byCharset =
          otherTexts.chanceOf(candidate.charset) / Language.shareOf(candidate.charset.name());
      for (int i = 0; i < priors.length; i++) {
        double byLanguage =
            otherTexts.chanceOf(candidate.languages[i]) / candidate.languages[i].share();
        priors[i] -= Math.log(SAME_CHARSET * byCharset + SAME_LANGUAGE * byLanguage + UNRELATED);
      }
    }
    return new CandidateScore(candidate, priors, sample.inCapitals());
  }

  /** Marks, by index, the languages that a hint or the country of an address suggests. */
  private boolean[] favouredLanguages(SampleTokens sample) {
    boolean[] favoured = new boolean[Language.ALL.size()];
    for (Language language : Language.ALL) {
      favoured[language.index()] =
          language.isSpokenIn(countries) || language.isSpokenIn(sample.countries());
    }
    for (Charset hint : hints) {
      if (!hint.name().equals(WESTERN)) {
        for (Language language : Language.writtenIn(candidateLike(hint))) {
          favoured[language.index()] = true;
        }
      }
    }
    return favoured;
  }

  /**
   * Maps a charset that is no candidate to one of the same language. A body in ISO 2022 shows the
   * language of the header's 8-bit bytes, though not their charset.
   */
  private static String candidateLike(Charset hint) {
    return switch (hint.name()) {
      case "ISO-2022-JP" -> "EUC-JP";
      case "ISO-2022-KR" -> "x-windows-949";
      case "ISO-2022-CN", "HZ-GB-2312" -> "GB18030";
      case "ISO-8859-8" -> "windows-1255";
      default -> hint.name();
    };
  }
}
