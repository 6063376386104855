package dev.mailmend.io.file;

import com.sun.nio.file.ExtendedOpenOption;
import dev.mailmend.io.Bytes;
import dev.mailmend.io.Failures;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Appends buffers to a file that the caller has locked, so that the disk works all the time and the
 * last sync is short. A large amount goes past the page cache where the file system is known to do
 * that well: filling the cache can cost more time than all the mending, and drives out what others
 * have there.
 */
public final class FileAppender implements Closeable {
  public static final int PAGE = 4096;

  /** Less than this goes through the page cache, from a buffer on the heap. */
  private static final int LEAST_UNCACHED = 1 << 20;

  /** The JDK keeps a native buffer as large as each thread's largest write from the heap. */
  private static final int LARGEST_CACHED_WRITE = 1 << 18;

  /** Others, such as Btrfs, would not compress what is written past the cache. */
  private static final Set<String> UNCACHED_TYPES = Set.of("ext4", "xfs");

  private final Path file;
  private final FileChannel channel;
  private final ByteBuffer buffer;
  private boolean borrowed;
  private @Nullable FileChannel uncached;
  private long size;
  private CompletableFuture<?> writeBack = CompletableFuture.completedFuture(true);

  /**
   * @param file the real path, whose {@link FileClaim} the caller holds
   * @param expected about how many bytes will be appended
   * @param pastCache what {@link #suitsPastCache} has said of the file
   */
  public FileAppender(Path file, FileChannel channel, long expected, boolean pastCache)
      throws IOException {
    this.file = file;
    this.channel = channel;
    this.size = channel.size();
    ByteBuffer lent = expected < LEAST_UNCACHED ? null : PageBuffers.borrow();
    this.buffer =
        lent != null
            ? lent
            : ByteBuffer.allocate(((int) Math.min(expected, LEAST_UNCACHED) / PAGE + 2) * PAGE);
    this.borrowed = lent != null;
    this.uncached = borrowed && pastCache ? openUncached() : null;
    buffer.position((int) (size % PAGE));
  }

  /** Tells whether a file lies where it is well written past the page cache. */
  public static boolean suitsPastCache(Path file) {
    try {
      FileStore store = Files.getFileStore(file);
      return UNCACHED_TYPES.contains(store.type()) && PAGE % store.getBlockSize() == 0;
    } catch (IOException | UnsupportedOperationException unknown) {
      return false;
    }
  }

  /**
   * The buffer to put bytes into. It holds whole pages, and its position is that of the file,
   * modulo a page.
   */
  public ByteBuffer buffer() {
    return buffer;
  }

  /** Appends what was put into the buffer, and empties it. */
  public void append() throws IOException {
    int start = (int) (size % PAGE);
    int end = buffer.position();
    long base = size - start;
    for (int done = Math.max(start, appendUncached(start, end - end % PAGE)); done < end; ) {
      // Each write but the last ends with a page, where the kernel would end it at a kill.
      int length = Math.min(end - done, LARGEST_CACHED_WRITE - done % PAGE);
      done += channel.write(buffer.slice(done, length), base + done);
    }
    size = base + end;
    buffer.position(end % PAGE);
  }

  /** Has the disk take what is in the cache while the caller fills the next buffer. */
  public void startWriteBack() throws IOException {
    if (uncached == null && writeBack.isDone()) {
      awaitWriteBack();
      writeBack =
          CompletableFuture.runAsync(
              () -> {
                try {
                  channel.force(false);
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              },
              task -> new Thread(task, "mailmend-sync").start());
    }
  }

  /** Returns once all is on the disk. */
  public void sync() throws IOException {
    awaitWriteBack();
    channel.force(false);
  }

  /** Leaves the caller's channel open. */
  @Override
  public void close() throws IOException {
    if (borrowed) {
      // Given back twice, it would be lent to two writers at once.
      borrowed = false;
      PageBuffers.giveBack(buffer);
    }
    closeUncached();
  }

  /** Writes whole pages, the first with the bytes that it has already, and returns how far. */
  private int appendUncached(int start, int end) throws IOException {
    if (uncached == null || end == 0) {
      return 0;
    }
    long base = size - start;
    buffer.put(0, Bytes.of(channel, size).copy(base, size));
    try {
      return uncached.write(buffer.slice(0, end), base);
    } catch (IOException refused) {
      // The usual way either works, or names the cause better.
      closeUncached();
      return 0;
    }
  }

  private @Nullable FileChannel openUncached() {
    try {
      // Another size means that a program which heeds no locks has put another file in its place.
      return Files.size(file) == size
          ? FileChannel.open(file, StandardOpenOption.WRITE, ExtendedOpenOption.DIRECT)
          : null;
    } catch (IOException | UnsupportedOperationException notHere) {
      return null;
    }
  }

  private void closeUncached() throws IOException {
    FileChannel own = uncached;
    uncached = null;
    if (own != null) {
      FileClaim.closeSafely(file, own);
    }
  }

  /** The kernel tells a failure to one sync only, so that of an early one must not be missed. */
  private void awaitWriteBack() throws IOException {
    try {
      writeBack.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof UncheckedIOException failed
          ? failed.getCause()
          : Failures.classify(e);
    }
  }
}
