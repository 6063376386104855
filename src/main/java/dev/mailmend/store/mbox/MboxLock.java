package dev.mailmend.store.mbox;

import dev.mailmend.io.file.DotLock;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileClaim;
import dev.mailmend.io.file.FileIdentity;
import dev.mailmend.io.file.Replacement;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An mbox under its dot-lock and its fcntl lock, with nothing half-written in it. The holder must
 * not open the file otherwise meanwhile: closing any descriptor of it drops the fcntl lock.
 */
final class MboxLock implements Closeable {
  /** What the lock is for. Only appending needs the file's identity, which leaves a mark on it. */
  enum Purpose {
    CREATE,
    APPEND,
    REWRITE
  }

  private final Path file;
  private final Deque<Closeable> held = new ArrayDeque<>();
  private final FileChannel channel;
  private final String identity;
  private final Map<String, byte[]> userAttributes;

  /**
   * Set once the file was rewritten: how long to wait for deliverers that have the retired file.
   */
  private @Nullable Duration grace;

  /**
   * Tries once. It never waits with one lock for the other, since programs differ in their order.
   */
  private MboxLock(Path file, Purpose purpose) throws IOException {
    this.file = file;
    try {
      held.push(FileClaim.take(file));
      held.push(DotLock.take(file));
      if (purpose == Purpose.CREATE && Files.notExists(file)) {
        Durable.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE).close();
      }
      long inode = MboxState.Stat.of(file).inode();
      this.identity = purpose == Purpose.REWRITE ? "" : FileIdentity.of(file);
      this.userAttributes = Replacement.userAttributes(file);
      this.channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
      held.push(channel);
      FileClaim.lock(channel, false);
      if (MboxState.Stat.of(file).inode() != inode) {
        throw new DotLock.Busy("another program keeps replacing it");
      }
    } catch (IOException | RuntimeException e) {
      release();
      throw e;
    }
  }

  /** Locks a file, given by its real path, and finishes what a killed process left undone. */
  static MboxLock acquire(Path file, Purpose purpose) throws IOException {
    while (true) {
      MboxLock lock = DotLock.await(file, DotLock.PATIENCE, () -> new MboxLock(file, purpose));
      try {
        HalfEntry.rollBack(lock);
        if (lock.grace == null) {
          RetiredFile.rescueAll(lock);
          return lock;
        }
      } catch (IOException | RuntimeException e) {
        lock.release();
        throw e;
      }
      lock.close();
    }
  }

  Path file() {
    return file;
  }

  FileChannel channel() {
    return channel;
  }

  /** As {@link FileIdentity} gives it. */
  String identity() {
    return identity;
  }

  /** Makes the draft the mbox's content. After that the lock is good only for closing. */
  void rewrite(Replacement draft) throws IOException {
    grace = MboxSwap.LONG_GRACE;
    grace = new MboxSwap(file, channel).swap(draft, userAttributes);
  }

  /** After a rewrite, it also fetches the mail that waiting deliverers put in the retired file. */
  @Override
  public void close() throws IOException {
    release();
    if (grace != null) {
      RetiredFile.awaitDeliverers(file, grace);
      grace = null;
      acquire(file, Purpose.REWRITE).close();
      RetiredFile.requireNone(file);
    }
  }

  private void release() throws IOException {
    if (!held.isEmpty()) {
      try {
        held.pop().close();
      } finally {
        release();
      }
    }
  }
}
