package dev.mailmend.store.imap.quirks;

import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** The 8-bit bytes of a top header, which servers refuse or replace: {@link Quirk#ALTERED_COPY}. */
public final class EightBitHeader {
  private static final int BUFFER = 2048;

  private EightBitHeader() {}

  public static boolean isIn(Content message) throws IOException {
    try (InputStream in = message.open()) {
      return maskHeader(in, OutputStream.nullOutputStream());
    }
  }

  /** Writes the message as Cyrus stores it, with an X for each such byte. */
  public static void writeMasked(Content message, OutputStream out) throws IOException {
    try (InputStream in = message.open()) {
      maskHeader(in, out);
      in.transferTo(out);
    }
  }

  /** Copies at least the header, and returns whether it has replaced a byte. */
  private static boolean maskHeader(InputStream in, OutputStream out) throws IOException {
    byte[] buffer = new byte[BUFFER];
    boolean masked = false;
    boolean inHeader = true;
    boolean lineIsEmpty = true;
    for (int length; inHeader && (length = in.read(buffer)) >= 0; ) {
      for (int i = 0; i < length && inHeader; i++) {
        byte b = buffer[i];
        inHeader = !(lineIsEmpty && b == '\n');
        lineIsEmpty = b == '\n' || (lineIsEmpty && b == '\r');
        if (b < 0) {
          buffer[i] = 'X';
          masked = true;
        }
      }
      out.write(buffer, 0, length);
    }
    return masked;
  }
}
