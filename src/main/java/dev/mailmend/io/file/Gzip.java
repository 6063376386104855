package dev.mailmend.io.file;

import dev.mailmend.io.BulkInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** Reads gzip data to its very end. */
public final class Gzip {
  /** A good size for the buffers of gzip streams. */
  public static final int BUFFER = 1 << 16;

  private Gzip() {}

  /** Closing the result leaves the packed stream open. */
  public static InputStream unpack(InputStream packed) throws IOException {
    InputStream eager =
        new BulkInputStream() {
          @Override
          protected int readSome(byte[] into, int offset, int length) throws IOException {
            return packed.read(into, offset, length);
          }

          /** Java 17 looks for a further gzip member only if bytes are "available". */
          @Override
          public int available() {
            return 1;
          }
        };
    return new GZIPInputStream(eager, BUFFER);
  }

  /** Writes what the filler gives as one member, and leaves the stream open. */
  public static void pack(Staging.Filler filler, OutputStream out) throws IOException {
    GZIPOutputStream member = new GZIPOutputStream(out, BUFFER);
    filler.writeTo(member);
    member.finish();
  }
}
