package dev.mailmend.io.file;

import dev.mailmend.io.BulkInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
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
    return new Unpacking(new Packed(packed));
  }

  /** Writes what the filler gives as one member, and leaves the stream open. */
  public static void pack(Staging.Filler filler, OutputStream out) throws IOException {
    GZIPOutputStream member = new GZIPOutputStream(out, BUFFER);
    filler.writeTo(member);
    member.finish();
  }

  /** The packed data, with a count of how much was taken. */
  private static final class Packed extends BulkInputStream {
    private final InputStream in;
    long taken;

    /** Where the data ends so far, without the zeros or line ends that some programs add. */
    long unpaddedEnd;

    Packed(InputStream in) {
      this.in = in;
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
      int count = in.read(into, offset, length);
      int kept = count;
      while (kept > 0 && "\0\r\n".indexOf(into[offset + kept - 1]) >= 0) {
        kept--;
      }
      unpaddedEnd = kept > 0 ? taken + kept : unpaddedEnd;
      taken += Math.max(0, count);
      return count;
    }

    /** Java 17 looks for a further gzip member only if bytes are "available". */
    @Override
    public int available() {
      return 1;
    }
  }

  private static final class Unpacking extends GZIPInputStream {
    private static final int TRAILER = 8;

    private final Packed packed;
    private long buffered;
    private long unpacked;

    Unpacking(Packed packed) throws IOException {
      super(packed, BUFFER);
      this.packed = packed;
    }

    @Override
    protected void fill() throws IOException {
      super.fill();
      buffered = packed.taken;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = super.read(into, offset, length);
      unpacked += Math.max(0, count);
      if (count < 0) {
        requireEnd();
      } else if (Expansion.isExcessive(unpacked, packed.taken)) {
        throw new ZipException(Expansion.EXCESSIVE);
      }
      return count;
    }

    /** Java takes a member with a damaged header for the end, and drops all that follows. */
    private void requireEnd() throws IOException {
      long end = buffered - inf.getRemaining() + TRAILER;
      while (packed.unpaddedEnd <= end) {
        if (packed.read(buf) < 0) {
          return;
        }
      }
      throw new ZipException("what follows byte " + end + " is no gzip data");
    }
  }
}
