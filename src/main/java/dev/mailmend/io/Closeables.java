package dev.mailmend.io;

import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;

/** Closes several things at once. */
public final class Closeables {
  private Closeables() {}

  /** Closes each, in order, and throws the first failure with the others suppressed. */
  public static void closeAll(Collection<? extends Closeable> all) throws IOException {
    IOException first = null;
    for (Closeable one : all) {
      try {
        one.close();
      } catch (IOException e) {
        if (first == null) {
          first = e;
        } else if (first != e) {
          first.addSuppressed(e);
        }
      }
    }
    if (first != null) {
      throw first;
    }
  }
}
