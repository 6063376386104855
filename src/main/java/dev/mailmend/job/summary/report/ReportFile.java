package dev.mailmend.job.summary.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.UserPaths;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;

/** A private file that appears whole or not at all, and never in the place of mail. */
final class ReportFile implements Closeable {
  private static final Set<String> EXTENSIONS = Set.of(".html", ".htm");

  private final Path file;
  private final Path draft;
  private final FileChannel channel;
  private final Writer writer;

  ReportFile(Path path) throws IOException {
    requireReplaceable(path);
    file = UserPaths.real(path);
    draft = FileNames.companion(file, "new");
    Files.deleteIfExists(draft);
    channel = Durable.open(draft, CREATE_NEW, WRITE);
    writer = new BufferedWriter(Channels.newWriter(channel, UTF_8), 1 << 16);
  }

  Writer writer() {
    return writer;
  }

  void commit() throws IOException {
    writer.flush();
    channel.force(false);
    requireReplaceable(file); // The job may have put its mail there since.
    Files.move(draft, file, ATOMIC_MOVE);
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      Files.deleteIfExists(draft);
    }
  }

  static StoreException failure(Path path, IOException cause) {
    return cause instanceof StoreException known
        ? known
        : DiskErrors.cannot("write the report", path, cause);
  }

  private static void requireReplaceable(Path path) throws IOException {
    if (Files.exists(path) && !(Files.isRegularFile(path) && isPageOrEmpty(path))) {
      throw StoreException.usage(
          "cannot write the report "
              + path
              + ": it exists and is no .html file; choose another name");
    }
  }

  private static boolean isPageOrEmpty(Path path) throws IOException {
    String extension = FileNames.extension(FileNames.name(path.toRealPath()));
    return EXTENSIONS.contains(extension) || Files.size(path) == 0;
  }
}
