package dev.mailmend.codec.internal.charset.guess;

import dev.mailmend.codec.CharsetAlternative;
import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.internal.charset.StrictDecoding;
import dev.mailmend.codec.internal.syntax.FieldLines;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Guesses the charset of bytes: decodes them in every candidate charset, and takes the result that
 * is likeliest as text in some language. docs/charsets.md has the method.
 */
public final class CharsetGuesser {
  /** At this confidence the message's other texts could hardly change the guess. */
  private static final double SURE = 0.999;

  /** The confidence in a charset that only the message names, and no model bears out. */
  private static final double ONLY_NAMED = 0.5;

  /** A confidence has four decimals, and is never 1. */
  private static final double STEPS = 10_000;

  private static final int MOST_ALTERNATIVES = 3;
  private static final int LONGEST_ALTERNATIVE = 200;

  private final byte[] bytes;
  private final SampleTokens sample;
  private final GuessEvidence evidence;

  public CharsetGuesser(byte[] bytes, GuessEvidence evidence) {
    this(bytes, new SampleTokens(bytes), evidence);
  }

  CharsetGuesser(byte[] bytes, SampleTokens sample, GuessEvidence evidence) {
    this.bytes = bytes;
    this.sample = sample;
    this.evidence = evidence;
  }

  /**
   * Returns the likeliest charset, or null if none is plausible. It may fail on a few of the bytes,
   * since text that was cut inside a character must not pass for text in the next best charset.
   *
   * @param hints charsets that count like those which the message names
   */
  public @Nullable CharsetGuess guess(List<Charset> hints) {
    List<Charset> named = new ArrayList<>(hints);
    named.addAll(evidence.namedCharsets());
    CharsetRanking ranking = rank(named, null);
    if (ranking.isPlausible()) {
      return describe(ranking);
    }
    // The text fits no language model, so only a charset that the sender named is trusted.
    for (Charset hint : new CharsetPriors(named, List.of(), null, null).hints()) {
      if (StrictDecoding.decode(hint, bytes) != null) {
        return new CharsetGuess(hint, ONLY_NAMED, alternatives(ranking, hint));
      }
    }
    return null;
  }

  /** Ranks the readings by the bytes alone. */
  CharsetRanking rankAlone(Charset label) {
    return new CharsetRanking(sample, new CharsetPriors(List.of(), List.of(), label, null));
  }

  /** Ranks the readings by all the evidence, as a guess about the label if there is one. */
  CharsetRanking rank(List<Charset> named, @Nullable Charset label) {
    List<String> countries = evidence.countries();
    CharsetRanking ranking =
        new CharsetRanking(sample, new CharsetPriors(named, countries, label, null));
    CharsetRanking others =
        label == null && ranking.confidence() >= SURE ? null : rankOtherTexts(named);
    return others == null
        ? ranking
        : new CharsetRanking(sample, new CharsetPriors(named, countries, label, others));
  }

  CharsetGuess describe(CharsetRanking ranking) {
    double confidence = Math.min(Math.floor(STEPS * ranking.confidence()), STEPS - 1) / STEPS;
    return new CharsetGuess(
        ranking.charset(0), confidence, alternatives(ranking, ranking.charset(0)));
  }

  boolean fits(Charset charset) {
    return StrictDecoding.decode(charset, bytes) != null;
  }

  /** Texts in UTF-8 tell only the language, so they are read only if there are no others. */
  private @Nullable CharsetRanking rankOtherTexts(List<Charset> named) {
    SampleTokens others = new SampleTokens(evidence.texts(false), sample);
    others = others.tokens().isEmpty() ? new SampleTokens(evidence.texts(true), sample) : others;
    if (others.tokens().isEmpty()) {
      return null;
    }
    CharsetRanking ranking =
        new CharsetRanking(others, new CharsetPriors(named, evidence.countries(), null, null));
    return ranking.isPlausible() ? ranking : null;
  }

  private List<CharsetAlternative> alternatives(CharsetRanking ranking, Charset chosen) {
    List<CharsetAlternative> alternatives = new ArrayList<>();
    for (int i = 0; i < ranking.size() && alternatives.size() < MOST_ALTERNATIVES; i++) {
      Charset charset = ranking.charset(i);
      String text = charset.equals(chosen) ? null : StrictDecoding.decode(charset, bytes);
      if (text != null) {
        int shown = Math.min(LONGEST_ALTERNATIVE, text.codePointCount(0, text.length()));
        String reads = FieldLines.unfold(text.substring(0, text.offsetByCodePoints(0, shown)));
        alternatives.add(new CharsetAlternative(CharsetLabels.labelOf(charset), reads.strip()));
      }
    }
    return List.copyOf(alternatives);
  }
}
