package dev.mailmend.store.mbox;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.DotLock;
import dev.mailmend.io.file.FileClaim;
import dev.mailmend.io.file.Processes;
import dev.mailmend.store.mbox.format.EntryRange;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An mbox up to where it ended while it was locked. The locks are then given back, so that
 * deliverers need not wait for a slow job. Whenever the file has changed they are taken again, to
 * see that it has only grown; if not, the reading fails before it hands on any of the new bytes.
 */
final class MboxSnapshot implements Bytes, Closeable {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** The kernel's clock for files may stand still for so many milliseconds. */
  private static final int TICK = 10;

  private static final int BLOCK = 1 << 17;

  /** So many of the bytes read last must be the same after a change, for reading to go on. */
  private static final int SEAM = 4096;

  private final Path file;
  private final FileChannel channel;
  private final MboxState first;
  private volatile MboxState.Stat checked;
  private long size;
  private @Nullable String unreachable;

  /**
   * The bytes that were read and checked last. They serve small reads, since a check takes time.
   */
  private final byte[] block;

  private long blockStart;
  private int blockLength;

  /** Where the last read ended, and the bytes before that point, which the next read continues. */
  private long seam;

  private byte[] beforeSeam = {};

  MboxSnapshot(Path path) throws IOException {
    this.file = path.toRealPath();
    long inode = MboxState.Stat.of(file).inode();
    this.channel = FileChannel.open(file);
    try {
      this.first = locked(this::findEnd);
      this.checked = first.stat();
      this.block = new byte[(int) Math.min(size, BLOCK)];
      if (checked.inode() != inode) {
        throw rewritten();
      }
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  /** The real path, by which entries can be read again once this is closed. */
  Path file() {
    return file;
  }

  /** Where the last whole entry ended. */
  long size() {
    return size;
  }

  /** Why some of the mbox's mail is not among these bytes, or null if all is. */
  @Nullable String unreachable() {
    return unreachable;
  }

  @Override
  public synchronized int read(long position, byte[] into, int offset, int length)
      throws IOException {
    if (position >= size) {
      return -1;
    }
    if (position < blockStart || position >= blockStart + blockLength) {
      if (length >= BLOCK) {
        return readChecked(position, into, offset, length);
      }
      blockLength = 0;
      blockLength = readChecked(position, block, 0, block.length);
      blockStart = position;
    }
    int count = (int) Math.min(length, blockStart + blockLength - position);
    System.arraycopy(block, (int) (position - blockStart), into, offset, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    FileClaim.closeSafely(file, channel);
  }

  private int readChecked(long position, byte[] into, int offset, int length) throws IOException {
    Bytes bytes = Bytes.of(channel, size);
    int count;
    try {
      count = bytes.read(position, into, offset, length);
      if (!checked.equals(MboxState.Stat.of(file))) {
        count =
            locked(
                () -> {
                  requireOnlyGrown(bytes);
                  return bytes.read(position, into, offset, length);
                });
      }
    } catch (NoSuchFileException removed) {
      throw rewritten();
    }
    if (count < 0) {
      throw rewritten();
    }
    seam = position + count;
    beforeSeam = Arrays.copyOfRange(into, offset + Math.max(0, count - SEAM), offset + count);
    return count;
  }

  private MboxState findEnd() throws IOException {
    MboxState state = MboxState.of(file, channel);
    HalfEntry fragment = HalfEntry.find(file, channel);
    size = fragment == null ? state.stat().size() : fragment.start();
    if (fragment != null && fragment.end() < state.stat().size()) {
      unreachable =
          "a run that wrote to it was killed, and mail lies behind half a message; run that again";
    } else if (RetiredFile.holdsMail(file)) {
      unreachable = "mail that came during a run with --in-place is not in it yet; run that again";
    }
    // A change within the same clock tick would leave the file's times equal, so wait it out.
    if (Duration.between(state.stat().changed(), Instant.now()).abs().toMillis() < TICK) {
      Processes.sleep(TICK);
    }
    return state;
  }

  private void requireOnlyGrown(Bytes bytes) throws IOException {
    MboxState.Stat now = MboxState.Stat.of(file);
    if (now.inode() != checked.inode()
        || now.size() <= checked.size()
        || MboxState.ending(channel, first.stat().size()) != first.ending()
        || !Arrays.equals(beforeSeam, bytes.copy(seam - beforeSeam.length, seam))) {
      throw rewritten();
    }
    checked = now;
  }

  private <T> T locked(DotLock.Attempt<T> work) throws IOException {
    return DotLock.await(
        file,
        PATIENCE,
        () -> {
          try (FileClaim claim = FileClaim.take(file);
              DotLock dotLock = DotLock.takeIfPossible(file);
              FileLock lock = sharedLock()) {
            return work.take();
          }
        });
  }

  private @Nullable FileLock sharedLock() throws DotLock.Busy {
    try {
      return FileClaim.lock(channel, true);
    } catch (DotLock.Busy e) {
      throw e;
    } catch (IOException noLocksOnThisFileSystem) {
      return null;
    }
  }

  private StoreException rewritten() {
    return EntryRange.rewritten(file);
  }
}
