package dev.mailmend.job.edits;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.Content;
import dev.mailmend.store.disk.StreamedContent;
import java.io.IOException;
import java.io.InputStream;

/** Messages as text with one character for each byte. */
public final class Texts {
  private Texts() {}

  public static Content inMemory(String message) {
    return Content.of(message.getBytes(ISO_8859_1));
  }

  /** Takes the path of a message that is too large for memory, whatever its size. */
  public static Content streamed(String message) {
    return new StreamedContent(message.length(), inMemory(message)::open);
  }

  public static String text(Content content) throws IOException {
    try (InputStream in = content.open()) {
      return new String(in.readAllBytes(), ISO_8859_1);
    }
  }
}
