package dev.mailmend.io.file;

import dev.mailmend.io.StoreException;
import dev.mailmend.option.ValueReaders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Paths as users type them. */
public final class UserPaths {
  private UserPaths() {}

  /** The absolute path without links, of which the last parts need not exist yet. */
  public static Path real(Path path) throws IOException {
    Path absolute = path.toAbsolutePath();
    Path parent = absolute.getParent();
    if (parent == null || Files.exists(absolute)) {
      return absolute.toRealPath();
    }
    return real(parent).resolve(absolute.getFileName()).normalize();
  }

  /** A path as typed, with a leading tilde expanded. */
  public static Path of(String text) throws StoreException {
    try {
      return ValueReaders.PATH.apply(text);
    } catch (IllegalArgumentException e) {
      throw StoreException.usage(String.valueOf(e.getMessage()));
    }
  }
}
