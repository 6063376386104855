package dev.mailmend.codec.internal.charset.guess;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.CharsetAlternative;
import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.internal.charset.Iso2022Charset;
import dev.mailmend.codec.internal.charset.LabelTable;
import dev.mailmend.codec.internal.charset.StrictDecoding;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Guesses the charset of unlabelled bytes: decodes them in every candidate charset, and takes the
 * result that is likeliest as text in some language. docs/mending.md has the method.
 */
public final class CharsetGuesser {
  /** A hint lowers the cost of its charset by this, and by the next for its languages in others. */
  private static final double HINT = 8;

  private static final double HINT_OF_LANGUAGE = 4;

  /** A Latin-1 hint counts for less, since mailers write that label when they know no better. */
  private static final double DEFAULT_HINT = 2;

  /** The cost of a language in a charset that is not its own but is hinted, or is UTF-8. */
  private static final double UNUSUAL_PAIR = 6;

  /** How much worse than noise a short text may score, for a rare word or an abbreviation. */
  private static final double TOLERANCE = 10;

  /** Bounds the work, since each hint adds a candidate that is scored in every language. */
  private static final int MOST_HINTS = 8;

  private static final Charset WESTERN = LabelTable.named("windows-1252");

  private CharsetGuesser() {}

  /**
   * Returns the likeliest charset of the samples, or null if none is plausible. Samples that are
   * well-formed UTF-8 count only if all are, and the result decodes each of the others.
   *
   * @param samples raw field values or word payloads of one message
   * @param hints the charsets that the message names elsewhere
   */
  public static @Nullable CharsetGuess guess(List<byte[]> samples, List<Charset> hints) {
    List<byte[]> legacy = new ArrayList<>();
    for (byte[] sample : samples) {
      if (!decodes(UTF_8, List.of(sample))) {
        legacy.add(sample);
      }
    }
    Charset escaped = byEscapes(legacy.isEmpty() ? samples : legacy);
    if (escaped != null) {
      return new CharsetGuess(escaped, 1, List.of());
    }
    return legacy.isEmpty()
        ? new CharsetGuess(UTF_8, 1, List.of())
        : byStatistics(legacy, usefulHints(hints));
  }

  /** Returns the ISO 2022 charset that the escape sequences in a sample name, or null. */
  private static @Nullable Charset byEscapes(List<byte[]> samples) {
    for (byte[] sample : samples) {
      String text = new String(sample, ISO_8859_1);
      Charset charset = null;
      if (text.contains("\u001B$)C")) {
        charset = Iso2022Charset.KOREAN;
      } else if (text.contains("\u001B$)")) {
        charset = Iso2022Charset.CHINESE;
      } else if (text.contains("\u001B$") || text.contains("\u001B(I")) {
        charset = Iso2022Charset.JAPANESE;
      }
      if (charset != null && decodes(charset, List.of(sample))) {
        return charset;
      }
    }
    return null;
  }

  private static @Nullable CharsetGuess byStatistics(List<byte[]> samples, Set<Charset> hints) {
    SampleTokens tokens = new SampleTokens(samples);
    List<CharsetCandidate> candidates = candidates(hints, tokens);
    double least = 0;
    for (byte[] token : tokens.tokens()) {
      least = read(token, candidates);
    }
    CharsetCandidate best = likeliest(candidates, tokens, least);
    if (best.costOfTokens() <= tokens.costAsNoise() + TOLERANCE) {
      // Text that was cut inside a character must not pass for text in the next best charset.
      return decodes(best.charset(), samples)
          ? weigh(best, candidates, tokens, least, samples.get(0))
          : null;
    }
    // The text fits no language model, so only a charset that the sender named is trusted.
    return hints.stream()
        .filter(hint -> decodes(hint, samples))
        .findFirst()
        .map(hint -> new CharsetGuess(hint, 0.5, List.of()))
        .orElse(null);
  }

  private static CharsetGuess weigh(
      CharsetCandidate best,
      List<CharsetCandidate> candidates,
      SampleTokens tokens,
      double least,
      byte[] sample) {
    candidates.sort(Comparator.comparingDouble(each -> -each.likelihood(tokens, least)));
    Set<String> seen = new HashSet<>(Set.of(best.text()));
    List<CharsetAlternative> alternatives = new ArrayList<>();
    double all = 0;
    double agreeing = 0;
    for (CharsetCandidate candidate : candidates) {
      double likelihood = candidate.likelihood(tokens, least);
      all += likelihood;
      agreeing += candidate.text().equals(best.text()) ? likelihood : 0;
      if (alternatives.size() < 3 && seen.add(candidate.text())) {
        String reads = new String(sample, 0, Math.min(sample.length, 200), candidate.charset());
        alternatives.add(
            new CharsetAlternative(CharsetLabels.labelOf(candidate.charset()), reads.strip()));
      }
    }
    return new CharsetGuess(best.charset(), Math.floor(1000 * agreeing / all) / 1000, alternatives);
  }

