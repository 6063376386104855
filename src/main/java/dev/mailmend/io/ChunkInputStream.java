package dev.mailmend.io;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A stream whose bytes are worked out a chunk at a time. */
public abstract class ChunkInputStream extends BulkInputStream {
  /** A good amount of input to turn into one chunk. */
  protected static final int CHUNK = 1 << 16;

  private final Closeable input;
  private ByteBuffer chunk = ByteBuffer.allocate(0);

  protected ChunkInputStream(Closeable input) {
    this.input = input;
  }

  /** The next bytes, which may be none, or null at the end. */
  protected abstract byte @Nullable [] nextChunk() throws IOException;

  @Override
  protected final int readSome(byte[] into, int offset, int length) throws IOException {
    while (!chunk.hasRemaining()) {
      byte[] next = nextChunk();
      if (next == null) {
        return -1;
      }
      chunk = ByteBuffer.wrap(next);
    }
    int count = Math.min(length, chunk.remaining());
    chunk.get(into, offset, count);
    return count;
  }

  @Override
  public final void close() throws IOException {
    input.close();
  }
}
