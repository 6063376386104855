package dev.mailmend.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.util.Arrays;

/** A buffer that slides over a file, so that it can be searched as if it were all in memory. */
public final class SlidingBuffer implements Bytes {
  private static final int READ_SIZE = 1 << 18;
  private static final int LOOK_BACK = 1 << 15;

  private final Bytes file;
  private byte[] buffer = new byte[READ_SIZE];
  private long kept = Long.MAX_VALUE;

  /** How far the buffer reaches back for those bytes, with room for the search that ends them. */
  private int mostKept = READ_SIZE;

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

  /** Keeps up to so many bytes from there on in the buffer as it slides. */
  public void keep(long position, int count) {
    kept = position;
    mostKept = count + READ_SIZE;
  }

  /** Writes a range that is known to be there, straight from the buffer. */
  public void writeTo(OutputStream out, long start, long end) throws IOException {
    for (long position = start; position < end; ) {
      int index = cover(position, 1);
      int count = (int) Math.min(length - index, end - position);
      if (count == 0) {
        throw Bytes.shrank();
      }
      out.write(buffer, index, count);
      position += count;
    }
  }

  /** Slides until the buffer holds the range, as far as the file does, and answers its index. */
  private int cover(long position, int count) throws IOException {
    if (position < base || (position + count > base + length && !reachesEnd)) {
      slideTo(position);
    }
    return (int) Math.min(position - base, length);
  }

  /** Bytes that the buffer has already are moved, not read again. */
  private void slideTo(long position) throws IOException {
    long start = Math.max(0, position - LOOK_BACK);
    start = position - kept <= mostKept ? Math.min(start, kept) : start;
    int held = start < base ? 0 : (int) Math.max(0, base + length - start);
    int size = (int) (position - start) + READ_SIZE;
    byte[] old = buffer;
    if (size > old.length) {
      buffer = new byte[Math.min(2 * size, mostKept + READ_SIZE)];
    }
    if (old != buffer || start != base) {
      System.arraycopy(old, length - held, buffer, 0, held);
    }
    base = start;
    length = held;
    reachesEnd = false;
    length += file.readFully(base + held, buffer, held, size - held);
    reachesEnd = length < size;
  }
}
