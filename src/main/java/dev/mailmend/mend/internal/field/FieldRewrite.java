package dev.mailmend.mend.internal.field;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.Severity;
import dev.mailmend.codec.internal.DecodeSettings;
import dev.mailmend.codec.internal.FieldValues;
import dev.mailmend.codec.internal.FindingLog;
import dev.mailmend.codec.internal.FindingLog.LoggedFinding;
import dev.mailmend.codec.internal.ValueRewriter;
import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.codec.internal.charset.DecodedText;
import dev.mailmend.codec.internal.charset.StrictDecoding;
import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.LongText;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.FieldTextWriter;
import dev.mailmend.codec.internal.word.FieldTextWriter.OutputForm;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Profile;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to mend a field: it decodes and rewrites the value, then decides by the findings and
 * the profile whether to keep the result.
 *
 * @param faultsOnly whether a field that is sound stays, whatever form the profile asks for
 */
record FieldRewrite(
    FieldClass fieldClass,
    RawField field,
    CharsetEvidence evidence,
    DecodeSettings settings,
    Profile profile,
    boolean faultsOnly) {
  /** How often a field with kept bytes is read again, so that a second run changes nothing. */
  private static final int MAX_FURTHER_PASSES = 3;

  FieldResult run() {
    return run(formOf(profile), MAX_FURTHER_PASSES);
  }

  static OutputForm formOf(Profile profile) {
    return profile == Profile.UTF8 ? OutputForm.UTF8 : OutputForm.SEVEN_BIT;
  }

  /**
   * What reading and rewriting the value has given.
   *
   * @param written the new value with one character for each byte, or null if the old one stays
   * @param keptLegacy whether it still has raw bytes that are not UTF-8
   */
  private record Draft(@Nullable CharSequence written, FindingLog log, boolean keptLegacy) {}

  /**
   * This is a step of its own so that the decoded text is garbage before the field is assembled.
   */
  private Draft draft(OutputForm form) {
    FieldTextReader reader = FieldTextReader.ofRaw(settings, evidence, field.value());
    DecodedText source = reader.source();
    boolean utf8 = source.isUtf8();
    if (form == OutputForm.SEVEN_BIT || !utf8) {
      reader.objectToRawText();
    }
    FindingLog log = reader.findings();
    if (field.hasObsoleteWhitespace()) {
      log.add(Code.OBSOLETE_WHITESPACE);
    }
    boolean longLine = field.hasLongLine();
    if (longLine) {
      log.add(Code.LINE_TOO_LONG);
    }
    ValueRewriter rewrite =
        new ValueRewriter(reader, FieldTextWriter.of(form), field.column(), field.foldEnd());
    rewrite.setLongLines(field.hasLongWordLine(), longLine);
    CharSequence text = rewrite.apply(fieldClass);
    boolean keptLegacy = rewrite.keptNonAscii() && !utf8;
    CharSequence written = null;
    if (callsForRewriting(log)
        && (!keptLegacy || field.value().contentEquals(source.rawOf(source.text())))) {
      written = keptLegacy ? source.rawOf(text) : LongText.map(text, UnknownBytes::toRaw);
    }
    return new Draft(written, log, keptLegacy);
  }

  private FieldResult run(OutputForm form, int furtherPasses) {
    Draft draft = draft(form);
    FindingLog log = draft.log();
    if (draft.keptLegacy() && form == OutputForm.UTF8) {
      // Raw UTF-8 beside the bytes of another charset could never be read again.
      return run(OutputForm.SEVEN_BIT, furtherPasses);
    }
    FieldBytes mended = draft.written() == null ? null : assemble(draft.written(), form);
    if (mended != null && mended.length() > FieldLines.MAX_HEADER) {
      // All that follows forestalls a second run, which will not mend a header of this size.
      return new FieldResult(mended, findings(log, mended));
    }
    if (form == OutputForm.UTF8 && isMisreadAlone(mended)) {
      return run(OutputForm.SEVEN_BIT, furtherPasses);
    }
    if (mayHingeOnEvidence(log)) {
      FieldResult alone = withoutEvidence(field).run();
      if (mended == null || alone.bytes() == null) {
        return alone;
      }
    }
    List<FieldFinding> findings = findings(log, mended);
    boolean unsettled =
        draft.keptLegacy() || log.has(Code.CHARSET_UNKNOWN) || log.has(Code.BROKEN_WORD);
    return mended != null && unsettled && furtherPasses > 0
        ? settle(mended, findings, furtherPasses)
        : new FieldResult(mended, findings);
  }

  /**
   * Tells whether the field must also be tried without the header's evidence. Mending changes that
   * evidence, so it may choose a charset but must not decide whether a field changes, or a second
   * run could change more. Unstructured text that is to be normalised changes whatever the guess,
   * unless it holds the unknown-8bit words of an earlier run.
   */
  private boolean mayHingeOnEvidence(FindingLog log) {
    return (log.has(Code.CHARSET_GUESSED) || log.has(Code.CHARSET_UNKNOWN))
        && !evidence.isNone()
        && (!FieldValues.isText(fieldClass)
            || faultsOnly
            || profile != Profile.NORMALISE
            || field.value().toLowerCase(Locale.ROOT).contains(UnknownBytes.LABEL));
  }

  /** Tells whether a second run would take the raw UTF-8 in a result for some other charset. */
  private boolean isMisreadAlone(@Nullable FieldBytes mended) {
    RawField result = mended == null ? field : RawField.parse(HeldFields.array(mended));
    if (result == null || CharClasses.isAscii(result.value())) {
      return false;
    }
    byte[] value = result.value().getBytes(ISO_8859_1);
    return StrictDecoding.decode(UTF_8, value) != null
        && !new FieldTextReader(settings, CharsetEvidence.none(), value).source().isUtf8();
  }

  private FieldRewrite withoutEvidence(RawField other) {
    return new FieldRewrite(
        fieldClass, other, CharsetEvidence.none(), settings, profile, faultsOnly);
  }

  /**
   * Bytes that were kept may read differently once their neighbours are mended. Whatever a second
   * run would make of them is therefore made now.
   */
  private FieldResult settle(FieldBytes mended, List<FieldFinding> findings, int furtherPasses) {
    RawField again = RawField.parse(HeldFields.array(mended));
    FieldResult next =
        again == null
            ? FieldResult.SOUND
            : withoutEvidence(again).run(formOf(profile), furtherPasses - 1);
    if (next.bytes() == null) {
      return new FieldResult(mended, findings);
    }
    Map<Code, FieldFinding> merged = new LinkedHashMap<>();
    for (FieldFinding finding : findings) {
      if (finding.mended()) {
        merged.put(finding.code(), finding);
      }
    }
    for (FieldFinding finding : next.findings()) {
      // The other findings of the later pass concern our own output, not the original.
      if (!finding.mended() || finding.code() == Code.CHARSET_GUESSED) {
        merged.put(finding.code(), finding);
      }
    }
    return new FieldResult(next.bytes(), List.copyOf(merged.values()));
  }

  private @Nullable FieldBytes assemble(CharSequence written, OutputForm form) {
    boolean text = FieldValues.isText(fieldClass);
    int limit =
        text && form == OutputForm.SEVEN_BIT && !field.value().contentEquals(written)
            ? FieldLines.RECOMMENDED
            : FieldLines.MAX;
    return field.withValue(written, limit, !text);
  }

  private boolean callsForRewriting(FindingLog log) {
    for (LoggedFinding logged : log.all()) {
      if (callsForRewriting(logged.code().severity())) {
        return true;
      }
    }
    return false;
  }

  private boolean callsForRewriting(Severity severity) {
    return switch (severity) {
      case FAULT -> true;
      case ON_REQUEST -> !faultsOnly;
      case FORM -> !faultsOnly && profile != Profile.MINIMAL;
      case LEFT, NOTICE -> false;
    };
  }

  private List<FieldFinding> findings(FindingLog log, @Nullable FieldBytes mended) {
    List<FieldFinding> findings = new ArrayList<>(log.all().size());
    for (LoggedFinding logged : log.all()) {
      Severity severity = logged.code().severity();
      if (mended != null || severity == Severity.LEFT || severity == Severity.FAULT) {
        boolean done = mended != null && severity != Severity.LEFT;
        findings.add(new FieldFinding(logged, done));
      }
    }
    return findings;
  }
}
