package dev.mailmend.mend.internal.message;

import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.internal.field.HeldFields;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A part of a mended message: a range of the original's array, or a new field. It shrinks as it is
 * read.
 */
final class OutputChunk {

  private final byte[] original;
  private final @Nullable FieldBytes field;
  private int from;
  private int to;

  OutputChunk(byte[] original, int from, int to) {
    this.original = original;
    this.field = null;
    this.from = from;
    this.to = to;
  }

  OutputChunk(FieldBytes field) {
    this.original = FieldChange.NOTHING;
    this.field = field;
    this.to = field.length();
  }

  int length() {
    return to - from;
  }

  /** Takes in a chunk that follows this one in the same array, and tells whether it does. */
  boolean join(OutputChunk next) {
    boolean follows =
        field == null && next.field == null && next.original == original && next.from == to;
    to = follows ? next.to : to;
    return follows;
  }

  /** Copies up to {@code length} bytes off its front, and returns how many. */
  int moveTo(byte[] into, int offset, int length) {
    int count = Math.min(length, length());
    if (field == null) {
      System.arraycopy(original, from, into, offset, count);
    } else {
      field.copyTo(from, into, offset, count);
    }
    from += count;
    return count;
  }

  /** Writes all that is left of it. */
  void moveTo(OutputStream out) throws IOException {
    if (field == null) {
      out.write(original, from, length());
    } else {
      HeldFields.write(field, from, out);
    }
    from = to;
  }
}
