package dev.mailmend.job.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.Failures;
import dev.mailmend.io.Printable;
import dev.mailmend.store.Content;
import dev.mailmend.store.Mail;
import dev.mailmend.store.content.Digests;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** Keeps each message that could not be delivered as NAME.eml, with the reason in NAME.txt. */
public final class SetAside {
  private final Path directory;
  private volatile boolean used;

  public SetAside(Path directory) {
    this.directory = directory;
    this.used = Files.isDirectory(directory);
  }

  /** Keeps the message as the source gave it, and returns the reason with the file's name. */
  public synchronized String keep(Mail original, String reason) throws IOException {
    Path file = fileOf(original, ".eml");
    String note =
        "Folder: "
            + Printable.of(original.folder().name())
            + "\nMessage: "
            + Printable.of(original.entry().id())
            + "\nReason: "
            + Printable.of(reason)
            + "\n";
    try {
      StateDirectory.createPrivate(directory);
      used = true;
      write(file, original.content());
      write(fileOf(original, ".txt"), Content.of(note.getBytes(UTF_8)));
    } catch (IOException e) {
      throw Failures.cannot("set a message aside in " + directory, e);
    }
    return reason + " (kept as " + file + ")";
  }

  /** Drops the copy of a message that has now been delivered after all. */
  public void release(Mail original) throws IOException {
    if (used && Files.deleteIfExists(fileOf(original, ".eml"))) {
      Files.deleteIfExists(fileOf(original, ".txt"));
    }
  }

  private Path fileOf(Mail mail, String extension) {
    return directory.resolve(
        Digests.label(mail.folder().key() + "\n" + mail.entry().key()) + extension);
  }

  private void write(Path file, Content content) throws IOException {
    Path partial = file.resolveSibling(file.getFileName() + ".partial");
    try {
      try (FileChannel channel = StateDirectory.openPrivate(partial)) {
        content.writeTo(Channels.newOutputStream(channel.truncate(0)));
        channel.force(false);
      }
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }
}
