package dev.mailmend.mend.internal.field;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.internal.DecodeSettings;
import dev.mailmend.codec.internal.DecodeSettings.DecodeOption;
import dev.mailmend.codec.internal.FieldValues;
import dev.mailmend.codec.internal.FindingLog.LoggedFinding;
import dev.mailmend.codec.internal.ValueRewriter;
import dev.mailmend.codec.internal.address.AddressRewriter;
import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.codec.internal.charset.CharsetReader;
import dev.mailmend.codec.internal.charset.DecodedText;
import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.FieldTextWriter;
import dev.mailmend.codec.internal.word.FieldTextWriter.OutputForm;
import dev.mailmend.codec.internal.word.WordContext;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.internal.FieldEditor.Step;
import dev.mailmend.mend.internal.field.TextSlot.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** One field whose texts a step may replace. All between the texts that change is copied. */
public final class EditableField {
  private final RawField field;
  private final FieldClass fieldClass;
  private final boolean structured;
  private final byte[] value;
  private final FieldTextReader reader;
  private final DecodedText source;
  private final FieldTextWriter writer;
  private final List<TextSlot> slots;

  /** Takes a whole field, from its name to a last line end that is LF or CRLF. */
  public EditableField(Mender mender, byte[] whole, CharsetEvidence evidence) {
    field = Objects.requireNonNull(RawField.parse(whole));
    fieldClass = mender.classOf(field.name());
    structured = !FieldValues.isText(fieldClass);
    value = field.value().getBytes(ISO_8859_1);
    Set<DecodeOption> options = EnumSet.of(DecodeOption.DIAGNOSE, DecodeOption.REPAIR);
    if (mender.guesses()) {
      options.add(DecodeOption.GUESS);
    }
    reader =
        new FieldTextReader(new DecodeSettings(mender.assumedCharsets(), options), evidence, value);
    source = reader.source();
    // Raw UTF-8 beside the copied bytes of another charset could never be read again.
    boolean keepsLegacy = structured && !source.isUtf8();
    writer =
        FieldTextWriter.of(
            keepsLegacy ? OutputForm.SEVEN_BIT : FieldRewrite.formOf(mender.profile()));
    slots = TextSlot.in(fieldClass, source.text());
  }

  /** Returns the texts as a step would get them. */
  public List<String> texts() {
    return slots.stream().map(slot -> read(slot).shown()).toList();
  }

  /** Returns the whole value as a reader would show it, addresses and ids included. */
  public String decoded() {
    return FieldValues.decode(fieldClass, reader);
  }

  /** Passes each text through the step. The result's bytes are empty if the field is to go. */
  public FieldResult edit(Step step) throws Exception {
    if (!hasOneReading()) {
      return refused("it is not clear where its names end");
    }
    StringBuilder out = new StringBuilder();
    int copied = 0;
    int removed = 0;
    boolean changed = false;
    for (TextSlot slot : slots) {
      StepText old = read(slot);
      String result = step.apply(field.name(), old.shown());
      if (result != null && old.isSame(result)) {
        continue;
      }
      String text = result == null ? "" : old.accept(result);
      if (text == null) {
        return refused("the step altered bytes that cannot be decoded");
      } else if (text.isEmpty() && slot.role() == Role.GROUP_NAME) {
        return refused("a group must have a name");
      }
      changed = true;
      removed += (structured ? text.isEmpty() : result == null) ? 1 : 0;
      out.append(source.text(), copied, Math.max(copied, slot.start()));
      copied = structured && text.isEmpty() ? omit(out, slot) : write(out, slot, text);
    }
    if (!changed) {
      return FieldResult.SOUND;
    } else if (removed == slots.size() && (!structured || fieldClass == FieldClass.PHRASE_LIST)) {
      return new FieldResult(HeldFields.EMPTY, List.of(done(Code.FIELD_REMOVED)));
    }
    return assemble(out.append(source.text(), copied, source.text().length()).toString());
  }

  /** A quote that is written into a field would close one that is left open there. */
  private boolean hasOneReading() {
    if (structured && new FieldTokens(source.text(), CharClasses.DOT_ATEXT).hasUnclosed()) {
      return false;
    }
    return fieldClass != FieldClass.ADDRESSES
        || new AddressRewriter(new ValueRewriter(reader, writer, field.column(), field.foldEnd()))
            .hasOneReading();
  }

