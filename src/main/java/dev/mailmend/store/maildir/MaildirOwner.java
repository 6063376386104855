package dev.mailmend.store.maildir;

import dev.mailmend.io.file.Durable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Gives what root creates in a user's Maildir to that user, so that the server can read it. */
final class MaildirOwner {
  private final Path top;
  private final boolean someoneElse;

  MaildirOwner(Path top) throws IOException {
    this.top = top;
    this.someoneElse =
        "root".equals(System.getProperty("user.name"))
            && !Files.getAttribute(top, "unix:uid").equals(0);
  }

  void giveToOwner(Path created) throws IOException {
    if (someoneElse) {
      Durable.copyOwner(top, created);
    }
  }
}
