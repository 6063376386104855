package dev.mailmend.mend.internal.field;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.EightBitText;
import dev.mailmend.codec.ParameterizedValue;
import dev.mailmend.codec.internal.DecodeSettings;
import dev.mailmend.codec.internal.FindingLog;
import dev.mailmend.codec.internal.FindingLog.LoggedFinding;
import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.codec.internal.charset.CharsetReader;
import dev.mailmend.codec.internal.charset.guess.CharsetGuess;
import dev.mailmend.codec.internal.parameter.ParameterList;
import dev.mailmend.codec.internal.syntax.FieldLines;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the charset parameter for a text part, and writes it into the Content-Type.
 *
 * @param sample the lines of the body that are not plain ASCII
 * @param start the first bytes of the body, where HTML or XML may name its own charset
 */
@SuppressWarnings("ArrayRecordComponent")
public record BodyLabel(
    DecodeSettings settings, byte[] sample, String start, CharsetEvidence evidence) {
  private static final String CHARSET = "charset";
  private static final String READERS_DEFAULT = "windows-1252";
  private static final double SURE = 0.95;
  private static final double LIKELY = 0.5;
  private static final int FEW_BYTES = 8;

  /** The confidence of a charset that is no guess. */
  private static final double CERTAIN = 1;

  private static final int EXCERPT = 200;
  private static final Pattern DECLARATION =
      Pattern.compile(
          "(?i)<(?:meta[^<>]{0,200}charset|\\?xml[^<>]{0,200}encoding) ?= ?[\"']?([\\w.:-]{1,40})");

  /** Returns a whole Content-Type field with the label that the body needs, if it needs another. */
  public FieldResult applyTo(byte[] contentType) {
    if (!EightBitText.isEightBit(sample) && !CharsetReader.hasShift(sample)) {
      return FieldResult.SOUND;
    }
    RawField field = Objects.requireNonNull(RawField.parse(contentType));
    ParameterList list = new ParameterList(field.value());
    ParameterizedValue type = ParameterizedValue.parse(field.value());
    String label = type.parameter(CHARSET).orElse("");
    Charset old = CharsetLabels.resolve(label).orElse(null);
    if (!type.value().toLowerCase(Locale.ROOT).startsWith("text/")
        || (old != null && stands(old))
        || CharsetReader.isUndecodable(label, sample)) {
      return FieldResult.SOUND;
    }
    CharsetGuess chosen = choose(old);
    String value =
        chosen == null ? null : list.with(CHARSET, CharsetLabels.labelOf(chosen.charset()));
    if (chosen == null || value == null) {
      return new FieldResult(
          null, List.of(new FieldFinding(Code.BODY_CHARSET, label, null, false)));
    }
    Charset charset = chosen.charset();
    List<FieldFinding> findings = new ArrayList<>();
    findings.add(new FieldFinding(Code.BODY_CHARSET, label, charset, true));
    if (chosen.confidence() != CERTAIN) {
      findings.add(new FieldFinding(Code.CHARSET_GUESSED, excerpt(charset), charset, true, chosen));
    }
    return new FieldResult(field.withValue(value, FieldLines.MAX, true), findings);
  }

  /** Returns what the markup says if that stands, else the likeliest charset that does, or null. */
  private @Nullable CharsetGuess choose(@Nullable Charset refuted) {
    Matcher declaration = DECLARATION.matcher(start);
    Charset declared =
        declaration.find() ? CharsetLabels.resolve(declaration.group(1)).orElse(null) : null;
    // Markup that can be read as ASCII is not in UTF-16, whatever it says.
    if (declared != null && !declared.name().contains("UTF-16") && stands(declared)) {
      return new CharsetGuess(declared, CERTAIN, List.of());
    }
    // Mending changes the evidence, so it may choose a charset but not decide whether one changes.
    CharsetGuess alone = read(refuted, CharsetEvidence.none());
    if (alone == null || alone.confidence() == CERTAIN) {
      return alone;
    }
    CharsetGuess best = read(refuted, evidence);
    return isDoubtful(alone) ? null : best == null || isDoubtful(best) ? alone : best;
  }

  private @Nullable CharsetGuess read(@Nullable Charset refuted, CharsetEvidence known) {
    FindingLog log = new FindingLog();
    Charset charset = new CharsetReader(settings, known, log).ofBody(refuted, sample);
    if (charset == null || !stands(charset)) {
      return null;
    }
    for (LoggedFinding logged : log.all()) {
      if (logged.guess() != null && charset.equals(logged.charset())) {
        return logged.guess();
      }
    }
    return new CharsetGuess(charset, CERTAIN, List.of());
  }

  /**
   * Tells whether a guess is too weak for a label, which would stop readers from guessing. Most of
   * them fall back on windows-1252, so any other charset must be surer.
   */
  private boolean isDoubtful(CharsetGuess guess) {
    if (guess.confidence() >= SURE || guess.charset().name().equals(READERS_DEFAULT)) {
      return guess.confidence() < LIKELY;
    }
    return guess.confidence() < LIKELY
        || guess.alternatives().stream().anyMatch(other -> other.charset().equals(READERS_DEFAULT))
        || IntStream.range(0, sample.length).filter(at -> sample[at] < 0).count() <= FEW_BYTES;
  }

  /** Tells whether a second pass would leave a label. */
  private boolean stands(Charset label) {
    CharsetReader reader = new CharsetReader(settings, CharsetEvidence.none(), new FindingLog());
    return label.equals(reader.ofBody(label, sample));
  }

  private String excerpt(Charset charset) {
    return new String(sample, 0, Math.min(sample.length, EXCERPT), charset).strip();
  }
}
