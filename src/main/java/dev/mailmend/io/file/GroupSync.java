package dev.mailmend.io.file;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Puts many files of one directory on the disk, in the quickest way that really does. */
final class GroupSync implements Closeable {
  /** From so many files on, it pays to start a process that writes them in one sweep. */
  private static final int MANY = 200;

  private static final int SYNCS_AT_ONCE = 32;

  /** Where syncfs(2) is known to save time. */
  private static final Set<String> SYNCFS_TYPES = Set.of("ext4", "xfs", "btrfs");

  private final Path directory;
  private final ExecutorService threads = Executors.newFixedThreadPool(SYNCS_AT_ONCE);

  GroupSync(Path directory) {
    this.directory = directory;
  }

  void sync(Collection<Path> files) throws IOException {
    try {
      if (files.size() >= MANY) {
        syncFileSystem();
      }
      syncEach(files);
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
  private void syncEach(Collection<Path> files) throws InterruptedException, ExecutionException {
    List<Callable<Path>> syncs = new ArrayList<>();
    for (Path file : files) {
      syncs.add(
          () -> {
            Durable.sync(file);
            return file;
          });
    }
    for (Future<Path> sync : threads.invokeAll(syncs)) {
      sync.get();
    }
  }

  /**
   * Writes all files in one sweep, which leaves their own syncs little to do. It proves nothing:
   * syncfs(2) tells a failure to whichever process asks first, and only a file's own sync tells
   * whether it was hit. Java has no syncfs(2), but sync(1) has.
   */
  private void syncFileSystem() throws InterruptedException {
    try {
      if (System.getProperty("os.name").equals("Linux")
          && SYNCFS_TYPES.contains(Files.getFileStore(directory).type())) {
        new ProcessBuilder("/bin/sync", "-f", directory.toAbsolutePath().toString())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start()
            .waitFor();
      }
    } catch (IOException unavailable) {
      // The syncs of the files do all the work then.
    }
  }
}
