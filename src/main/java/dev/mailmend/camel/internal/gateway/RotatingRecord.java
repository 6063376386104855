package dev.mailmend.camel.internal.gateway;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.job.state.changes.ChangeRecord;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's change record. It is opened anew when its file has been renamed, removed or
 * emptied, so rotating it needs no signal, and after a failed write. Any thread may call.
 */
final class RotatingRecord implements Closeable {
  private final Path file;
  private @Nullable ChangeRecord record;

  /** The file as it was last seen. */
  private @Nullable BasicFileAttributes seen;

  /** Opens the file, so that a gateway that could not write it does not start. */
  RotatingRecord(Path file) throws IOException {
    this.file = file;
    append(nothing -> {});
  }

  /** Returns once the lines are durable. Messages that come at the same time share one sync. */
  void append(IoConsumer<ChangeRecord> lines) throws IOException {
    ChangeRecord used = null;
    try {
      synchronized (this) {
        used = current();
        lines.accept(used);
      }
      used.sync();
      synchronized (this) {
        wasRotated();
      }
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      abandon(used);
      throw e;
    }
  }

  @Override
  public synchronized void close() throws IOException {
    try (ChangeRecord open = record) {
      record = null;
    }
  }

  private ChangeRecord current() throws IOException {
    if (record == null || wasRotated()) {
      close();
      record = ChangeRecord.open(file);
      seen = Files.readAttributes(file, BasicFileAttributes.class);
    }
    return record;
  }

  /** Notes how far the file has grown, unless it has been rotated. */
  private boolean wasRotated() throws IOException {
    try {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      if (seen == null
          || !Objects.equals(now.fileKey(), seen.fileKey())
          || now.size() < seen.size()) {
        return true;
      }
      seen = now;
      return false;
    } catch (NoSuchFileException movedAway) {
      return true;
    }
  }

  /** A write that failed may have stopped inside a line, and opening the file again ends that. */
  private synchronized void abandon(@Nullable ChangeRecord failed) {
    if (Objects.equals(failed, record)) {
      seen = null;
    }
  }
}
