package dev.mailmend.codec.internal.charset.guess;

import dev.mailmend.codec.internal.charset.StrictDecoding;
import dev.mailmend.codec.internal.charset.LabelTable;
import dev.mailmend.codec.internal.charset.Iso2022Charset;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Recovers the charset of unlabelled bytes: reads them in every candidate charset, and takes the
 * reading that is likeliest as text in some language. docs/charsets.md tells how.
 */
public final class CharsetGuesser {
  /** What a hint takes off the cost of its charset, and off that of its languages in any other. */
  private static final double HINT = 8;

  private static final double HINT_OF_LANGUAGE = 4;

  /** Mailers write Latin-1 when they know no better, so it says little. */
  private static final double DEFAULT_HINT = 2;

  /** The cost of a language in a charset that is not its own but is hinted, or is UTF-8. */
  private static final double UNUSUAL_PAIR = 6;

  /** How much worse than noise a short text may score, for a rare word or an abbreviation. */
  private static final double TOLERANCE = 10;

  /** Each hint that is no candidate anyway adds work. */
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
  public static @Nullable Charset guess(List<byte[]> samples, List<Charset> hints) {
    List<byte[]> legacy = new ArrayList<>();
    for (byte[] sample : samples) {
      if (!decodes(UTF_8, List.of(sample))) {
        legacy.add(sample);
      }
    }
    Charset escaped = byEscapes(legacy.isEmpty() ? samples : legacy);
    if (escaped != null) {
      return escaped;
    }
    return legacy.isEmpty() ? UTF_8 : byStatistics(legacy, telling(hints));
  }

  /** ISO 2022 names itself. */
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

  private static @Nullable Charset byStatistics(List<byte[]> samples, Set<Charset> hints) {
    SampleTokens evidence = new SampleTokens(samples);
    List<CharsetCandidate> readings = candidates(hints, evidence);
    double least = 0;
    for (byte[] token : evidence.tokens()) {
      least = read(token, readings);
    }
    CharsetCandidate best = likeliest(readings, evidence, least);
    if (best.costOfTokens() <= evidence.costAsNoise() + TOLERANCE) {
      // Text that was cut inside a character must not pass for text in the next best charset.
      return decodes(best.charset(), samples) ? best.charset() : null;
    }
    // It is no language that we know, so there is only the sender's word for it.
    return hints.stream().filter(hint -> decodes(hint, samples)).findFirst().orElse(null);
  }

  /** Reads a token, drops the readings that fall behind, and returns the cost of the leader. */
  private static double read(byte[] token, List<CharsetCandidate> readings) {
    List<DecodedToken> distinct = new ArrayList<>(readings.size());
    DecodedToken[] spellings = new DecodedToken[readings.size()];
    int neatest = 0;
    for (int i = 0; i < spellings.length; i++) {
      spellings[i] = readings.get(i).spell(token, distinct);
      neatest = spellings[i].typography() < spellings[neatest].typography() ? i : neatest;
    }
    // The sooner a good reading sets the pace, the less of the others has to be looked up.
    double least = readings.get(neatest).charge(spellings[neatest], Double.POSITIVE_INFINITY);
    for (int i = 0; i < spellings.length; i++) {
      if (i != neatest) {
        least = readings.get(i).charge(spellings[i], least);
      }
    }
    for (int i = spellings.length - 1; i >= 0; i--) {
      if (!readings.get(i).survives(least)) {
        readings.remove(i);
      }
    }
    return least;
  }

  private static List<CharsetCandidate> candidates(Set<Charset> hints, SampleTokens evidence) {
    List<CharsetCandidate> readings = new ArrayList<>();
    boolean[] favoured = favouredLanguages(hints, evidence);
    for (Map.Entry<Charset, List<Language>> entry : Language.BY_CHARSET.entrySet()) {
      if (!hints.contains(entry.getKey())) {
        CharsetCandidate reading = new CharsetCandidate(entry.getKey(), evidence.inCapitals());
        for (Language language : entry.getValue()) {
          double favour = favoured[language.index()] ? HINT_OF_LANGUAGE : 0;
          reading.consider(language, rarity(language, entry.getKey()) - favour);
        }
        readings.add(reading);
      }
    }
    for (Charset hint : hints) {
      readings.add(inAnyLanguage(hint, hint.equals(WESTERN) ? DEFAULT_HINT : HINT, evidence));
    }
    readings.add(inAnyLanguage(UTF_8, 0, evidence));
    return readings;
  }

  private static CharsetCandidate inAnyLanguage(Charset charset, double favour, SampleTokens evidence) {
    CharsetCandidate reading = new CharsetCandidate(charset, evidence.inCapitals());
    for (Language language : Language.ALL) {
      reading.consider(language, rarity(language, charset) - favour);
    }
    return reading;
  }

  private static double rarity(Language language, Charset charset) {
    Double rarity = language.rarities().get(charset);
    return rarity == null ? UNUSUAL_PAIR : rarity;
  }

  /** By index, the languages that a hint or the country of an address speaks for. */
  private static boolean[] favouredLanguages(Set<Charset> hints, SampleTokens evidence) {
    boolean[] favoured = new boolean[Language.ALL.size()];
    for (Language language : Language.ALL) {
      favoured[language.index()] = language.isSpokenIn(evidence.countries());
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

  /** A body in 7 bits tells the language of the header, though not its charset. */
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
  private static CharsetCandidate likeliest(List<CharsetCandidate> readings, SampleTokens evidence, double baseCost) {
    if (readings.size() == 1) {
      return readings.get(0);
    }
    double[] own = new double[readings.size()];
    for (int i = 0; i < own.length; i++) {
      own[i] = readings.get(i).likelihood(evidence, baseCost);
    }
    int best = 0;
    double most = 0;
    for (int i = 0; i < own.length; i++) {
      double pooled = 0;
      for (int j = 0; j < own.length; j++) {
        pooled += readings.get(i).text().equals(readings.get(j).text()) ? own[j] : 0;
      }
      if (pooled > most || (pooled == most && own[i] > own[best])) {
        best = i;
        most = pooled;
      }
    }
    return readings.get(best);
  }

  /** The hints that can say something about bytes that are not UTF-8, each as its superset. */
  private static Set<Charset> telling(List<Charset> hints) {
    Set<Charset> telling = new LinkedHashSet<>();
    for (Charset hint : hints) {
      Charset superset = LabelTable.find(hint.name());
      boolean unicode = hint.name().contains("UTF-");
      if (!unicode && !hint.equals(US_ASCII) && telling.size() < MOST_HINTS) {
        telling.add(superset == null ? hint : superset);
      }
    }
    return telling;
  }

  private static boolean decodes(Charset charset, List<byte[]> samples) {
    for (byte[] sample : samples) {
      if (StrictDecoding.decode(charset, sample, 0, sample.length) == null) {
        return false;
      }
    }
    return true;
  }
}
