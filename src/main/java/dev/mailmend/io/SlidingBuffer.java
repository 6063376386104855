package dev.mailmend.io;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A buffer that slides over a file, so that it can be searched as if it were all in memory. */
public final class SlidingBuffer implements Bytes {
  private static final int SIZE = 1 << 18;
  private static final int LOOK_BACK = 1 << 15;

  private final Bytes file;
  private final byte[] buffer = new byte[SIZE];
  private long base;
  private int length;
  private boolean reachesEnd;

  public SlidingBuffer(Bytes file) {
    this.file = file;
  }

  /** The offset of the first byte from there on that is not zero, or of the file's end. */
  public static long firstNonZero(FileChannel channel, long from) throws IOException {
    SlidingBuffer window = new SlidingBuffer(Bytes.of(channel, channel.size()));
    long position = from;
    while (window.at(position) == 0) {
      position++;
    }
    return position;
  }

  /** The byte there, or -1 past the end. */
  public int at(long position) throws IOException {
    int index = cover(position, 1);
    return index < length ? buffer[index] & 0xFF : -1;
  }

  /** So many bytes from there on, or as many as there are. */
  public byte[] peek(long position, int count) throws IOException {
    int index = cover(position, count);
    return index >= length
        ? new byte[0]
        : Arrays.copyOfRange(buffer, index, Math.min(length, index + count));
  }

  /** The line that starts there with its line end, cut after so many bytes. */
  public byte[] line(long position, int limit) throws IOException {
    int index = cover(position, limit);
    int lineFeed = ByteSearch.lineFeed(buffer, index, Math.min(length, index + limit));
    return peek(position, lineFeed < 0 ? limit : lineFeed + 1 - index);
  }

  /** Where the text is next, or the size of the file if nowhere. */
  public long find(byte[] text, long from) throws IOException {
    return find(text, from, Long.MAX_VALUE);
  }

  /** The same, but it answers the limit if the text does not start before that. */
  public long find(byte[] text, long from, long limit) throws IOException {
    for (long position = from; position < limit; position = base + length - (text.length - 1)) {
      int start = cover(position, text.length);
      int end = (int) Math.min(length, Math.min(limit - base, length) + text.length);
      int index = ByteSearch.indexOf(text, buffer, start, end);
      if (index >= 0 || reachesEnd) {
        return Math.min(limit, base + (index >= 0 ? index : length));
      }
    }
    return limit;
  }

  @Override
  public int read(long position, byte[] into, int offset, int count) throws IOException {
    if (position < base || position >= base + length) {
      return file.read(position, into, offset, count);
    }
    int held = (int) Math.min(count, base + length - position);
    System.arraycopy(buffer, (int) (position - base), into, offset, held);
    return held;
  }

  @Override
  public @Nullable StreamOpener lasting(long start, long end) throws IOException {
    return file.lasting(start, end);
  }

  /** Slides until the buffer holds the range, as far as the file does, and answers its index. */
  private int cover(long position, int count) throws IOException {
    if (position < base || (position + count > base + length && !reachesEnd)) {
      base = Math.max(0, position - LOOK_BACK);
      length = file.readFully(base, buffer, 0, SIZE);
      reachesEnd = length < SIZE;
    }
    return (int) Math.min(position - base, length);
  }
}
