package dev.mailmend.store.imap.protocol;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.store.Content;
import dev.mailmend.store.TemporaryFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Collects a message in memory, and moves it to a temporary file if it grows large. */
public final class LiteralSpool extends BulkOutputStream {
  private final ByteArrayOutputStream memory = new ByteArrayOutputStream();
  private @Nullable TemporaryFile file;
  private long size;

  /** Frees content that may lie in a temporary file. */
  public static void release(@Nullable Content content) throws IOException {
    if (content instanceof TemporaryFile spooled) {
      spooled.close();
    }
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    if (file == null && size + length > Content.MEMORY_LIMIT) {
      file = new TemporaryFile();
      file.append(ByteBuffer.wrap(memory.toByteArray()));
    }
    if (file == null) {
      memory.write(bytes, offset, length);
    } else {
      file.append(ByteBuffer.wrap(bytes, offset, length));
    }
    size += length;
  }

  public long size() {
    return size;
  }

  /** Returns the message, which stays valid until the spool is closed. */
  public Content content() {
    return file != null ? file : Content.of(memory.toByteArray());
  }

  @Override
  public void close() throws IOException {
    release(file);
  }
}
