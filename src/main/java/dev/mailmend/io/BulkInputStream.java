package dev.mailmend.io;

import java.io.IOException;
import java.io.InputStream;

/** A stream that need only say how to read many bytes at once. */
public abstract class BulkInputStream extends InputStream {
  /** Reads at least one byte of the one or more asked for, or answers -1 at the end. */
  protected abstract int readSome(byte[] into, int offset, int length) throws IOException;

  @Override
  public final int read(byte[] into, int offset, int length) throws IOException {
    return length == 0 ? 0 : readSome(into, offset, length);
  }

  @Override
  public final int read() throws IOException {
    byte[] one = new byte[1];
    return readSome(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }
}
