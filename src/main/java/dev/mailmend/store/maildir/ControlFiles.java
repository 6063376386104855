package dev.mailmend.store.maildir;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.TreeFile;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** The small text files that lie beside a Maildir's mail. */
final class ControlFiles {
  private ControlFiles() {}

  /** The file's lines, or none if it is missing. */
  static List<String> read(Path file) throws IOException {
    try {
      return TreeFile.lines(Files.isRegularFile(file) ? DiskDirectory.DiskFile.at(file) : null);
    } catch (IOException e) {
      throw DiskErrors.cannot("read", file, e);
    }
  }

  /** Replaces the file in one durable step. */
  static void write(Path file, List<String> lines, Path top) throws IOException {
    Path draft = FileNames.companion(file, "new");
    try {
      try (FileChannel channel = Durable.open(draft, CREATE, TRUNCATE_EXISTING, WRITE)) {
        String text = lines.stream().map(line -> line + "\n").collect(Collectors.joining());
        Channels.newOutputStream(channel).write(text.getBytes(UTF_8));
        new MaildirOwner(top).giveToOwner(draft);
        channel.force(true);
      }
      Files.move(draft, file, ATOMIC_MOVE);
      Durable.sync(Durable.parent(file));
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
