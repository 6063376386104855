package dev.mailmend.store.disk;

import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;

/** Tells what a running process holds from what a dead one left behind. */
final class Processes {
  static final long SELF = ProcessHandle.current().pid();

  /** The system tells a start time only roughly. */
  private static final Duration SLACK = Duration.ofSeconds(2);

  private Processes() {}

  /** Whether the process with this id runs, and has done so since then: ids are used again. */
  static boolean runsSince(long pid, Instant time) {
    return ProcessHandle.of(pid)
        .filter(process -> process.info().startInstant().orElse(time).isBefore(time.plus(SLACK)))
        .isPresent();
  }

  static void sleep(long millis) throws InterruptedIOException {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }
}
