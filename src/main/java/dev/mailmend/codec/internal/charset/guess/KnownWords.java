package dev.mailmend.codec.internal.charset.guess;

import java.nio.ByteBuffer;

/**
 * The short words of a language that are not ASCII, as a Bloom filter. Letter statistics cannot
 * tell a word of three letters from chance. train.py must hash as this class does.
 */
final class KnownWords {
  private static final int SHORTEST = 2;
  private static final int LONGEST = 7;
  private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

  /** Each word sets four bits in one block. */
  private final long[] blocks;

  /** Reads the number of blocks, and the blocks. */
  KnownWords(ByteBuffer in) {
    blocks = new long[in.getChar()];
    in.asLongBuffer().get(blocks);
  }

  /** Tells whether a word is known. About one in thirty of the others passes too. */
  boolean contain(char[] letters, int from, int to) {
    if (to - from < SHORTEST || to - from > LONGEST) {
      return false;
    }
    long hash = 0;
    int all = 0;
    for (int i = from; i < to; i++) {
      hash = (hash + letters[i]) * MULTIPLIER;
      hash ^= hash >>> 32;
      all |= letters[i];
    }
    long bits = 1L << hash | 1L << (hash >>> 6) | 1L << (hash >>> 12) | 1L << (hash >>> 18);
    return all >= 0x80 && (blocks[(int) (((hash >>> 32) * blocks.length) >>> 32)] & bits) == bits;
  }
}
