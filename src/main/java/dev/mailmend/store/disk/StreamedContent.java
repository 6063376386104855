package dev.mailmend.store.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.StreamOpener;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** A message too large for memory, which is read anew each time. */
public record StreamedContent(long size, StreamOpener opener) implements Content {
  private static final int USUAL_HEADER = 1 << 15;

  /** A range that is known to be there as a message, in memory if it is small. */
  public static Content of(Bytes bytes, long start, long end) throws IOException {
    return end - start <= MEMORY_LIMIT
        ? Content.of(bytes.copy(start, end))
        : new StreamedContent(end - start, () -> bytes.stream(start, end));
  }

  /** Reads the bytes once to the end, which checks and counts them, and keeps them if few. */
  public static Content measure(StreamOpener opener) throws IOException {
    try (InputStream in = opener.open()) {
      byte[] head = in.readNBytes(MEMORY_LIMIT);
      long rest = head.length < MEMORY_LIMIT ? 0 : in.transferTo(OutputStream.nullOutputStream());
      return rest == 0 ? Content.of(head) : new StreamedContent(head.length + rest, opener);
    }
  }

  /** All of a small message, and the start of a large one. */
  public static byte[] head(Content content) throws IOException {
    byte[] whole = content.inMemory();
    if (whole != null) {
      return whole;
    }
    try (InputStream in = content.open()) {
      return in.readNBytes(MEMORY_LIMIT);
    }
  }

  /** As {@link #head}, but it may stop soon after the header. */
  public static byte[] header(Content content) throws IOException {
    if (content.inMemory() == null) {
      try (InputStream in = content.open()) {
        byte[] start = in.readNBytes(USUAL_HEADER);
        String text = new String(start, ISO_8859_1);
        if (text.contains("\n\n") || text.contains("\n\r\n")) {
          return start;
        }
      }
    }
    return head(content);
  }

  @Override
  public InputStream open() throws IOException {
    return opener.open();
  }
}
