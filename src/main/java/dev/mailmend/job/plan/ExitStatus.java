package dev.mailmend.job.plan;

import dev.mailmend.io.StoreException;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.summary.Note;

/** The exit statuses, which follow sysexits.h. */
public final class ExitStatus {
  public static final int DONE = 0;
  public static final int FOUND = 1;
  public static final int USAGE = 64;
  public static final int NO_SOURCE = 66;
  public static final int IO = 74;
  public static final int TRY_LATER = 75;
  public static final int LOGIN = 77;

  private ExitStatus() {}

  /**
   * Returns the status of a command that looks for something.
   *
   * @param found whether the command found what it looks for; a failure weighs more
   */
  public static int of(JobResult result, boolean found) {
    return Math.max(of(result), found ? FOUND : DONE);
  }

  public static int of(JobResult result) {
    if (result.failure() != null && !result.stoppedByErrors()) {
      return of(result.failure());
    } else if (result.summary().count(Note.Kind.FOLDER_FAILED) > 0) {
      return IO;
    }
    return result.summary().failures() > 0 ? FOUND : DONE;
  }

  public static int of(StoreException failure) {
    return switch (failure.kind()) {
      case USAGE -> USAGE;
      case MISSING -> NO_SOURCE;
      case IO -> IO;
      case TEMPORARY, DEFERRED -> TRY_LATER;
      case LOGIN -> LOGIN;
    };
  }
}