  /** Scores one more token, drops the candidates that fall behind, and returns the lowest cost. */
  private static double read(byte[] token, List<CharsetCandidate> candidates) {
    List<DecodedToken> distinct = new ArrayList<>(candidates.size());
    DecodedToken[] decodings = new DecodedToken[candidates.size()];
    int neatest = 0;
    for (int i = 0; i < decodings.length; i++) {
      decodings[i] = candidates.get(i).decode(token, distinct);
      neatest = decodings[i].typography() < decodings[neatest].typography() ? i : neatest;
    }
    // Score the most promising candidate first, so that the others can be cut off early.
    double least = candidates.get(neatest).charge(decodings[neatest], Double.POSITIVE_INFINITY);
    for (int i = 0; i < decodings.length; i++) {
      if (i != neatest) {
        least = candidates.get(i).charge(decodings[i], least);
      }
    }
    for (int i = decodings.length - 1; i >= 0; i--) {
      if (!candidates.get(i).survives(least)) {
        candidates.remove(i);
      }
    }
    return least;
  }

  private static List<CharsetCandidate> candidates(Set<Charset> hints, SampleTokens tokens) {
    List<CharsetCandidate> candidates = new ArrayList<>();
    boolean[] favoured = favouredLanguages(hints, tokens);
    for (Map.Entry<Charset, List<Language>> entry : Language.BY_CHARSET.entrySet()) {
      if (!hints.contains(entry.getKey())) {
        CharsetCandidate candidate = new CharsetCandidate(entry.getKey(), tokens.inCapitals());
        for (Language language : entry.getValue()) {
          double favour = favoured[language.index()] ? HINT_OF_LANGUAGE : 0;
          candidate.consider(language, rarity(language, entry.getKey()) - favour);
        }
        candidates.add(candidate);
      }
    }
    for (Charset hint : hints) {
      candidates.add(inAnyLanguage(hint, hint.equals(WESTERN) ? DEFAULT_HINT : HINT, tokens));
    }
    candidates.add(inAnyLanguage(UTF_8, 0, tokens));
    return candidates;
  }

  private static CharsetCandidate inAnyLanguage(
      Charset charset, double favour, SampleTokens tokens) {
    CharsetCandidate candidate = new CharsetCandidate(charset, tokens.inCapitals());
    for (Language language : Language.ALL) {
      candidate.consider(language, rarity(language, charset) - favour);
    }
    return candidate;
  }

  private static double rarity(Language language, Charset charset) {
    Double rarity = language.rarities().get(charset);
    return rarity == null ? UNUSUAL_PAIR : rarity;
  }

  /** Marks, by index, the languages that a hint or the country of an address suggests. */
  private static boolean[] favouredLanguages(Set<Charset> hints, SampleTokens tokens) {
    boolean[] favoured = new boolean[Language.ALL.size()];
    for (Language language : Language.ALL) {
      favoured[language.index()] = language.isSpokenIn(tokens.countries());
    }
    for (Charset hint : hints) {
      if (!hint.equals(WESTERN)) {
        for (Language language : Language.BY_CHARSET.getOrDefault(eightBitForm(hint), List.of())) {
          favoured[language.index()] = true;
        }
      }
    }
    return favoured;
  }

  /**
   * Maps a 7-bit charset to an 8-bit one of the same language. A body in ISO 2022 shows the
   * language of the header's 8-bit bytes, though not their charset.
   */
  private static Charset eightBitForm(Charset hint) {
    return LabelTable.named(
        switch (hint.name()) {
          case "ISO-2022-JP" -> "EUC-JP";
          case "ISO-2022-KR" -> "x-windows-949";
          case "ISO-2022-CN", "HZ-GB-2312" -> "GB18030";
          default -> hint.name();
        });
  }

  /** Charsets that give the same text pool their likelihood, and the likeliest of them is named. */
  private static CharsetCandidate likeliest(
      List<CharsetCandidate> candidates, SampleTokens tokens, double baseCost) {
    if (candidates.size() == 1) {
      return candidates.get(0);
    }
    double[] own = new double[candidates.size()];
    for (int i = 0; i < own.length; i++) {
      own[i] = candidates.get(i).likelihood(tokens, baseCost);
    }
    int best = 0;
    double most = 0;
    for (int i = 0; i < own.length; i++) {
      double pooled = 0;
      for (int j = 0; j < own.length; j++) {
        pooled += candidates.get(i).text().equals(candidates.get(j).text()) ? own[j] : 0;
      }
      if (pooled > most || (pooled == most && own[i] > own[best])) {
        best = i;
        most = pooled;
      }
    }
    return candidates.get(best);
  }

  /** Returns the hints that bear on bytes that are not UTF-8, each widened to its superset. */
  private static Set<Charset> usefulHints(List<Charset> hints) {
    Set<Charset> usefulHints = new LinkedHashSet<>();
    for (Charset hint : hints) {
      Charset superset = LabelTable.find(hint.name());
      boolean unicode = hint.name().contains("UTF-");
      if (!unicode && !hint.equals(US_ASCII) && usefulHints.size() < MOST_HINTS) {
        usefulHints.add(superset == null ? hint : superset);
      }
    }
    return usefulHints;
  }

  private static boolean decodes(Charset charset, List<byte[]> samples) {
    for (byte[] sample : samples) {
      if (StrictDecoding.decode(charset, sample) == null) {
        return false;
      }
    }
    return true;
  }
}
