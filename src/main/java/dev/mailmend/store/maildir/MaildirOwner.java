package dev.mailmend.store.maildir;

import dev.mailmend.io.file.Durable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Hands what root creates in a user's Maildir to that user, whose server could not read it else.
 */
final class MaildirOwner {
  private final Path top;
  private final boolean someoneElse;

  MaildirOwner(Path top) throws IOException {
    this.top = top;
    this.someoneElse =
        "root".equals(System.getProperty("user.name"))
            && !Files.getAttribute(top, "unix:uid").equals(0);
  }

  void adopt(Path created) throws IOException {
    if (someoneElse) {
      Durable.copyOwner(top, created);
    }
  }
}
