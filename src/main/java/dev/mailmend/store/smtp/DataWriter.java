package dev.mailmend.store.smtp;

import dev.mailmend.io.BulkOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Frames a message for DATA (RFC 5321 §4.5.2): lines end in CRLF, and a leading dot is doubled.
 *
 * <p>A bare CR stays, since as a line end it could start a new field or break a signature. Before a
 * dot that stands alone it does become one: a lax server would see the end of the message there.
 */
final class DataWriter extends BulkOutputStream {
  private final OutputStream out;
  private final boolean crEndsLines;
  private byte previous = '\n';

  /** A dot after a bare CR is held back until the next byte shows whether it stands alone. */
  private boolean holdsDot;

  private boolean keptBareCr;
  private long size;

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
      if (b == '\n' || before == '\n' || before == '\r' || holdsDot) {
        String insertion = between(before, b);
        if (!insertion.isEmpty() || holdsDot) {
          out.write(bytes, unwritten, i - unwritten);
          unwritten = holdsDot ? i + 1 : i;
          emit(insertion);
        }
      }
    }
    out.write(bytes, unwritten, end - unwritten);
    previous = before;
    size += length;
  }

  /** Ends the last line if it is open, and then the message. */
  void finish() throws IOException {
    if (previous != '\n') {
      write('\n');
    }
    emit(".\r\n");
  }

  /** The bytes so far as RFC 1870 §5 counts them: with CRLF, but without SMTP's own dots. */
  long size() {
    return size;
  }

  boolean keptBareCr() {
    return keptBareCr;
  }

  /** Returns what must be written before {@code next}. */
  private String between(byte before, byte next) {
    if (holdsDot) {
      holdsDot = false;
      boolean alone = next == '\r' || next == '\n';
      keptBareCr |= !alone;
      return (alone ? added("\n") + ".." : ".") + (next == '\n' ? added("\r") : "");
    } else if (next == '\n') {
      return before == '\r' ? "" : added("\r");
    } else if (before == '\r' && !crEndsLines) {
      holdsDot = next == '.';
      keptBareCr |= !holdsDot;
      return "";
    }
    String lineEnd = before == '\r' ? added("\n") : "";
    return next == '.' ? lineEnd + "." : lineEnd;
  }

  private String added(String halfOfLineEnd) {
    size++;
    return halfOfLineEnd;
  }

  private void emit(String ascii) throws IOException {
    for (int i = 0; i < ascii.length(); i++) {
      out.write(ascii.charAt(i));
    }
  }
}
