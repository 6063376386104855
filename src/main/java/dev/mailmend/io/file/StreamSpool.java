package dev.mailmend.io.file;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.StreamOpener;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * A stream, such as unpacked gzip, that can be read at any position. It is read as far as needed
 * into a nameless temporary file, which keeps only what has not been released.
 */
public final class StreamSpool implements Bytes, Closeable {
  private static final int KEEP = 1 << 20;
  private static final int COMPACT_AFTER = 16 << 20;

  private final StreamOpener opener;
  private final FileChannel spool;
  private final byte[] chunk = new byte[Gzip.BUFFER];
  private @Nullable InputStream unpacked;
  private long base;
  private long end;
  private boolean finished;
  private @Nullable String damage;

  public StreamSpool(StreamOpener opener) throws IOException {
    this.opener = opener;
    this.spool = Durable.nameless();
  }

  @Override
  public int read(long position, byte[] into, int offset, int length) throws IOException {
    while (position >= end && !finished) {
      unpackMore();
    }
    return Bytes.of(spool, end - base).read(position - base, into, offset, length);
  }

  /** Nothing far before this position will be read again. */
  public void release(long position) throws IOException {
    long start = position - KEEP;
    if (start - base > Math.max(COMPACT_AFTER, end - start)) {
      try (InputStream kept = stream(start, end)) {
        spool.position(0);
        kept.transferTo(Channels.newOutputStream(spool));
      }
      base = start;
    }
  }

  /** Why the stream ended early, if it did. */
  public @Nullable String damage() {
    return damage;
  }

  @Override
  public void close() throws IOException {
    try (spool) {
      if (unpacked != null) {
        unpacked.close();
      }
    }
  }

  private void unpackMore() throws IOException {
    int count = -1;
    try {
      if (unpacked == null) {
        unpacked = opener.open();
      }
      count = unpacked.read(chunk);
    } catch (ZipException | EOFException e) {
      damage = "its packed data is damaged or cut off (" + DiskErrors.reason(e) + ")";
    } catch (CharacterCodingException e) {
      damage = "its UTF-16 is damaged or cut off, after " + end + " bytes of text";
    }
    finished = count < 0;
    if (!finished) {
      Channels.newOutputStream(spool.position(end - base)).write(chunk, 0, count);
      end += count;
    }
  }
}
