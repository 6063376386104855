package dev.mailmend.mend.internal.message;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.internal.field.FieldMender;
import dev.mailmend.mend.internal.field.FieldResult;
import dev.mailmend.mend.internal.field.FieldScreen;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.MimeScanner;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plans the change to each field of one header, without regard to signatures or repeats. */
final class FieldChangePlanner {
  private final MimeEntity entity;
  private final ScannedHeader header;
  private final MessageSettings settings;
  private final CharsetHints hints;
  private final boolean fixesDates;
  private final boolean fixesStructure;
  private @Nullable BodyCharsetFix body;
  private @Nullable CharsetEvidence evidence;

  FieldChangePlanner(MimeEntity entity, MessageSettings settings, CharsetHints hints) {
    this.entity = entity;
    this.header = entity.header();
    this.settings = settings;
    this.hints = hints;
    fixesDates = entity.role() != MimeEntity.Role.PART && settings.fixes().contains(Fix.DATES);
    fixesStructure = settings.fixes().contains(Fix.STRUCTURE);
  }

  /** From now on, changes also give the body the charset that it needs, if that was asked for. */
  void labelBody(MimeScanner scanner) {
    if (settings.fixes().contains(Fix.BODY_CHARSET)) {
      body = BodyCharsetFix.of(entity, scanner, settings);
    }
  }

  /** Returns the fields that the fixes add. */
  List<FieldChange> missingFields() throws IOException {
    List<FieldChange> missing = new ArrayList<>();
    if (entity.role() == MimeEntity.Role.MESSAGE && header.size() > 0) {
      missing.addAll(DateAndIdFixes.missingFields(header, settings.fixes(), this));
    }
    if (body != null && !header.has(KnownField.CONTENT_TYPE)) {
      missing.add(body.added(evidence()));
    }
    return missing;
  }

  /** Tells from its bytes that a field needs no work, as most do. */
  boolean isSound(int field) {
    return header.isPlain(field)
        && !isDateToFix(field)
        && !(fixesStructure && header.bytes()[header.nameEnd(field)] != ':')
        && !(body != null && header.name(field) == KnownField.CONTENT_TYPE)
        && FieldScreen.isWellFormed(
            settings.classOf(header, field),
            header.bytes(),
            header.start(field),
            header.end(field));
  }

  /** Returns the change to one field; with {@code faultsOnly}, none for its form alone. */
  FieldChange of(int field, boolean faultsOnly) throws IOException {
    FieldChange change = new FieldChange(header.spelling(field), header.raw(field));
    boolean repairing = fixesStructure && !settings.fields().excludes(change.name());
    if (repairing) {
      change = LineRepairs.field(header, field, change);
    } else if (header.name(field) == KnownField.STRAY) {
      return change.reporting(Code.MALFORMED_LINE, "");
    }
    LineEndStyle lineEnd = LineEndStyle.of(header, field);
    if (lineEnd.hidesLine(change.result())) {
      return change.reporting(Code.AMBIGUOUS_LINE_END, "");
    }
    FieldMender fields = settings.fields();
    FieldClass fieldClass = settings.classOf(header, field);
    if (repairing && fieldClass == FieldClass.PARAMETERS) {
      FieldResult opened = fields.open(lineEnd.toUsual(change.result()), evidence());
      change = then(change, lineEnd, opened);
      if (opened.bytes() == null && !opened.findings().isEmpty()) {
        return change;
      }
    }
    change = mended(field, change, lineEnd, faultsOnly);
    if (repairing && change.isResultEightBit()) {
      FieldResult ascii =
          fields.downgrade(fieldClass, lineEnd.toUsual(change.result()), evidence());
      change = then(change, lineEnd, ascii);
      if (ascii.bytes() != null && (fieldClass != FieldClass.NEVER_CHANGED || isDateToFix(field))) {
        change = mended(field, change, lineEnd, faultsOnly);
      }
    }
    if (body != null && header.name(field) == KnownField.CONTENT_TYPE) {
      FieldResult labelled = body.relabel(lineEnd.toUsual(change.result()), evidence());
      change = then(change, lineEnd, labelled);
      if (labelled.bytes() != null) {
        // A label that was at fault may have kept the rest of the field from being mended.
        change = mended(field, change, lineEnd, faultsOnly);
      }
    }
    return change;
  }

  private boolean isDateToFix(int field) {
    return fixesDates && header.name(field) == KnownField.DATE;
  }

  private FieldChange mended(
      int field, FieldChange change, LineEndStyle lineEnd, boolean faultsOnly) throws IOException {
    if (isDateToFix(field)) {
      return DateAndIdFixes.date(header, field, change, this);
    }
    FieldClass fieldClass = settings.classOf(header, field);
    byte[] usual = lineEnd.toUsual(change.result());
    return FieldScreen.isSound(fieldClass, usual, 0, usual.length)
        ? change
        : then(change, lineEnd, settings.fields().mend(fieldClass, usual, evidence(), faultsOnly));
  }

  private static FieldChange then(FieldChange change, LineEndStyle lineEnd, FieldResult result) {
    FieldBytes bytes = result.bytes();
    return change.followedBy(bytes == null ? null : lineEnd.fromUsual(bytes), result.findings());
  }

  private CharsetEvidence evidence() throws IOException {
    if (evidence == null) {
      evidence = hints.evidenceFor(entity);
    }
    return evidence;
  }

  /** Returns the unfolded value that a field has once it is mended. */
  String mendedValue(int field) throws IOException {
    return of(field, false).value();
  }
}
