package dev.mailmend.mend;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.Code;
import dev.mailmend.mend.internal.field.FieldFinding;
import dev.mailmend.mend.internal.message.FieldChange;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * One thing found in a message, and what became of the field that has it. Immutable.
 *
 * <p>Findings come in the order of their offsets. Those of one field share offset, before and
 * after. Undoing each such change once gives the original message back, byte for byte.
 */
public final class Finding {
  private static final int MAX_DETAIL = 200;

  private final FieldFinding found;
  private final String detail;
  private final String part;
  private final long offset;
  private final FieldChange change;

  Finding(FieldFinding found, String part, long offset, FieldChange change) {
    this.found = found;
    this.detail = shorten(found.detail());
    this.part = part;
    this.offset = offset;
    this.change = change;
  }

  /** Returns what was found. */
  public Code code() {
    return found.code();
  }

  /** Returns the MIME part as IMAP numbers it, such as {@code 2.1}; empty for the top header. */
  public String part() {
    return part;
  }

  /** Returns the field's name as it is written; empty if the finding is about no field. */
  public String field() {
    return change.name();
  }

  /** Returns the position of the field's first byte in the original message. */
  public long offset() {
    return offset;
  }

  /** Returns a copy of the whole original field, with its line end; empty for an insertion. */
  public byte[] before() {
    return change.before().clone();
  }

  /** Returns a copy of the whole new field; empty for a removal, and null if the field stays. */
  public byte @Nullable [] after() {
    byte[] after = change.after();
    return after == null ? null : after.clone();
  }

  /** Tells whether this very fault was mended. Its field may have changed for another. */
  public boolean mended() {
    return found.mended() && change.after() != null;
  }

  /** Returns a short note, or an empty one. It may quote the mail, so escape it for display. */
  public String detail() {
    return detail;
  }

  /** Returns the label of the charset that the bytes concerned were read in, if there is one. */
  public @Nullable String charset() {
    Charset charset = found.charset();
    return charset == null ? null : CharsetLabels.labelOf(charset);
  }

  /** Returns one line for people, whose form may change. */
  @Override
  public String toString() {
    return (part.isEmpty() ? "" : "part " + part + ": ")
        + (field().isEmpty() ? "" : field() + ": ")
        + code().id()
        + (detail.isEmpty() ? "" : " (" + detail + ")")
        + (mended() ? ", mended" : "");
  }

  private static String shorten(String text) {
    return text.length() <= MAX_DETAIL
        ? text
        : text.substring(0, text.offsetByCodePoints(MAX_DETAIL, -1)) + "\u2026";
  }
}
