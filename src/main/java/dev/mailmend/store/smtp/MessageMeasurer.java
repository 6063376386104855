package dev.mailmend.store.smtp;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.store.Content;
import java.io.IOException;

/** Finds what MAIL must declare of a message, by reading it once before it is sent. */
final class MessageMeasurer extends BulkOutputStream {
  private long size;
  private int bits;
  private boolean hasLineFeed;
  private byte previous;

  private MessageMeasurer() {}

  static MessageMeasurer of(Content content) throws IOException {
    MessageMeasurer measured = new MessageMeasurer();
    content.writeTo(measured);
    return measured;
  }

  /** The size to declare: with CRLF line ends and without doubled dots (RFC 1870 §5). */
  long size() {
    return size;
  }

  boolean eightBit() {
    return bits < 0;
  }

  boolean crEndsLines() {
    return !hasLineFeed;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    size += length;
    for (int i = offset; i < offset + length; previous = bytes[i++]) {
      bits |= bytes[i];
      if (bytes[i] == '\n') {
        hasLineFeed = true;
        size += previous == '\r' ? 0 : 1;
      }
    }
  }
}
