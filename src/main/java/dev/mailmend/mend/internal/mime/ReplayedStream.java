package dev.mailmend.mend.internal.mime;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * A stream that can be read ahead of its position by any distance. What was read ahead waits in a
 * temporary file, which is open only until it has been read again.
 */
final class ReplayedStream extends InputStream {
  private final InputStream source;
  private @Nullable FileChannel waiting;
  private long position;

  ReplayedStream(InputStream source) {
    this.source = source;
  }

  /** Returns the bytes from the position on. It is valid until this stream is read again. */
  InputStream ahead() {
    return new InputStream() {
      private long at = position;

      @Override
      public int read() throws IOException {
        return readOne(this);
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        FileChannel file = file();
        int count = file.read(ByteBuffer.wrap(into, offset, length), at);
        if (count < 0 && (count = source.read(into, offset, length)) > 0) {
          for (ByteBuffer fresh = ByteBuffer.wrap(into, offset, count); fresh.hasRemaining(); ) {
            file.write(fresh);
          }
        }
        at += Math.max(0, count);
        return count;
      }
    };
  }

  @Override
  public int read() throws IOException {
    return readOne(this);
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (waiting != null) {
      int count = waiting.read(ByteBuffer.wrap(into, offset, length), position);
      if (count >= 0) {
        position += count;
        return count;
      }
      waiting.close();
      waiting = null;
      position = 0;
    }
    return source.read(into, offset, length);
  }

  private FileChannel file() throws IOException {
    if (waiting == null) {
      waiting =
          FileChannel.open(
              Files.createTempFile("mailmend", ".body"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    return waiting;
  }

  private static int readOne(InputStream in) throws IOException {
    byte[] one = new byte[1];
    return in.read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }
}
