package dev.mailmend.gateway;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.store.Content;
import dev.mailmend.store.TemporaryFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Holds one message from its arrival to its delivery. A large one spills to a temporary file.
 *
 * <p>Writing never throws, since the rest of the message must be read before the client is told.
 */
final class DataSpool extends BulkOutputStream {
  /** Small, since every connection may hold this much, and its mended copy, at once. */
  private static final int MEMORY_LIMIT = 128 << 10;

  private final long limit;
  private byte[] buffer = new byte[8192];
  private int buffered;
  private long size;
  private @Nullable TemporaryFile file;
  private @Nullable IOException failure;

  /** Bytes past the limit are only counted. */
  DataSpool(long limit) {
    this.limit = limit;
  }

  long size() {
    return size;
  }

  boolean overflowed() {
    return size > limit;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    size += length;
    if (overflowed() || failure != null) {
      return;
    }
    try {
      if (buffered + length > MEMORY_LIMIT) {
        spill();
      }
    } catch (IOException e) {
      failure = e;
      return;
    }
    if (buffered + length > buffer.length) {
      buffer = Arrays.copyOf(buffer, Math.max(buffered + length, 2 * buffer.length));
    }
    System.arraycopy(bytes, offset, buffer, buffered, length);
    buffered += length;
  }

  /** What was written. It is valid until the spool is closed. */
  Content content() throws IOException {
    if (failure != null) {
      throw failure;
    }
    if (file != null) {
      return spill();
    }
    buffer = Arrays.copyOf(buffer, buffered);
    return Content.of(buffer);
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }

  private TemporaryFile spill() throws IOException {
    if (file == null) {
      file = new TemporaryFile();
    }
    file.append(ByteBuffer.wrap(buffer, 0, buffered));
    buffered = 0;
    return file;
  }
}
