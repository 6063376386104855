package dev.mailmend.mend.internal.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.internal.field.FieldResult;
import dev.mailmend.mend.internal.field.FieldScreen;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Plans the change to each field of one header, without regard to signatures or repeats. */
final class FieldChangePlanner {
  private final MimeEntity entity;
  private final ScannedHeader header;
  private final MessageSettings settings;
  private final CharsetHints hints;
  private final boolean fixesDates;
  private @Nullable CharsetEvidence evidence;

  FieldChangePlanner(MimeEntity entity, MessageSettings settings, CharsetHints hints) {
    this.entity = entity;
    this.header = entity.header();
    this.settings = settings;
    this.hints = hints;
    fixesDates = entity.role() != MimeEntity.Role.PART && settings.fixes().contains(Fix.DATES);
  }

  /** Tells from its bytes that a field needs no work, as most do. */
  boolean isSound(int field) {
    return header.isPlain(field)
        && !(fixesDates && header.name(field) == KnownField.DATE)
        && FieldScreen.isWellFormed(
            settings.classOf(header, field),
            header.bytes(),
            header.start(field),
            header.end(field));
  }

  /** Returns the change to one field; with {@code faultsOnly}, none for its form alone. */
  FieldChange of(int field, boolean faultsOnly) throws IOException {
    byte[] raw = header.raw(field);
    FieldChange none = new FieldChange(header.spelling(field), raw);
    if (header.name(field) == KnownField.STRAY) {
      return none.reporting(Code.MALFORMED_LINE, "");
    }
    LineEndStyle lineEnd = LineEndStyle.of(header, field);
    if (lineEnd.hidesLine(raw)) {
      return none.reporting(Code.AMBIGUOUS_LINE_END, "");
    }
    if (header.name(field) == KnownField.DATE && fixesDates) {
      return DateAndIdFixes.date(header, field, none);
    }
    byte[] usual = lineEnd.toUsual(raw);
    FieldClass fieldClass = settings.classOf(header, field);
    if (FieldScreen.isSound(fieldClass, usual, 0, usual.length)) {
      return none;
    }
    if (evidence == null) {
      evidence = hints.evidenceFor(entity);
    }
    FieldResult result =
        settings.fields().mend(fieldClass, usual, 0, usual.length, evidence, faultsOnly);
    byte[] mended = result.bytes();
    return new FieldChange(
        none.name(), raw, mended == null ? null : lineEnd.fromUsual(mended), result.findings());
  }

  /** Returns the unfolded value that a field has once it is mended. */
  String mendedValue(int field) throws IOException {
    FieldChange change = of(field, false);
    byte[] after = change.after();
    String text = new String(after == null ? change.before() : after, ISO_8859_1);
    return ScannedHeader.unfold(text.substring(text.indexOf(':') + 1));
  }
}
