package dev.mailmend.io.file;

import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;

/** Checks that a file system has room before mail is rewritten on it. */
public final class FreeSpace {
  /** For the change record, and for mail that is being delivered. */
  private static final long RESERVE = 1 << 18;

  private final FileStore store;

  public FreeSpace(Path directory) throws IOException {
    this.store = Files.getFileStore(directory);
  }

  public void require(long bytes) throws IOException {
    long free = store.getUsableSpace();
    // Some network file systems report no sizes at all.
    if (free < bytes + RESERVE && store.getTotalSpace() > 0) {
      throw new IOException(
          "No space for the new version, which needs %d KB where %d KB are free"
              .formatted((bytes + RESERVE) >> 10, free >> 10));
    }
  }
}
