package dev.mailmend.io.container;

import dev.mailmend.io.BulkInputStream;
import dev.mailmend.io.Bytes;
import java.io.EOFException;
import java.io.IOException;

/** A range of a container, which may have been cut off before the range ends. */
final class MemberStream extends BulkInputStream {
  private final Bytes container;
  private long position;
  private long left;

  MemberStream(Bytes container, long start, long length) {
    this.container = container;
    this.position = start;
    this.left = length;
  }

  long position() {
    return position;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    if (left <= 0) {
      return -1;
    }
    int count =
        position < 0 ? -1 : container.read(position, into, offset, (int) Math.min(length, left));
    if (count < 0) {
      throw new EOFException("it is cut off");
    }
    return (int) skip(count);
  }

  @Override
  public long skip(long count) {
    long skipped = Math.max(0, Math.min(count, left));
    position += skipped;
    left -= skipped;
    return skipped;
  }
}
