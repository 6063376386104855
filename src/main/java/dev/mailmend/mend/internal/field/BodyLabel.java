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
import dev.mailmend.codec.internal.parameter.ParameterList;
import dev.mailmend.codec.internal.syntax.FieldLines;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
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
  private static final int EXCERPT = 200;
  private static final Pattern DECLARATION =
      Pattern.compile(
          "(?i)<(?:meta[^<>]{0,200}charset|\\?xml[^<>]{0,200}encoding) ?= ?[\"']?([\\w.:-]{1,40})");

  /** Returns a whole Content-Type field with the label that the body needs, if it needs another. */
  public FieldResult applyTo(byte[] contentType) {
    if (!EightBitText.isEightBit(sample) && !CharsetReader.hasShift(sample)) {
      return FieldResult.SOUND;
    }
    RawField field = Objects.requireNonNull(RawField.parse(contentType, 0, contentType.length));
    ParameterList list = new ParameterList(field.value());
    ParameterizedValue type = ParameterizedValue.parse(field.value());
    String label = type.parameter(CHARSET).orElse("");
    Charset old = CharsetLabels.resolve(label).orElse(null);
    if (!type.value().toLowerCase(Locale.ROOT).startsWith("text/")
        || CharsetReader.isUndecodable(label, sample)) {
      return FieldResult.SOUND;
    }
    // Mending changes the evidence, so it may choose a charset but not decide whether one changes.
    FindingLog log = new FindingLog();
    Charset chosen = choose(old, CharsetEvidence.none(), log);
    if (chosen != null && chosen.equals(old)) {
      return FieldResult.SOUND;
    } else if (chosen != null && log.has(Code.CHARSET_GUESSED)) {
      FindingLog informed = new FindingLog();
      Charset better = choose(old, evidence, informed);
      if (better != null && stands(better)) {
        chosen = better;
        log = informed;
      }
    }
    String value =
        chosen == null || !stands(chosen)
            ? null
            : list.with(CHARSET, CharsetLabels.labelOf(chosen));
    if (chosen == null || value == null) {
      return new FieldResult(
          null, List.of(new FieldFinding(Code.BODY_CHARSET, label, null, false)));
    }
    List<FieldFinding> findings = new ArrayList<>();
    findings.add(new FieldFinding(Code.BODY_CHARSET, label, chosen, true));
    for (LoggedFinding logged : log.all()) {
      if (logged.code() == Code.CHARSET_GUESSED) {
        findings.add(
            new FieldFinding(logged.code(), excerpt(chosen), chosen, true, logged.guess()));
      }
    }
    return new FieldResult(field.withValue(value, FieldLines.MAX, true), findings);
  }

  /**
   * Takes the label if it stands, else what the markup says if that does, else what is likeliest.
   */
  private @Nullable Charset choose(@Nullable Charset label, CharsetEvidence known, FindingLog log) {
    if (label != null && stands(label)) {
      return label;
    }
    Matcher declaration = DECLARATION.matcher(start);
    Charset declared =
        declaration.find() ? CharsetLabels.resolve(declaration.group(1)).orElse(null) : null;
    // Markup that can be read as ASCII is not in UTF-16, whatever it says.
    return declared != null && !declared.name().contains("UTF-16") && stands(declared)
        ? declared
        : new CharsetReader(settings, known, log).ofBody(label, sample);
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
