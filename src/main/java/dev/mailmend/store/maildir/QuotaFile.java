package dev.mailmend.store.maildir;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.APPEND;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Maildir++'s {@code maildirsize}, whose lines Courier and Dovecot add up to the quota in use. */
final class QuotaFile {
  private static final String NAME = "maildirsize";

  private QuotaFile() {}

  /**
   * Adds a folder's growth, if its Maildir has the file. That lies in the top, above a subfolder.
   */
  static void add(Path folder, long bytes, int messages) throws IOException {
    Path parent = folder.toAbsolutePath().getParent();
    boolean subfolder =
        parent != null
            && Files.notExists(folder.resolve(NAME))
            && Files.isDirectory(parent.resolve("cur"));
    Path file = (subfolder && parent != null ? parent : folder).resolve(NAME);
    try {
      if (Files.isRegularFile(file, NOFOLLOW_LINKS)) {
        Files.write(
            file, (bytes + " " + messages + "\n").getBytes(US_ASCII), APPEND, NOFOLLOW_LINKS);
      }
    } catch (NoSuchFileException beingCountedAnew) {
      // The server that removed it counts all files, and so these too.
    }
  }
}
