package dev.mailmend.mend.internal.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.Code;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The opt-in repairs of the lines that make strict servers refuse a header. */
final class LineRepairs {
  /**
   * A stray line becomes a field of its own, since as part of its neighbour it could change a
   * subject or add an address.
   */
  private static final String STRAY_FIELD = "X-Mailmend-Line: ";

  private LineRepairs() {}

  /** Makes one field of an entry: it has a name, a colon right after that, folds and no NUL. */
  static FieldChange field(ScannedHeader header, int field, FieldChange change) {
    String before = new String(change.before(), ISO_8859_1);
    String named =
        header.name(field) == KnownField.STRAY
            ? STRAY_FIELD + before
            : change.name() + before.substring(before.indexOf(':'));
    StringBuilder after = new StringBuilder();
    for (int i = 0; i < named.length(); i++) {
      char c = named.charAt(i);
      boolean lostFold = i > 0 && named.charAt(i - 1) == header.newline() && c != ' ' && c != '\t';
      after.append(lostFold ? " " : "").append(c == 0 ? ' ' : c);
    }
    return before.contentEquals(after)
        ? change
        : change.mending(Code.LINE_REPAIRED, after.toString().getBytes(ISO_8859_1));
  }

  /** Returns the removal of a byte-order mark from the start of the message, if it has one. */
  static @Nullable FieldChange byteOrderMark(MimeEntity entity) {
    byte[] mark = ScannedHeader.BYTE_ORDER_MARK.getBytes(ISO_8859_1);
    ScannedHeader header = entity.header();
    if (entity.role() != MimeEntity.Role.MESSAGE || header.offset(0) < mark.length) {
      return null;
    }
    int start = header.start(0) - (int) header.offset(0);
    return Arrays.equals(header.bytes(), start, start + mark.length, mark, 0, mark.length)
        ? new FieldChange("", mark).mending(Code.LINE_REPAIRED, FieldChange.NOTHING)
        : null;
  }

  /** Returns the insertion of a line end below a header, for its last field or as a blank line. */
  static FieldChange lineEnd(ScannedHeader header) throws IOException {
    byte[] end = LineEndStyle.below(header).text().getBytes(ISO_8859_1);
    return new FieldChange("", FieldChange.NOTHING).mending(Code.LINE_REPAIRED, end);
  }
}
