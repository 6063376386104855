package dev.mailmend.io.file;

import dev.mailmend.io.BulkInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipException;

/** Reads gzip data to its very end. */
public final class Gzip {
  /** A good size for the buffers of gzip streams. */
  public static final int BUFFER = 1 << 16;

  private Gzip() {}

  /** Closing the result leaves the packed stream open. */
  public static InputStream unpack(InputStream packed) throws IOException {
    AtomicLong taken = new AtomicLong();
    InputStream eager =
        new BulkInputStream() {
          @Override
          protected int readSome(byte[] into, int offset, int length) throws IOException {
            int count = packed.read(into, offset, length);
            taken.addAndGet(Math.max(0, count));
            return count;
          }

          /** Java 17 looks for a further gzip member only if bytes are "available". */
          @Override
          public int available() {
            return 1;
          }
        };
    return new GZIPInputStream(eager, BUFFER) {
      private long unpacked;

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count = super.read(into, offset, length);
        unpacked += Math.max(0, count);
        if (Expansion.isExcessive(unpacked, taken.get())) {
          throw new ZipException(Expansion.EXCESSIVE);
        }
        return count;
      }
    };
  }

  /** Writes what the filler gives as one member, and leaves the stream open. */
  public static void pack(Staging.Filler filler, OutputStream out) throws IOException {
    GZIPOutputStream member = new GZIPOutputStream(out, BUFFER);
    filler.writeTo(member);
    member.finish();
  }
}
