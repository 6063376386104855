package dev.mailmend.io.file;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;

/** Turns the file system's exceptions into one line for the user. */
public final class DiskErrors {
  private DiskErrors() {}

  /** "cannot ACTION PATH: REASON", unless the cause is worded for the user already. */
  public static StoreException cannot(String action, Path path, IOException cause) {
    if (cause instanceof StoreException worded) {
      return worded;
    }
    String reason = reason(cause);
    String advice = isFull(cause) ? "; make room and run again" : "";
    return new StoreException(
        StoreException.Kind.IO,
        "cannot " + action + " " + FileNames.text(path) + ": " + reason + advice,
        cause);
  }

  /** A folder that was listed is no longer there, which is not the same as being empty. */
  public static StoreException vanished(Path path) {
    return new StoreException(
        StoreException.Kind.MISSING,
        "cannot read "
            + FileNames.text(path)
            + ": it was renamed or removed while the job ran; run again");
  }

  /**
   * As {@link #cannot}, for a writer. A missing file makes the failure temporary: another worker or
   * program has removed it, and the folder must be opened again.
   */
  public static StoreException cannotWrite(Path path, IOException cause) {
    return cause instanceof NoSuchFileException
        ? new StoreException(
            StoreException.Kind.TEMPORARY,
            "cannot write to "
                + FileNames.text(path)
                + ": another program removed it, or the files being written to it; run again",
            cause)
        : cannot("write to", path, cause);
  }

  /** The path is there, but is not what the location says. */
  public static StoreException unsuitable(Path path, String reason) {
    return new StoreException(
        StoreException.Kind.USAGE, "cannot open " + FileNames.text(path) + ": " + reason);
  }

  /** For a folder whose place another file or directory took while it was in use. */
  public static StoreException replaced(Path folder) {
    return inUse("go on with", folder, "another program replaced it; run again");
  }

  /** Returns "cannot ACTION PATH: REASON" as a temporary failure, for another program's doing. */
  public static StoreException inUse(String action, Path path, String reason) {
    return new StoreException(
        StoreException.Kind.TEMPORARY,
        "cannot " + action + " " + FileNames.text(path) + ": " + reason);
  }

  public static boolean isFull(IOException cause) {
    String reason = reason(cause);
    return reason.contains("No space") || reason.contains("quota") || reason.contains("too large");
  }

  /** The cause alone, without the path that the JDK puts in. */
  public static String reason(IOException cause) {
    if (cause instanceof FileSystemException e && !(e instanceof FileAlreadyExistsException)) {
      return Objects.requireNonNullElse(e.getReason(), Failures.reason(e));
    }
    return Failures.describe(cause);
  }
}
