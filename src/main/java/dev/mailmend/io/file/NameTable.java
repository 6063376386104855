package dev.mailmend.io.file;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A number for each of any number of names, in flat memory: a hash table of 96-bit fingerprints
 * that moves to a nameless temporary file when it grows large.
 */
public final class NameTable implements Closeable {
  private static final int SLOT = 16;
  private static final int BLOCK = 64 * SLOT;
  private static final int FIRST_BITS = 8;
  private static final int MEMORY_BITS = 18;

  private final long seed = ThreadLocalRandom.current().nextLong();
  private Slots slots;
  private long size;

  public NameTable() throws IOException {
    slots = new Slots(FIRST_BITS);
  }

  /** The name's number, which is 0 until one is put. */
  public int get(String name) throws IOException {
    slots.seek(high(name), low(name));
    return slots.number();
  }

  /** Sets the name's number, which must not be 0. */
  public void put(String name, int number) throws IOException {
    if (slots.put(high(name), low(name), number) && ++size > 3L << (slots.bits - 2)) {
      try (Slots old = slots) {
        slots = new Slots(old.bits + 1);
        old.copyTo(slots);
      }
    }
  }

  @Override
  public void close() throws IOException {
    slots.close();
  }

  private long high(String name) {
    return hash(name, seed, 0x9E3779B97F4A7C15L);
  }

  private int low(String name) {
    return (int) hash(name, ~seed, 0xD6E8FEB86659FD93L);
  }

  private static long hash(String name, long start, long factor) {
    long hash = start;
    for (int i = 0; i < name.length(); i++) {
      hash = (hash ^ name.charAt(i)) * factor;
      hash ^= hash >>> 32;
    }
    return hash * factor;
  }

  /** The table's array, with a cursor on the slot that was read last. */
  private static final class Slots implements Closeable {
    final int bits;
    private final @Nullable FileChannel file;

    /** All slots, or the block around the cursor if they are in a file. */
    private final ByteBuffer bytes;

    private long blockStart;
    private boolean changed;
    private int offset;

    Slots(int bits) throws IOException {
      this.bits = bits;
      boolean large = bits > MEMORY_BITS;
      this.file = large ? Durable.nameless() : null;
      this.bytes = large ? ByteBuffer.allocateDirect(BLOCK) : ByteBuffer.allocate(SLOT << bits);
    }

    int number() {
      return bytes.getInt(offset + 12);
    }

    /** Moves to the slot of this fingerprint, or to the free one that it would take. */
    void seek(long high, int low) throws IOException {
      for (long index = high >>> (64 - bits); ; index = (index + 1) & ((1L << bits) - 1)) {
        load(index);
        if (number() == 0 || (bytes.getLong(offset) == high && bytes.getInt(offset + 8) == low)) {
          return;
        }
      }
    }

    /** Answers whether the fingerprint is new. */
    boolean put(long high, int low, int number) throws IOException {
      seek(high, low);
      boolean fresh = number() == 0;
      bytes.putLong(offset, high).putInt(offset + 8, low).putInt(offset + 12, number);
      changed = true;
      return fresh;
    }

    void copyTo(Slots other) throws IOException {
      for (long index = 0; index < 1L << bits; index++) {
        load(index);
        if (number() != 0) {
          other.put(bytes.getLong(offset), bytes.getInt(offset + 8), number());
        }
      }
    }

    @Override
    public void close() throws IOException {
      if (file != null) {
        file.close();
      }
    }

    private void load(long index) throws IOException {
      offset = (int) (index * SLOT % bytes.capacity());
      long start = index * SLOT - offset;
      if (file == null || start == blockStart) {
        return;
      }
      for (bytes.clear(); changed && bytes.hasRemaining(); ) {
        file.write(bytes, blockStart + bytes.position());
      }
      changed = false;
      blockStart = start;
      for (bytes.clear(); bytes.hasRemaining(); ) {
        if (file.read(bytes, start + bytes.position()) < 0) {
          bytes.put(new byte[bytes.remaining()]);
        }
      }
    }
  }
}
