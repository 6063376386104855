package dev.mailmend.camel.internal.gateway;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.job.state.changes.ChangeRecord;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's change record. It is opened anew when its file has been renamed, removed or
 * emptied, so rotating it needs no signal, and after a failed write. Any thread may call.
 */
final class RotatingRecord implements Closeable {
  private final Path file;

  /** Held for reading by those who write lines, so that a large message holds up no other. */
  private final ReadWriteLock inUse = new ReentrantReadWriteLock();

  private ChangeRecord record;

  /** The file as it was last seen, or null if it must be opened anew. */
  private @Nullable BasicFileAttributes seen;

  /** Opens the file, so that a gateway that could not write it does not start. */
  RotatingRecord(Path file) throws IOException {
    this.file = file;
    record = ChangeRecord.open(file);
    seen = Files.readAttributes(file, BasicFileAttributes.class);
  }

  /** Returns once the lines are durable. Messages that come at the same time share one sync. */
  void append(IoConsumer<ChangeRecord> lines) throws IOException {
    if (wasRotated()) {
      reopen();
    }
    inUse.readLock().lock();
    try {
      lines.accept(record);
      record.sync();
      wasRotated();
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      // The write may have stopped inside a line, and opening the file again ends that.
      see(null);
      throw e;
    } finally {
      inUse.readLock().unlock();
    }
  }

  @Override
  public void close() throws IOException {
    record.close();
  }

  private void reopen() throws IOException {
    inUse.writeLock().lock();
    try {
      if (wasRotated()) {
        closeQuietly();
        record = ChangeRecord.open(file);
        see(Files.readAttributes(file, BasicFileAttributes.class));
      }
    } finally {
      inUse.writeLock().unlock();
    }
  }

  private void closeQuietly() {
    try {
      record.close();
    } catch (IOException e) {
      // Only lines whose failure has been reported can be left to write.
    }
  }

  private synchronized void see(@Nullable BasicFileAttributes now) {
    seen = now;
  }

  /** Notes how far the file has grown, unless it has been rotated. */
  private synchronized boolean wasRotated() {
    try {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      boolean same =
          seen != null
              && Objects.equals(now.fileKey(), seen.fileKey())
              && now.size() >= seen.size();
      seen = same ? now : null;
    } catch (IOException movedAway) {
      seen = null;
    }
    return seen == null;
  }
}
