package dev.mailmend.mend.internal.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.codec.internal.charset.guess.CharsetGuess;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Signed;
import dev.mailmend.mend.internal.FieldEditor.Step;
import dev.mailmend.mend.internal.field.EditableField;
import dev.mailmend.mend.internal.field.FieldFinding;
import dev.mailmend.mend.internal.field.FieldResult;
import dev.mailmend.mend.internal.field.HeldFields;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.MimeScanner;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import dev.mailmend.mend.internal.mime.StructureFinding;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Works out the changes of one {@code FieldEditor} to the top header of one message, and withholds
 * those that signatures forbid.
 */
public final class TopHeaderEditor {
  private final Mender mender;
  private final Consumer<Finding> findings;
  private final MimeEntity entity;
  private final ScannedHeader header;
  private final SignatureCoverage signatures;
  private @Nullable CharsetEvidence evidence;

  /** Reads the header. If there is none to edit, the reason is the one finding. */
  public TopHeaderEditor(InputStream message, Mender mender, Consumer<Finding> findings)
      throws IOException {
    this.mender = mender;
    this.findings = findings;
    MimeScanner scanner = new MimeScanner(message);
    scanner.advance();
    entity = Objects.requireNonNull(scanner.entity());
    header = entity.header();
    signatures = new SignatureCoverage(entity, List.of());
    if (header.size() == 0) {
      for (StructureFinding why : entity.findings()) {
        report(0, new FieldChange("", FieldChange.NOTHING).reporting(why.code(), why.detail()));
      }
    }
  }

  /** Returns the decoded value of the first field with this name, or null if there is none. */
  public @Nullable String read(String name) throws IOException {
    for (int field = 0; field < header.size(); field++) {
      if (header.name(field) != KnownField.STRAY && header.spelling(field).equalsIgnoreCase(name)) {
        return parse(field).decoded();
      }
    }
    return null;
  }

  /** Passes the texts of the fields with these names through the step. */
  public void edit(Predicate<String> names, Step step) throws Exception {
    for (int field = 0; field < header.size(); field++) {
      if (admits(field, names)) {
        report(field, edited(field, step).breaking(signatures.over(field)));
      }
    }
  }

  /** Removes the fields with these names. */
  public void remove(Predicate<String> names) {
    for (int field = 0; field < header.size(); field++) {
      if (admits(field, names)) {
        FieldChange removal = unchanged(field).mending(Code.FIELD_REMOVED, FieldChange.NOTHING);
        report(field, removal.breaking(signatures.over(field)));
      }
    }
  }

  /** Adds a field with the step's text, unless it has none or such a field is there. */
  public void add(String name, Step step) throws Exception {
    if (header.size() == 0) {
      return;
    }
    LineEndStyle style = LineEndStyle.of(header, 0);
    byte[] empty = style.toUsual((name + ":" + style.text()).getBytes(ISO_8859_1));
    FieldBytes added = new EditableField(mender, empty, CharsetEvidence.none()).edit(step).bytes();
    if (added == null || added.length() == 0) {
      return;
    }
    List<String> texts =
        new EditableField(mender, HeldFields.array(added), CharsetEvidence.none()).texts();
    int last = -1;
    for (int field = 0; field < header.size(); field++) {
      if (header.spelling(field).equalsIgnoreCase(name)) {
        if (parse(field).texts().equals(texts)) {
          return;
        }
        last = field;
      }
    }
    report(
        header.placeForNewFields(),
        permitAdding(name, HeldFields.array(style.fromUsual(added)), last));
  }

  /**
   * Returns the insertion, or withholds it. Verifiers take a name's instances from the bottom up
   * (RFC 6376 §5.4.2), so a new one also breaks a signature over the one that was last.
   *
   * @param last the last field of this name, or -1
   */
  private FieldChange permitAdding(String name, byte[] added, int last) {
    FieldChange none = new FieldChange(name, FieldChange.NOTHING);
    if (last >= 0 && header.name(last).isSingleUse()) {
      return none.reporting(Code.FIELD_NOT_EDITED, "the field may occur only once, and is there");
    }
    List<MessageSignature> covering = signatures.against(name);
    if (last >= 0) {
      covering.addAll(signatures.over(last));
    }
    return mender.signed() == Signed.KEEP && !covering.isEmpty()
        ? none.reporting(Code.SIGNED_KEPT, covering.get(0).label())
        : none.mending(Code.FIELD_ADDED, added).breaking(covering);
  }

  /** Tells whether a field is wanted and may change, and reports why a wanted one may not. */
  private boolean admits(int field, Predicate<String> names) {
    if (header.name(field) == KnownField.STRAY || !names.test(header.spelling(field))) {
      return false;
    }
    if (mender.signed() == Signed.KEEP && !signatures.over(field).isEmpty()) {
      String signature = signatures.over(field).get(0).label();
      report(field, unchanged(field).reporting(Code.SIGNED_KEPT, signature));
      return false;
    }
    if (LineEndStyle.of(header, field).hidesLine(header.raw(field))) {
      String why = "a bare CR or LF may end it early";
      report(field, unchanged(field).reporting(Code.FIELD_NOT_EDITED, why));
      return false;
    }
    return true;
  }

  private FieldChange edited(int field, Step step) throws Exception {
    FieldResult result = parse(field).edit(step);
    FieldBytes after = result.bytes();
    if (after != null && after.length() > 0) {
      LineEndStyle style = LineEndStyle.of(header, field);
      after = style.fromUsual(after);
      if (!LineEndStyle.isEnded(header, field)) {
        after = HeldFields.of(after.copy(0, after.length() - style.text().length()));
      }
    }
    byte[] before = header.raw(field);
    return HeldFields.same(HeldFields.of(before), after)
        ? unchanged(field)
        : new FieldChange(header.spelling(field), before, after, result.findings());
  }

  /** A last field without a line end is lent one, so that new folds follow the message. */
  private EditableField parse(int field) throws IOException {
    if (evidence == null) {
      CharsetHints hints = new CharsetHints();
      hints.observe(entity);
      evidence = hints.evidenceFor(entity);
    }
    LineEndStyle style = LineEndStyle.of(header, field);
    String end = LineEndStyle.isEnded(header, field) ? "" : style.text();
    byte[] ended = (new String(header.raw(field), ISO_8859_1) + end).getBytes(ISO_8859_1);
    return new EditableField(mender, style.toUsual(ended), evidence);
  }

  private FieldChange unchanged(int field) {
    return new FieldChange(header.spelling(field), header.raw(field));
  }

  private void report(int field, FieldChange change) {
    Finding first = null;
    for (FieldFinding found : change.findings()) {
      Finding finding = Finding.of(found.code(), found.mended(), found.detail(), found.label());
      CharsetGuess guess = found.guess();
      if (guess != null) {
        finding = finding.guessed(guess.confidence(), guess.alternatives());
      }
      if (first == null) {
        first =
            finding.at(
                "",
                change.name(),
                header.offset(field),
                HeldFields.of(change.before()),
                change.after());
      }
      findings.accept(finding.at(first));
    }
  }
}
