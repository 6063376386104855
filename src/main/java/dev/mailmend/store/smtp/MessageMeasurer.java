package dev.mailmend.store.smtp;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.CRC32;

/** Finds what MAIL must declare of a message, by framing it once before it is sent. */
public final class MessageMeasurer extends BulkOutputStream {
  private final DataWriter framed;
  private final CRC32 checksum = new CRC32();
  private int bits;
  private boolean hasLineFeed;

  private MessageMeasurer(boolean crEndsLines) {
    framed = new DataWriter(OutputStream.nullOutputStream(), crEndsLines);
  }

  public static MessageMeasurer of(Content content) throws IOException {
    MessageMeasurer measured = of(content, false);
    return measured.crEndsLines() ? of(content, true) : measured;
  }

  private static MessageMeasurer of(Content content, boolean crEndsLines) throws IOException {
    MessageMeasurer measured = new MessageMeasurer(crEndsLines);
    content.writeTo(measured);
    measured.framed.finish();
    return measured;
  }

  /** The size to declare, which is exactly what the server will count. */
  public long size() {
    return framed.size();
  }

  public boolean eightBit() {
    return bits < 0;
  }

  /** Whether the message has CR alone as its line end. */
  public boolean crEndsLines() {
    return !hasLineFeed;
  }

  boolean hasBareCr() {
    return framed.keptBareCr();
  }

  long checksum() {
    return checksum.getValue();
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    framed.write(bytes, offset, length);
    checksum.update(bytes, offset, length);
    for (int i = offset; i < offset + length; i++) {
      bits |= bytes[i];
      hasLineFeed |= bytes[i] == '\n';
    }
  }
}