  private StepText read(TextSlot slot) {
    WordContext context =
        switch (slot.role()) {
          case WHOLE_VALUE -> WordContext.TEXT;
          case NAME_IN_COMMENT -> WordContext.COMMENT;
          case NAME, GROUP_NAME, LIST_ITEM -> WordContext.PHRASE;
        };
    String text = reader.read(slot.encoded(), context);
    return new StepText(structured ? CharClasses.trim(text) : text);
  }

  /** Appends a slot's new text, and returns the index in the value at which copying goes on. */
  private int write(StringBuilder out, TextSlot slot, String text) {
    if (!structured) {
      out.append(text.isEmpty() ? "" : " " + writer.text(text, field.column() + 1));
      return slot.end();
    }
    String written =
        (slot.role() == Role.NAME_IN_COMMENT ? writer.comment(text) : writer.phrase(text))
            .toString();
    boolean words = written.contains("=?");
    // Encoded words are set off by whitespace (RFC 2047 §5), and a full one has room for one space.
    if (words) {
      int end = trimmedLength(out);
      boolean folded = out.indexOf("\n", end) >= 0;
      out.replace(end, out.length(), folded ? field.foldEnd() + " " : " ");
    }
    out.append(written).append(slot.comments());
    boolean glued =
        slot.end() < source.text().length()
            && !CharClasses.isSpace(source.text().charAt(slot.end()));
    out.append(words && glued ? " " : "");
    return slot.end();
  }

  /** Leaves a slot out, with the space or comma that set it off; returns as {@link #write} does. */
  private int omit(StringBuilder out, TextSlot slot) {
    String text = source.text();
    int next = CharClasses.skipSpace(text, slot.end());
    if (slot.role() == Role.NAME) {
      out.append(slot.comments().isEmpty() ? "" : slot.comments().substring(1) + " ");
      return next;
    } else if (slot.role() == Role.LIST_ITEM && text.startsWith(",", next)) {
      return CharClasses.skipSpace(text, next + 1);
    }
    out.setLength(trimmedLength(out));
    if (slot.role() == Role.LIST_ITEM && out.length() > 0 && out.charAt(out.length() - 1) == ',') {
      out.setLength(out.length() - 1);
    }
    return slot.end();
  }

  private FieldResult assemble(String newValue) {
    byte[] bytes = UnknownBytes.toBytes(newValue);
    if (structured
        && !source.isUtf8()
        && (!CharClasses.isAscii(newValue) || CharsetReader.hasShift(bytes))) {
      if (!Arrays.equals(value, source.bytesOf(source.text()))) {
        return refused("its other bytes would not stay as they are; mend it first");
      }
      bytes = source.bytesOf(newValue);
    }
    int limit =
        !structured && writer.form() == OutputForm.SEVEN_BIT
            ? FieldLines.RECOMMENDED
            : FieldLines.MAX;
    FieldBytes whole = field.withValue(new String(bytes, ISO_8859_1), limit, structured);
    return whole == null ? FieldResult.SOUND : new FieldResult(whole, findingsOfEdit());
  }

  /** The edit makes a guess at the charset final, so the guess is reported with it. */
  private List<FieldFinding> findingsOfEdit() {
    List<FieldFinding> findings = new ArrayList<>(List.of(done(Code.FIELD_EDITED)));
    for (LoggedFinding logged : reader.findings().all()) {
      if (logged.code() == Code.CHARSET_GUESSED) {
        findings.add(new FieldFinding(logged, true));
      }
    }
    return findings;
  }

  private static int trimmedLength(StringBuilder text) {
    int end = text.length();
    while (end > 0 && CharClasses.isSpace(text.charAt(end - 1))) {
      end--;
    }
    return end;
  }

  private static FieldFinding done(Code code) {
    return new FieldFinding(code, "", null, true);
  }

  private static FieldResult refused(String why) {
    return new FieldResult(
        null, List.of(new FieldFinding(Code.FIELD_NOT_EDITED, why, null, false)));
  }
}
