package dev.mailmend.store.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Anything in a {@link TreeDirectory} that is no directory. */
public interface TreeFile {
  String name();

  long size();

  Instant modified();

  /** Why it is no regular file, or null if it is one. */
  @Nullable String whyNotRead();

  InputStream open() throws IOException;

  /** Its bytes. A large file is read anew each time. */
  default Content content() throws IOException {
    if (size() > Content.MEMORY_LIMIT) {
      return new StreamedContent(size(), this::open);
    }
    try (InputStream in = open()) {
      return Content.of(in.readAllBytes());
    }
  }

  /** The lines of a small text file, or none if there is no such file. */
  static List<String> lines(@Nullable TreeFile file) throws IOException {
    if (file == null || file.whyNotRead() != null) {
      return List.of();
    }
    try (InputStream in = file.open()) {
      String text = new String(in.readNBytes(16 * Content.MEMORY_LIMIT), UTF_8);
      return text.substring(text.startsWith("\uFEFF") ? 1 : 0).lines().toList();
    }
  }
}
