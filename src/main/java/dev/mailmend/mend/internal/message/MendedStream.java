package dev.mailmend.mend.internal.message;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Presents the chunks of a {@link MessageWalker} as one stream. */
public final class MendedStream extends InputStream {
  private final MessageWalker walker;
  private final InputStream source;
  private final byte[] one = new byte[1];
  private OutputChunk chunk = new OutputChunk(FieldChange.NOTHING, 0, 0);
  private @Nullable IOException failure;

  public MendedStream(MessageWalker walker, InputStream source) {
    this.walker = walker;
    this.source = source;
  }

  @Override
  public int read() throws IOException {
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, into.length);
    return length == 0 || hasMore() ? chunk.moveTo(into, offset, length) : -1;
  }

  @Override
  public long transferTo(OutputStream out) throws IOException {
    long total = 0;
    while (hasMore()) {
      total += chunk.length();
      chunk.moveTo(out);
    }
    return total;
  }

  @Override
  public int available() {
    return chunk.length();
  }

  @Override
  public void close() throws IOException {
    source.close();
  }

  private boolean hasMore() throws IOException {
    while (chunk.length() == 0) {
      OutputChunk next = nextChunk();
      if (next == null) {
        return false;
      }
      chunk = next;
    }
    return true;
  }

  /** After a failure every read fails, since going on could silently skip bytes. */
  private @Nullable OutputChunk nextChunk() throws IOException {
    if (failure != null) {
      throw new IOException("an earlier read of the message failed", failure);
    }
    try {
      return walker.next();
    } catch (IOException e) {
      failure = e;
      throw e;
    }
  }
}
