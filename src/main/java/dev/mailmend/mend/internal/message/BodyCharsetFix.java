package dev.mailmend.mend.internal.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.ParameterizedValue;
import dev.mailmend.codec.TransferEncoding;
import dev.mailmend.codec.TransferEncodings;
import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.internal.field.FieldMender;
import dev.mailmend.mend.internal.field.FieldResult;
import dev.mailmend.mend.internal.mime.BodySample;
import dev.mailmend.mend.internal.mime.BodyType;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.MimeScanner;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The opt-in repair of the charset parameter of one text part. */
final class BodyCharsetFix {
  private static final String CONTENT_TYPE = "Content-Type";

  private final MimeEntity entity;
  private final MimeScanner scanner;
  private final FieldMender fields;

  private BodyCharsetFix(MimeEntity entity, MimeScanner scanner, FieldMender fields) {
    this.entity = entity;
    this.scanner = scanner;
    this.fields = fields;
  }

  /** Returns null unless the body may be text, and its header can take a label. */
  static @Nullable BodyCharsetFix of(
      MimeEntity entity, MimeScanner scanner, MessageSettings settings) {
    ScannedHeader header = entity.header();
    FieldMender fields = settings.fields();
    boolean typed = header.has(KnownField.CONTENT_TYPE);
    // Among lines that are no field, a new Content-Type could move the end of the header.
    boolean mayHaveStrays = typed || settings.fixes().contains(Fix.STRUCTURE);
    boolean applies =
        (typed ? entity.body().kind() == BodyType.Kind.TEXT : !entity.body().holdsEntities())
            && !fields.excludes(CONTENT_TYPE)
            && (mayHaveStrays || !header.has(KnownField.STRAY))
            && entity.findings().stream()
                .allMatch(found -> mayHaveStrays && found.code() == Code.MALFORMED_LINE);
    return applies ? new BodyCharsetFix(entity, scanner, fields) : null;
  }

  /** Returns the Content-Type to add to a header that has none, which may be no change. */
  FieldChange added(CharsetEvidence evidence) throws IOException {
    LineEndStyle style = LineEndStyle.below(entity.header());
    byte[] implied =
        style.toUsual((CONTENT_TYPE + ": text/plain" + style.text()).getBytes(ISO_8859_1));
    FieldResult result = relabel(implied, evidence);
    FieldBytes bytes = result.bytes();
    return new FieldChange(
        CONTENT_TYPE,
        FieldChange.NOTHING,
        bytes == null ? null : style.fromUsual(bytes),
        result.findings());
  }

  /** Returns a whole Content-Type field with the charset that the body needs. */
  FieldResult relabel(byte[] field, CharsetEvidence evidence) throws IOException {
    ScannedHeader header = entity.header();
    int named = header.find(KnownField.CONTENT_TRANSFER_ENCODING, 0);
    String name = named < 0 ? "" : ParameterizedValue.parse(header.value(named)).value();
    TransferEncoding encoding =
        TransferEncodings.standard().find(name.isEmpty() ? "8bit" : name).orElse(null);
    if (encoding == null) {
      return FieldResult.SOUND;
    }
    BodySample body = new BodySample(encoding);
    scanner.sampleBody(body);
    byte[] sample = body.finish();
    return fields.bodyLabel(sample, body.start(), evidence).applyTo(field);
  }
}
