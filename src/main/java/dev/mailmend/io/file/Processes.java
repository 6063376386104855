package dev.mailmend.io.file;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Tells what a running process holds from what a dead one left behind. */
public final class Processes {
  public static final long SELF = ProcessHandle.current().pid();

  /** The system tells a start time only roughly. */
  private static final Duration SLACK = Duration.ofSeconds(2);

  private Processes() {}

  /** Whether the process with this id runs, and has done so since then: ids are used again. */
  public static boolean runsSince(long pid, Instant time) {
    return ProcessHandle.of(pid)
        .filter(process -> process.info().startInstant().orElse(time).isBefore(time.plus(SLACK)))
        .isPresent();
  }

  public static void sleep(long millis) throws InterruptedIOException {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  /** Whether Linux shows that another process has this file open for writing. It hides some. */
  public static boolean othersWrite(Path file) throws IOException {
    Object key = Files.readAttributes(file, BasicFileAttributes.class).fileKey();
    Path directory = Durable.parent(file).toRealPath();
    List<Path> writers = new ArrayList<>();
    Directories.each(
        Path.of("/proc"),
        process -> {
          String pid = FileNames.name(process);
          if (Character.isDigit(pid.charAt(0)) && !pid.equals(Long.toString(SELF))) {
            Directories.each(
                process.resolve("fd"),
                descriptor -> {
                  if (writes(descriptor, directory, key)) {
                    writers.add(process);
                  }
                });
          }
        });
    return !writers.isEmpty();
  }

  /** The mode of a descriptor's link is that in which the file was opened (proc(5)). */
  private static boolean writes(Path descriptor, Path directory, Object key) {
    try {
      return Files.readSymbolicLink(descriptor).startsWith(directory)
          && key.equals(Files.readAttributes(descriptor, BasicFileAttributes.class).fileKey())
          && Files.getPosixFilePermissions(descriptor, LinkOption.NOFOLLOW_LINKS)
              .contains(PosixFilePermission.OWNER_WRITE);
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }
}
