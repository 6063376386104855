package dev.mailmend.mend.internal.field;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.Segment;
import dev.mailmend.codec.internal.DecodeSettings;
import dev.mailmend.codec.internal.DecodeSettings.DecodeOption;
import dev.mailmend.codec.internal.FieldValues;
import dev.mailmend.codec.internal.FindingLog.LoggedFinding;
import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.parameter.HiddenParameters;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldClassTable;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.FieldTextWriter;
import dev.mailmend.mend.Profile;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;

/** Mends single fields by a profile. Immutable and thread-safe. */
public final class FieldMender {

  private final FieldSettings settings;
  private final FieldClassTable names;

  private final DecodeSettings decoding;
  private final DecodeSettings faultsOnlyDecoding;

  public FieldMender(FieldSettings settings) {
    this.settings = settings;
    this.names =
        settings.fieldClasses().isEmpty()
            ? FieldClassTable.STANDARD
            : new FieldClassTable(settings.fieldClasses());

    this.decoding = decoding(settings, settings.profile() == Profile.MINIMAL);
    this.faultsOnlyDecoding = decoding(settings, true);
  }

  private FieldMender(FieldMender plain, Charset correction) {
    this.settings = plain.settings;
    this.names = plain.names;
    this.decoding = plain.decoding.corrected(correction);
    this.faultsOnlyDecoding = plain.faultsOnlyDecoding.corrected(correction);
  }

  /** Returns a mender for a message whose charset the user has named. */
  public FieldMender corrected(Charset charset) {
    return new FieldMender(this, charset);
  }

  private static DecodeSettings decoding(FieldSettings settings, boolean exactLabels) {
    Set<DecodeOption> options = EnumSet.of(DecodeOption.DIAGNOSE, DecodeOption.REPAIR);
    addIf(options, DecodeOption.EXACT_LABELS, exactLabels);
    addIf(options, DecodeOption.GUESS, settings.guess());
    addIf(options, DecodeOption.MOJIBAKE, settings.mojibake());
    addIf(options, DecodeOption.NFC, settings.nfc());
    addIf(options, DecodeOption.LEGACY_FILENAMES, settings.legacyFilenames());
    return new DecodeSettings(settings.assumedCharsets(), options);
  }

  private static void addIf(Set<DecodeOption> options, DecodeOption option, boolean wanted) {
    if (wanted) {
      options.add(option);
    }
  }

  /** Returns the class of the field name in a range of bytes, without allocating. */
  public FieldClass classify(byte[] bytes, int nameStart, int nameEnd) {
    return names.classify(bytes, nameStart, nameEnd);
  }

  public FieldClass classify(String name) {
    return names.classify(name);
  }

  /**
   * Mends one whole field, from its name to its last line end.
   *
   * @param faultsOnly whether a field that is sound stays, whatever form the profile asks for
   */
  public FieldResult mend(
      FieldClass fieldClass, byte[] bytes, CharsetEvidence evidence, boolean faultsOnly) {
    RawField field = RawField.parse(bytes);
    if (field == null
        || (fieldClass == FieldClass.UNKNOWN && !field.isEncoded() && !field.hasLongLine())) {
      return FieldResult.SOUND;
    }
    if (fieldClass == FieldClass.NEVER_CHANGED) {
      return report(field);
    }
    DecodeSettings chosen = faultsOnly ? faultsOnlyDecoding : decoding;
    return new FieldRewrite(fieldClass, field, evidence, chosen, settings.profile(), faultsOnly)
        .run();
  }

  /** Tells whether the user has excluded the field with this name from mending. */
  public boolean excludes(String name) {
    return settings.fieldClasses().get(name.toLowerCase(Locale.ROOT)) == FieldClass.NEVER_CHANGED;
  }

