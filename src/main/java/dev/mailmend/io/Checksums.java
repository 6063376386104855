package dev.mailmend.io;

import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/** The length and two different CRCs of the bytes written, which the processor works out itself. */
public final class Checksums extends BulkOutputStream {
  private final CRC32C castagnoli = new CRC32C();
  private final CRC32 ieee = new CRC32();
  private long length;

  @Override
  public void write(byte[] bytes, int offset, int count) {
    castagnoli.update(bytes, offset, count);
    ieee.update(bytes, offset, count);
    length += count;
  }

  public long length() {
    return length;
  }

  /** Returns the CRC-32C in the upper half, and the CRC-32 in the lower. */
  public long value() {
    return castagnoli.getValue() << 32 | ieee.getValue();
  }
}
