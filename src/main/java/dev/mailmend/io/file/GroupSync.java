package dev.mailmend.io.file;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Puts many files of one directory on the disk, in the quickest way that really does. */
final class GroupSync implements Closeable {
  /** From so many files on, it pays to start a process that writes them in one sweep. */
  private static final int MANY = 200;

  private static final int SYNCS_AT_ONCE = 32;

  /** With nothing left to write, more threads would only take turns at the processor. */
  private static final int SYNCS_AFTER_SWEEP = 4;

  /** Where syncfs(2) is known to save time. */
  private static final Set<String> SYNCFS_TYPES = Set.of("ext4", "xfs", "btrfs");

  private final Path directory;
  private final ExecutorService threads = Executors.newCachedThreadPool();

  GroupSync(Path directory) {
    this.directory = directory;
  }

  void sync(Collection<Path> files) throws IOException {
    try {
      boolean swept = files.size() >= MANY && syncFileSystem();
      syncEach(files, swept ? SYNCS_AFTER_SWEEP : SYNCS_AT_ONCE);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  @Override
  public void close() {
    threads.shutdown();
  }

  /** Syncs that run at once are committed together. */
  private void syncEach(Collection<Path> files, int atOnce)
      throws InterruptedException, ExecutionException {
    Queue<Path> left = new ConcurrentLinkedQueue<>(files);
    Callable<Boolean> syncing =
        () -> {
          for (Path file = left.poll(); file != null; file = left.poll()) {
            Durable.sync(file);
          }
          return true;
        };
    List<Callable<Boolean>> syncs = Collections.nCopies(Math.min(files.size(), atOnce), syncing);
    for (Future<Boolean> sync : threads.invokeAll(syncs)) {
      sync.get();
    }
  }

  /**
   * Writes all files in one sweep, which leaves their own syncs little to do. It proves nothing:
   * syncfs(2) tells a failure to whichever process asks first, and only a file's own sync tells
   * whether it was hit. Java has no syncfs(2), but sync(1) has.
   */
  private boolean syncFileSystem() throws InterruptedException {
    try {
      if (System.getProperty("os.name").equals("Linux")
          && SYNCFS_TYPES.contains(Files.getFileStore(directory).type())) {
        return new ProcessBuilder("/bin/sync", "-f", directory.toAbsolutePath().toString())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start()
                .waitFor()
            == 0;
      }
    } catch (IOException unavailable) {
      // The syncs of the files do all the work then.
    }
    return false;
  }
}