  /**
   * Opens the {@link HiddenParameters} of one whole field. The result is yet to be mended; a field
   * that cannot be opened gets a finding, and must stay.
   */
  public FieldResult open(byte[] bytes, CharsetEvidence evidence) {
    RawField field = Objects.requireNonNull(RawField.parse(bytes));
    FieldTextReader reader = readerOf(field, evidence);
    if (!HiddenParameters.occurIn(reader.source().text())) {
      return FieldResult.SOUND;
    }
    String opened = HiddenParameters.open(reader);
    return opened == null
        ? new FieldResult(
            null, List.of(new FieldFinding(Code.MALFORMED_PARAMETER, "", null, false)))
        : repaired(field, UnknownBytes.toBytes(opened), Code.ENCODED_PARAMETERS, reader);
  }

  /** Makes a {@link FieldDowngrade} of one whole field that mending has left with 8-bit bytes. */
  public FieldResult downgrade(FieldClass fieldClass, byte[] bytes, CharsetEvidence evidence) {
    RawField field = Objects.requireNonNull(RawField.parse(bytes));
    FieldTextReader reader = readerOf(field, evidence);
    if (settings.profile() == Profile.UTF8 && reader.source().isUtf8()) {
      return FieldResult.SOUND;
    }
    String value = new FieldDowngrade(fieldClass, reader).run();
    return CharClasses.isAscii(value)
        ? repaired(field, value.getBytes(ISO_8859_1), Code.FIELD_DOWNGRADED, reader)
        : FieldResult.SOUND;
  }

  /** Returns what labels a body; the arguments are those of {@link BodyLabel}. */
  public BodyLabel bodyLabel(byte[] sample, String start, CharsetEvidence evidence) {
    return new BodyLabel(decoding, sample, start, evidence);
  }

  private FieldTextReader readerOf(RawField field, CharsetEvidence evidence) {
    return FieldTextReader.ofRaw(decoding, evidence, field.value());
  }

  private static FieldResult repaired(
      RawField field, byte[] value, Code code, FieldTextReader reader) {
    List<FieldFinding> findings = new ArrayList<>();
    findings.add(new FieldFinding(code, "", null, true));
    for (LoggedFinding logged : reader.findings().all()) {
      if (logged.code() == Code.CHARSET_GUESSED) {
        findings.add(new FieldFinding(logged, true));
      }
    }
    return new FieldResult(
        field.withValue(new String(value, ISO_8859_1), FieldLines.MAX, true), findings);
  }

  /** Decodes a value to one line. */
  public String decode(FieldClass fieldClass, byte[] value) {
    return FieldValues.decode(fieldClass, displayReader(value));
  }

  /** Returns the segments of the texts in a value, and of the parts that cannot be mended. */
  public List<Segment> explain(FieldClass fieldClass, byte[] value) {
    FieldTextReader reader = displayReader(value);
    reader.objectToRawText();
    return FieldValues.segments(fieldClass, reader);
  }

  /**
   * Returns a value in the profile's form, folded with CRLF as if after the name, a colon and a
   * space.
   *
   * @throws IllegalArgumentException if the value has text that cannot be encoded where it stands
   */
  public String encode(String fieldName, String value) {
    Set<DecodeOption> options = EnumSet.of(DecodeOption.LITERAL);
    addIf(options, DecodeOption.LEGACY_FILENAMES, settings.legacyFilenames());
    FieldTextReader reader = new FieldTextReader(new DecodeSettings(List.of(), options), value);
    FieldTextWriter writer = FieldTextWriter.of(FieldRewrite.formOf(settings.profile()));
    return FieldValues.encode(classify(fieldName), fieldName, reader, writer, "\r\n");
  }

  private FieldTextReader displayReader(byte[] value) {
    Set<DecodeOption> options = EnumSet.copyOf(decoding.options());
    options.remove(DecodeOption.REPAIR);
    return new FieldTextReader(
        new DecodeSettings(decoding.assumed(), options), CharsetEvidence.of(value), value);
  }

  private static FieldResult report(RawField field) {
    List<FieldFinding> findings = new ArrayList<>();
    if (field.isEncoded()) {
      findings.add(new FieldFinding(Code.PROTECTED_FIELD, "", null, false));
    }
    if (field.hasLongLine()) {
      findings.add(new FieldFinding(Code.LINE_TOO_LONG, "", null, false));
    }
    return new FieldResult(null, findings);
  }
}
