package dev.mailmend.store.imap;

import dev.mailmend.store.Content;
import dev.mailmend.store.TemporaryFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Collects a message in memory, and moves it to a temporary file if it grows large. */
final class Spool extends OutputStream {
  private final ByteArrayOutputStream memory = new ByteArrayOutputStream();
  private @Nullable TemporaryFile file;
  private long size;

  Spool() {}

  /** One that writes to this empty file from the start. */
  Spool(TemporaryFile file) {
    this.file = file;
  }

  /** Frees content that may lie in a temporary file. */
  static void release(@Nullable Content content) throws IOException {
    if (content instanceof TemporaryFile spooled) {
      spooled.close();
    }
  }

  @Override
  public void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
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

  long size() {
    return size;
  }

  /** Valid until the spool is closed. */
  Content content() {
    return file != null ? file : Content.of(memory.toByteArray());
  }

  @Override
  public void close() throws IOException {
    release(file);
  }
}
