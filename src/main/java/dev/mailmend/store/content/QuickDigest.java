package dev.mailmend.store.content;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.Checksums;
import java.nio.ByteBuffer;
import java.security.MessageDigest;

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
  private final Checksums sums = new Checksums();

  @Override
  public void write(byte[] bytes, int offset, int count) {
    if (sums.length() < START) {
      digest.update(bytes, offset, (int) Math.min(count, START - sums.length()));
    }
    sums.write(bytes, offset, count);
  }

  byte[] digest() {
    return digest.digest(
        ByteBuffer.allocate(2 * Long.BYTES).putLong(sums.length()).putLong(sums.value()).array());
  }
}
