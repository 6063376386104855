package dev.mailmend.io.file;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * One thread's exclusive right to lock a file. An fcntl lock belongs to the process, and closing
 * any descriptor of the file drops it, so the whole process must share this state.
 */
public final class FileClaim implements Closeable {
  /** The claimed files by real path, each with the channels that wait to be closed. */
  private static final Map<Path, List<FileChannel>> CLAIMED = new HashMap<>();

  private final Path file;

  private FileClaim(Path file) {
    this.file = file;
  }

  public static FileClaim take(Path file) throws DotLock.Busy {
    synchronized (CLAIMED) {
      if (CLAIMED.putIfAbsent(file, new ArrayList<>()) != null) {
        throw new DotLock.Busy("another job of this process has it locked");
      }
    }
    return new FileClaim(file);
  }

  /** Closes a channel of the file with this real path, as soon as that drops no lock. */
  public static void closeSafely(Path real, FileChannel channel) throws IOException {
    synchronized (CLAIMED) {
      List<FileChannel> waiting = CLAIMED.get(real);
      if (waiting == null) {
        channel.close();
      } else {
        waiting.add(channel);
      }
    }
  }

  /** Does the same for any path of the file, which is resolved only while some file is claimed. */
  public static void closeSafelyByAnyPath(Path file, FileChannel channel) throws IOException {
    synchronized (CLAIMED) {
      if (CLAIMED.isEmpty()) {
        channel.close();
        return;
      }
    }
    Path real;
    try {
      real = UserPaths.real(file);
    } catch (IOException vanishedMeanwhile) {
      real = file;
    }
    closeSafely(real, channel);
  }

  /** Takes the fcntl lock on the whole of a file. */
  public static FileLock lock(FileChannel channel, boolean shared) throws IOException {
    FileLock lock;
    try {
      lock = channel.tryLock(0, Long.MAX_VALUE, shared);
    } catch (OverlappingFileLockException heldInThisProcess) {
      lock = null;
    }
    if (lock == null) {
      throw new DotLock.Busy("another program has it locked");
    }
    return lock;
  }

  @Override
  public void close() throws IOException {
    synchronized (CLAIMED) {
      for (FileChannel channel : Objects.requireNonNull(CLAIMED.remove(file))) {
        channel.close();
      }
    }
  }
}
