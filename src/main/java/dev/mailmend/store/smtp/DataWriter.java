package dev.mailmend.store.smtp;

import dev.mailmend.io.BulkOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Frames a message for DATA (RFC 5321 §4.5.2): lines end in CRLF, and a leading dot is doubled.
 *
 * <p>A bare CR stays, since as a line end it could start a new field or break a signature. Before a
 * dot it does become one: a lax server would otherwise see the end of the message there.
 */
final class DataWriter extends BulkOutputStream {
  private final OutputStream out;
  private final boolean crEndsLines;
  private byte previous = '\n';

  /** A message without any LF, as from classic Mac OS, needs {@code crEndsLines}. */
  DataWriter(OutputStream out, boolean crEndsLines) {
    this.out = out;
    this.crEndsLines = crEndsLines;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    int end = offset + length;
    int unwritten = offset;
    byte before = previous;
    for (int i = offset; i < end; before = bytes[i++]) {
      byte b = bytes[i];
      if (b == '\n' || before == '\n' || before == '\r') {
        String insertion = between(before, b);
        if (!insertion.isEmpty()) {
          out.write(bytes, unwritten, i - unwritten);
          unwritten = i;
          emit(insertion);
        }
      }
    }
    out.write(bytes, unwritten, end - unwritten);
    previous = before;
  }

  /** Ends the last line if it is open, and then the message. */
  void finish() throws IOException {
    if (previous != '\n') {
      write('\n');
    }
    emit(".\r\n");
  }

  private String between(byte before, byte next) {
    if (next == '\n') {
      return before == '\r' ? "" : "\r";
    } else if (next == '.') {
      return before == '\r' ? "\n." : ".";
    }
    return before == '\r' && crEndsLines ? "\n" : "";
  }

  private void emit(String ascii) throws IOException {
    for (int i = 0; i < ascii.length(); i++) {
      out.write(ascii.charAt(i));
    }
  }
}
