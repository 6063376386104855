package dev.mailmend.io.container;

import dev.mailmend.io.BulkInputStream;
import dev.mailmend.io.Failures;
import dev.mailmend.io.container.ContainerMember.Extent;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.CRC32;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.deflate64.Deflate64CompressorInputStream;
import org.jspecify.annotations.Nullable;

/** Unpacks a member of a zip, and holds it to the size and the checksum that the zip states. */
final class ZipMemberStream extends BulkInputStream {
  static final int STORED = 0;
  static final int DEFLATED = 8;

  /** Windows Explorer packs large files so. */
  private static final int DEFLATED_64 = 9;

  private static final int BZIP2 = 12;
  private static final int BUFFER = 1 << 16;

  private final Extent extent;
  private final InputStream unpacked;
  private final CRC32 checksum = new CRC32();
  private @Nullable Inflater inflater;
  private long size;

  ZipMemberStream(InputStream packed, Extent extent) throws IOException {
    this.extent = extent;
    int buffer = (int) Math.min(BUFFER, extent.packedSize() + 1);
    try {
      unpacked =
          switch (extent.method()) {
            case DEFLATED -> {
              inflater = new Inflater(true);
              yield new InflaterInputStream(packed, inflater, buffer);
            }
            case DEFLATED_64 -> new Deflate64CompressorInputStream(new BufferedInputStream(packed));
            case BZIP2 -> new BZip2CompressorInputStream(new BufferedInputStream(packed));
            default -> packed;
          };
    } catch (IOException | RuntimeException e) {
      throw new ZipException(Failures.describe(e));
    }
  }

  static boolean knows(int method) {
    return method == STORED || method == DEFLATED || method == DEFLATED_64 || method == BZIP2;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    int count;
    try {
      count = extent.packedSize() == 0 ? -1 : unpacked.read(into, offset, length);
    } catch (IOException | RuntimeException e) {
      throw new ZipException(Failures.describe(e));
    }
    if (count > 0) {
      size += count;
      checksum.update(into, offset, count);
    }
    if (size > extent.size() || (count < 0 && size < extent.size())) {
      throw new ZipException("its size is not what the zip says");
    } else if (count < 0 && (int) checksum.getValue() != extent.checksum()) {
      throw new ZipException("its checksum is wrong, so any part of it may be altered");
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    unpacked.close();
    if (inflater != null) {
      inflater.end();
    }
  }
}
