package dev.mailmend.io;

import java.io.IOException;
import java.io.OutputStream;

/** A stream that need only say how to write many bytes at once. */
public abstract class BulkOutputStream extends OutputStream {
  @Override
  public abstract void write(byte[] bytes, int offset, int length) throws IOException;

  @Override
  public final void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }
}
