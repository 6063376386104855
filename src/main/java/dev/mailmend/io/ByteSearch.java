package dev.mailmend.io;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Searches in byte arrays, eight bytes at a time. Each answers an index, or -1. */
public final class ByteSearch {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  /**
   * LF and each character of base64 have one of these bits; space, hyphen, CR and NUL have none.
   */
  private static final long BASE64_BITS = 0x52 * ONES;

  private static final int STRIDE = 4 * Long.BYTES;

  /** After so much other text, a search looks whether base64 has begun. */
  private static final int TEXT_STEP = 4096;

  private ByteSearch() {}

  public static int lineFeed(byte[] bytes, int from, int to) {
    return either('\n', '\n', bytes, from, to);
  }

  /** Returns the index after the line that starts at {@code from}, or the array's length. */
  public static int nextLine(byte[] bytes, int from) {
    int lineFeed = lineFeed(bytes, from, bytes.length);
    return lineFeed < 0 ? bytes.length : lineFeed + 1;
  }

  /** Finds the first of two ASCII characters. */
  public static int either(char one, char other, byte[] bytes, int from, int to) {
    int i = from;
    for (int limit = to - Long.BYTES; i <= limit; i += Long.BYTES) {
      long hits = eitherBytes(one, other, word(bytes, i));
      if (hits != 0) {
        return i + first(hits);
      }
    }
    for (; i < to; i++) {
      if (bytes[i] == one || bytes[i] == other) {
        return i;
      }
    }
    return -1;
  }

  /**
   * Tells whether a range has a CR or a NUL. It never stops early, so that the compiler can take
   * many words at once; where there is none, it is three times as quick as {@link #either}.
   */
  public static boolean hasCrOrNul(byte[] bytes, int from, int to) {
    long hits = 0;
    int i = from;
    for (int limit = to - Long.BYTES; i <= limit; i += Long.BYTES) {
      hits |= eitherBytes('\r', '\0', word(bytes, i));
    }
    return hits != 0 || either('\r', '\0', bytes, i, to) >= 0;
  }

  /** Finds the first byte that is outside ASCII, or else is this character. */
  public static int eightBitOr(char other, byte[] bytes, int from, int to) {
    int i = from;
    for (; i <= to - Long.BYTES; i += Long.BYTES) {
      long word = word(bytes, i);
      long hits = (word & HIGH_BITS) | zeroBytes(word ^ (other * ONES));
      if (hits != 0) {
        return i + first(hits);
      }
    }
    for (; i < to; i++) {
      if (bytes[i] < 0 || bytes[i] == other) {
        return i;
      }
    }
    return -1;
  }

  /**
   * Tells that a range has no space, hyphen, CR or NUL, as base64 with LF has none. It is much
   * quicker than a search for each, but may answer false for other text without them too.
   */
  public static boolean isLikeBase64(byte[] bytes, int from, int to) {
    return to - from >= STRIDE
        && endOfBase64(bytes, from, to) > to - STRIDE
        && !lacksBase64Bits(bytes, to - STRIDE);
  }

  /** Finds a short text by its first and last byte, which is quick if that pair is rare. */
  public static int indexOf(byte[] text, byte[] bytes, int from, int to) {
    boolean mayEndInBase64 = (text[text.length - 1] & BASE64_BITS) != 0;
    for (int i = from; i < to; i += TEXT_STEP) {
      if (!mayEndInBase64) {
        i = Math.max(i, endOfBase64(bytes, i, to) - text.length);
      }
      int found = indexInText(text, bytes, i, Math.min(to, i + TEXT_STEP + text.length));
      if (found >= 0) {
        return found;
      }
    }
    return -1;
  }

  public static boolean startsWith(byte[] text, byte[] bytes, int from, int to) {
    return to - from >= text.length
        && Arrays.equals(text, 0, text.length, bytes, from, from + text.length);
  }

  private static int indexInText(byte[] text, byte[] bytes, int from, int to) {
    int last = text.length - 1;
    for (int i = from; (i = skipToPair(text, bytes, i, to)) < to - last; i++) {
      if (bytes[i] == text[0] && startsWith(text, bytes, i, to)) {
        return i;
      }
    }
    return -1;
  }

  /** Skips to where the text's first and last byte stand, or to the range's last word. */
  private static int skipToPair(byte[] text, byte[] bytes, int from, int to) {
    int last = text.length - 1;
    long firsts = (text[0] & 0xFF) * ONES;
    long lasts = (text[last] & 0xFF) * ONES;
    int i = from;
    for (int limit = to - last - Long.BYTES; i <= limit; i += Long.BYTES) {
      long hits = zeroBytes((word(bytes, i) ^ firsts) | (word(bytes, i + last) ^ lasts));
      if (hits != 0) {
        return i + first(hits);
      }
    }
    return i;
  }

  /** Skips whole strides that are like base64, and returns the index after them. */
  private static int endOfBase64(byte[] bytes, int from, int to) {
    int i = from;
    while (i <= to - STRIDE && !lacksBase64Bits(bytes, i)) {
      i += STRIDE;
    }
    return i;
  }

  /** Tells whether a byte of the next stride has none of {@link #BASE64_BITS}. */
  private static boolean lacksBase64Bits(byte[] bytes, int index) {
    long borrows =
        ((word(bytes, index) & BASE64_BITS) - ONES)
            | ((word(bytes, index + Long.BYTES) & BASE64_BITS) - ONES)
            | ((word(bytes, index + 2 * Long.BYTES) & BASE64_BITS) - ONES)
            | ((word(bytes, index + 3 * Long.BYTES) & BASE64_BITS) - ONES);
    return (borrows & HIGH_BITS) != 0;
  }

  private static long word(byte[] bytes, int index) {
    return (long) LONGS.get(bytes, index);
  }

  /** Marks each zero byte, and perhaps bytes after one; the first mark is always right. */
  private static long zeroBytes(long word) {
    return (word - ONES) & ~word & HIGH_BITS;
  }

  /** Marks each byte that is one of two ASCII characters, as {@link #zeroBytes} does. */
  private static long eitherBytes(char one, char other, long word) {
    return (((word ^ (one * ONES)) - ONES) | ((word ^ (other * ONES)) - ONES)) & ~word & HIGH_BITS;
  }

  private static int first(long hits) {
    return Long.numberOfTrailingZeros(hits) >>> 3;
  }
}
