package dev.mailmend.mend.internal.mime;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a message that are in memory: all of an array, or a sliding part of a stream. An
 * index stays valid until {@link #release}.
 */
final class MessageBuffer {
  private static final int READ_SIZE = 32 * 1024;
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int FORK_IN_MEMORY = 1 << 20;
  private static final long ONES = 0x0101010101010101L;
  private static final long TOPS = ONES << 7;

  private @Nullable InputStream source;
  private byte[] bytes;
  private int limit;
  private long released;

  /** A view of an array up to {@code limit}, which is neither copied nor written to. */
  MessageBuffer(byte[] bytes, int limit) {
    this.bytes = bytes;
    this.limit = limit;
  }

  MessageBuffer(InputStream source) {
    this(new byte[READ_SIZE], 0);
    this.source = source;
  }

  /** The array behind the indexes. Reading on may replace it with a longer one. */
  byte[] bytes() {
    return bytes;
  }

  /** The index after the last byte that has been read. */
  int limit() {
    return limit;
  }

  /** The position in the whole message of the byte at an index. */
  long offsetOf(int index) {
    return released + index;
  }

  /** Reads until the byte at the index is in view, and tells whether the message has one. */
  boolean has(int index) throws IOException {
    return index < limit || readTo(index);
  }

  /** The unsigned byte at the index, or -1 past the end of the message. */
  int at(int index) throws IOException {
    return has(index) ? bytes[index] & 0xff : -1;
  }

  /** Reads up to an index, and returns it, or the end of the message if that comes first. */
  int reach(int end) throws IOException {
    return has(end - 1) ? end : limit;
  }

  /** Whether two hyphens stand at the index, as at the start of a delimiter line. */
  boolean hasHyphens(int index) throws IOException {
    return at(index) == '-' && at(index + 1) == '-';
  }

  /** Whether the bytes at the index are those of this Latin-1 text. */
  boolean startsWith(int index, String text) throws IOException {
    for (int i = 0; i < text.length(); i++) {
      if (at(index + i) != text.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns a buffer in which to read on from an index, while this one stays where it is. That is
   * this one itself if the rest of the message is in memory, and else one that starts at the index.
   */
  MessageBuffer fork(int index) throws IOException {
    has(index + FORK_IN_MEMORY);
    if (source == null) {
      return this;
    }
    ReplayedStream replayed = source instanceof ReplayedStream r ? r : new ReplayedStream(source);
    source = replayed;
    InputStream inMemory = new ByteArrayInputStream(bytes, index, limit - index);
    return new MessageBuffer(new SequenceInputStream(inMemory, replayed.ahead()));
  }

  /** Allows the bytes before an index to be dropped, and returns that index's new value. */
  int release(int index) {
    // Compact only when that drops more bytes than it moves, which keeps the work linear.
    if (isFixed() || index < limit - index) {
      return index;
    }
    System.arraycopy(bytes, index, bytes, 0, limit - index);
    limit -= index;
    released += index;
    return 0;
  }

  /** At the end of what has been read, skips what a {@link Skimmable} allows. */
  void skim(int index) throws IOException {
    if (index == limit && source instanceof Skimmable skimmable) {
      released += skimmable.skim();
    }
  }

  /** The index after the next {@code newline}, else the end of the message; at most {@code max}. */
  int endOfLine(byte newline, int from, int max) throws IOException {
    int i = from;
    while ((i = endOfOrdinary(i, max)) < max && has(i)) {
      if (bytes[i++] == newline) {
        break;
      }
    }
    return i;
  }

  /** The first index whose byte is a question mark or not printable ASCII; at most {@code max}. */
  int endOfOrdinary(int from, int max) throws IOException {
    int i = from;
    for (int last = Math.min(limit, max) - Long.BYTES; i <= last; i += Long.BYTES) {
      long word = (long) WORDS.get(bytes, i);
      // The top bit is set for: 8-bit, DEL, a control, a question mark.
      long hits =
          (word | (word + ONES) | (word - ' ' * ONES) | ((word ^ ('?' * ONES)) - ONES)) & TOPS;
      if (hits != 0) {
        return i + (Long.numberOfTrailingZeros(hits) >>> 3);
      }
    }
    while (i < max && has(i) && bytes[i] >= ' ' && bytes[i] <= '~' && bytes[i] != '?') {
      i++;
    }
    return i;
  }

  /** The first index whose byte is a colon or not printable; at most {@code max}. */
  int endOfName(int from, int max) throws IOException {
    int i = from;
    while (i < max && has(i)) {
      byte[] view = bytes;
      for (int end = Math.min(limit, max); i < end; i++) {
        if (view[i] <= ' ' || view[i] == ':' || view[i] > '~') {
          return i;
        }
      }
    }
    return i;
  }

  /** The first hyphen after {@code from} and before {@code to} that starts a line, or -1. */
  int findHyphenLine(byte newline, int from, int to) {
    long newlines = newline * ONES;
    int i = endOfHyphenFree(from, to);
    for (; i < to - Long.BYTES; i += Long.BYTES) {
      long first = (long) WORDS.get(bytes, i) ^ newlines;
      long second = (long) WORDS.get(bytes, i + 1) ^ ('-' * ONES);
      if (zeroBytes(first | second) != 0) {
        break;
      }
    }
    for (; i < to - 1; i++) {
      if (bytes[i] == newline && bytes[i + 1] == '-') {
        return i + 1;
      }
    }
    return -1;
  }

  /** Skips bytes that no hyphen follows, as in base64, which is quicker than looking for lines. */
  private int endOfHyphenFree(int from, int to) {
    int i = from;
    while (i < to - 2 * Long.BYTES
        && (zeroBytes((long) WORDS.get(bytes, i + 1) ^ ('-' * ONES))
                | zeroBytes((long) WORDS.get(bytes, i + 1 + Long.BYTES) ^ ('-' * ONES)))
            == 0) {
      i += 2 * Long.BYTES;
    }
    return i;
  }

  /** Sets the top bit of the lowest zero byte, and of no byte below it. */
  private static long zeroBytes(long word) {
    return (word - ONES) & ~word & TOPS;
  }

  /** Tells whether the bytes will never move again, as with an array or an exhausted stream. */
  boolean isFixed() {
    return source == null;
  }

  private boolean readTo(int index) throws IOException {
    while (index >= limit) {
      if (!read()) {
        return false;
      }
    }
    return true;
  }

  private boolean read() throws IOException {
    if (source == null) {
      return false;
    }
    if (limit == bytes.length) {
      bytes = Arrays.copyOf(bytes, limit + limit / 2);
    }
    int count = source.read(bytes, limit, Math.min(READ_SIZE, bytes.length - limit));
    if (count < 0) {
      source = null;
      return false;
    }
    limit += count;
    return true;
  }
}
