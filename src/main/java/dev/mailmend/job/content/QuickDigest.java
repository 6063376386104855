package dev.mailmend.job.content;

import dev.mailmend.io.BulkOutputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/**
 * The SHA-256 of a message's first kilobyte, its length, and two different CRCs of all of it. The
 * processor works those out some ten times as fast as a SHA-256 of the whole.
 *
 * <p>Messages that start alike and are equally long collide by a chance of one in 2^64. A sender
 * could make the CRCs agree on purpose, but not the start, where servers put their Received fields.
 */
final class QuickDigest extends BulkOutputStream {
  private static final int START = 1024;

  private final MessageDigest digest = Digests.sha256();
  private final CRC32C castagnoli = new CRC32C();
  private final CRC32 ieee = new CRC32();
  private long length;

  @Override
  public void write(byte[] bytes, int offset, int count) {
    if (length < START) {
      digest.update(bytes, offset, (int) Math.min(count, START - length));
    }
    castagnoli.update(bytes, offset, count);
    ieee.update(bytes, offset, count);
    length += count;
  }

  byte[] digest() {
    ByteBuffer sums = ByteBuffer.allocate(Long.BYTES + 2 * Integer.BYTES);
    sums.putLong(length).putInt((int) castagnoli.getValue()).putInt((int) ieee.getValue());
    return digest.digest(sums.array());
  }
}
