package dev.mailmend.io;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Bytes that can be read at any position. */
@FunctionalInterface
public interface Bytes {
  /** Reads at least one byte, or answers -1 at the end. */
  int read(long position, byte[] into, int offset, int length) throws IOException;

  /** Reads {@code length} bytes, or as many as there are, and answers their number. */
  default int readFully(long position, byte[] into, int offset, int length) throws IOException {
    int done = 0;
    while (done < length) {
      int count = read(position + done, into, offset + done, length - done);
      if (count < 0) {
        break;
      }
      done += count;
    }
    return done;
  }

  /** A copy of a range that is known to be there. */
  default byte[] copy(long start, long end) throws IOException {
    byte[] bytes = new byte[Math.toIntExact(end - start)];
    if (readFully(start, bytes, 0, bytes.length) < bytes.length) {
      throw shrank();
    }
    return bytes;
  }

  /** A range that is known to be there. Closing the stream leaves these bytes open. */
  default InputStream stream(long start, long end) {
    return new BulkInputStream() {
      private long position = start;

      @Override
      protected int readSome(byte[] into, int offset, int length) throws IOException {
        if (position == end) {
          return -1;
        }
        int count = Bytes.this.read(position, into, offset, (int) Math.min(length, end - position));
        if (count < 0) {
          throw shrank();
        }
        position += count;
        return count;
      }

      @Override
      public long skip(long count) {
        long skipped = Math.max(0, Math.min(count, end - position));
        position += skipped;
        return skipped;
      }
    };
  }

  /** The first {@code size} bytes of a file. */
  static Bytes of(FileChannel file, long size) {
    // The JDK keeps a native buffer as large as the largest read of each thread.
    int largestRead = 1 << 20;
    return (position, into, offset, length) -> {
      int count = (int) Math.min(Math.min(length, largestRead), size - position);
      return position >= size ? -1 : file.read(ByteBuffer.wrap(into, offset, count), position);
    };
  }

  /** The failure for bytes that were known to be there, and are not. */
  static EOFException shrank() {
    return new EOFException("the file became shorter while it was being read");
  }
}
