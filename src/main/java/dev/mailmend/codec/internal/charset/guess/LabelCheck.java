package dev.mailmend.codec.internal.charset.guess;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.internal.charset.guess.SampleTokens.SampleToken;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Refutes a charset that bytes fit but do not mean: they are plainly no language in it, and plainly
 * one in another. Spoiling a right label is the worse error.
 */
public final class LabelCheck {
  /** How much less than the label's reading another must cost. */
  private static final double LEAD = 17;

  /** How much less than random bytes the other reading must cost. */
  private static final double LEAD_OVER_NOISE = 2;

  /** The same against UTF-8, which lets a rare word pass. */
  private static final double RARE_WORD = -7;

  /** Text that costs at most this share of what noise would is a language. */
  private static final double READS_WELL = 0.9;

  /** What one common sign and a capital cost. */
  private static final double NEAT_WORD = 7.5;

  /** Once so much has read well, the rest is not looked at. */
  private static final int ENOUGH_BYTES = 12;

  /** So many letters are hardly ever in the order of the alphabet by chance. */
  private static final int RECITED_LETTERS = 7;

  private LabelCheck() {}

  /**
   * Returns the guess that refutes a label, or null if it stands.
   *
   * @param staysIfSound whether the field changes only if the label is refuted. Evidence can then
   *     add to the doubt but not lift it, since a second run may lack it and must change nothing.
   */
  public static @Nullable CharsetGuess refute(
      Charset label, byte[] bytes, GuessEvidence evidence, boolean staysIfSound) {
    boolean utf8 = label.equals(UTF_8);
    List<Language> languages = Language.writtenIn(label.name());
    if (languages.isEmpty() && !utf8) {
      return null; // no mailer writes a rare label by default, and no model could bear it out
    }
    SampleTokens sample = new SampleTokens(bytes);
    if (!utf8 && readsWell(sample, label, languages)) {
      return null;
    }
    CharsetGuesser guesser = new CharsetGuesser(bytes, sample, evidence);
    CharsetRanking alone = guesser.rankAlone(label);
    if (!utf8 && alone.leadOver(label) == 0) {
      return null;
    }
    CharsetRanking ranking = guesser.rank(evidence.namedCharsets(), label);
    ranking = staysIfSound && !refutes(ranking, label) ? alone : ranking;
    return refutes(ranking, label)
            && guesser.fits(ranking.charset(0))
            && (utf8 || !hasNoWords(sample, label))
        ? guesser.describe(ranking)
        : null;
  }

  private static boolean refutes(CharsetRanking ranking, Charset label) {
    // That bytes are well-formed UTF-8 already shows that they are no noise.
    double overNoise = label.equals(UTF_8) ? RARE_WORD : LEAD_OVER_NOISE;
    return ranking.leadOver(label) >= LEAD
        && (ranking.leadOverNoise() >= overNoise || ranking.charset(0).equals(UTF_8));
  }

  /** Tells whether the label gives only things that people write and that no model knows. */
  private static boolean hasNoWords(SampleTokens sample, Charset label) {
    return sample.tokens().stream()
        .map(token -> new String(token.bytes(), label))
        .allMatch(
            text ->
                text.chars().allMatch(Character::isDigit)
                    || text.chars().allMatch(LabelCheck::isPhonetic)
                    || recitesAlphabet(text));
  }

  /** Tells whether a character is Bopomofo or a single Korean jamo. */
  private static boolean isPhonetic(int c) {
    return c >= 'ㄅ' && c <= 'ㅣ';
  }

  private static boolean recitesAlphabet(String text) {
    boolean inOrder = text.length() >= RECITED_LETTERS;
    for (int i = 1; inOrder && i < text.length(); i++) {
      inOrder = text.charAt(i - 1) < text.charAt(i) && CharTraits.isLetter(text.charAt(i));
    }
    return inOrder;
  }

  /** Most labels are right, so this looks only at their own charset, and leaves early. */
  private static boolean readsWell(SampleTokens sample, Charset label, List<Language> languages) {
    List<DecodedToken> text = new ArrayList<>();
    boolean neat = languages.get(0).isLatin();
    boolean inCapitals = sample.inCapitals();
    double limit = 0;
    int length = 0;
    for (int i = 0; i < sample.tokens().size() && (neat || length < ENOUGH_BYTES); i++) {
      SampleToken token = sample.tokens().get(i);
      DecodedToken decoded =
          new DecodedToken(token, new String(token.bytes(), label).toCharArray(), inCapitals);
      text.add(decoded);
      inCapitals = decoded.endsInCapitals();
      neat &= decoded.isMostlyAscii() && decoded.typography() <= NEAT_WORD;
      limit += READS_WELL * token.costAsNoise();
      length += token.bytes().length;
    }
    for (int i = 0; !neat && i < languages.size(); i++) {
      double left = limit;
      for (DecodedToken token : text) {
        left -= token.cost(languages.get(i), left);
      }
      neat = left >= 0;
    }
    return neat;
  }
}
