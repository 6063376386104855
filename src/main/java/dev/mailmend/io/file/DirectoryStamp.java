package dev.mailmend.io.file;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/**
 * When some directories were last changed. A listing that overlaps a rename may show the file twice
 * or not at all (POSIX, readdir), so only one during which nothing changed is proof.
 */
public final class DirectoryStamp {
  /**
   * So many listings of a busy directory stand in for one of a quiet directory. To escape them all,
   * a file must be renamed during each, and each time to a place that was listed already.
   */
  public static final int BUSY_LISTINGS = 14;

  /** A change may get the same time as one that came so shortly before it. */
  private static final Duration FINE_TICK = Duration.ofMillis(20);

  private static final Duration COARSE_TICK = Duration.ofSeconds(2);

  private final List<Path> directories;
  private final List<Instant> times;
  private final boolean aged;

  public DirectoryStamp(List<Path> directories) {
    Instant now = Instant.now();
    this.directories = List.copyOf(directories);
    this.times = times();
    this.aged = times.stream().allMatch(time -> isOld(time, now));
  }

  /** Whether it is certain that nothing has changed since. */
  public boolean holds() {
    return aged && times.equals(times());
  }

  /** Lets a moment pass, so that the next listing does not meet the same burst of changes. */
  public static void pause() throws InterruptedIOException {
    Processes.sleep(3);
  }

  private List<Instant> times() {
    return directories.stream().map(DirectoryStamp::changed).toList();
  }

  private static boolean isOld(Instant time, Instant now) {
    Duration tick = time.equals(time.truncatedTo(ChronoUnit.SECONDS)) ? COARSE_TICK : FINE_TICK;
    return Duration.between(time, now).abs().compareTo(tick) > 0;
  }

  private static Instant changed(Path directory) {
    try {
      return ((FileTime) Files.getAttribute(directory, "unix:ctime")).toInstant();
    } catch (IOException listingItTellsWhy) {
      return Instant.EPOCH;
    }
  }
}
