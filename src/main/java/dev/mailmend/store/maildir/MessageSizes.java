package dev.mailmend.store.maildir;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.ByteSearch;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.OutputStream;

/** Counts a message on its way to a file: its bytes (S=), and those it has with CRLF (W=). */
final class MessageSizes {
  private long bytes;
  private long bareLineFeeds;
  private byte last;

  /** Writes the message and counts it. */
  void copy(Content message, OutputStream out) throws IOException {
    message.writeTo(
        new BulkOutputStream() {
          @Override
          public void write(byte[] chunk, int offset, int length) throws IOException {
            count(chunk, offset, offset + length);
            out.write(chunk, offset, length);
          }
        });
  }

  long bytes() {
    return bytes;
  }

  @Override
  public String toString() {
    return ",S=" + bytes + ",W=" + (bytes + bareLineFeeds);
  }

  private void count(byte[] chunk, int from, int to) {
    for (int i = ByteSearch.lineFeed(chunk, from, to);
        i >= 0;
        i = ByteSearch.lineFeed(chunk, i + 1, to)) {
      if ((i > from ? chunk[i - 1] : last) != '\r') {
        bareLineFeeds++;
      }
    }
    bytes += to - from;
    last = to > from ? chunk[to - 1] : last;
  }
}
