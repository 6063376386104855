package dev.mailmend;

import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import java.io.IOException;
import java.util.Objects;

/**
 * A job could not start, or ended early. The message is one line that says what failed, where, and
 * what to do. What was delivered before stays, and the same job goes on from there.
 */
public final class JobFailedException extends IOException {
  private static final long serialVersionUID = 1;

  private final Kind kind;
  private final transient JobReport report;

  /** Why the job ended. Later releases may add kinds. */
  public enum Kind {
    /** A location or an option cannot work as given. */
    USAGE,
    /** The mail that is to be read does not exist. */
    MISSING_SOURCE,
    /**
     * Trying again will not help: a full disk, no permission, a bad certificate, a listener that
     * threw.
     */
    IO,
    /** A server is away or busy, or another process holds a lock, and the retries are used up. */
    TRY_LATER,
    /** A login was refused, or its secret could not be had. */
    LOGIN,
    /** {@link JobHandle#cancel} ended the job. */
    CANCELLED,
    /** As many messages have failed as the option {@code max-errors} allows. */
    TOO_MANY_ERRORS;

    private static Kind of(StoreException failure) {
      if (failure.getCause() instanceof Job.Stopped) {
        return CANCELLED;
      } else if (failure.getCause() instanceof Job.TooManyErrors) {
        return TOO_MANY_ERRORS;
      }
      return switch (failure.kind()) {
        case USAGE -> USAGE;
        case MISSING -> MISSING_SOURCE;
        case IO -> IO;
        case TEMPORARY, DEFERRED -> TRY_LATER;
        case LOGIN -> LOGIN;
      };
    }
  }

  JobFailedException(StoreException failure, JobReport report) {
    super(
        Printable.of(String.valueOf(failure.getMessage())),
        Objects.requireNonNullElse(failure.getCause(), failure));
    this.kind = Kind.of(failure);
    this.report = report;
  }

  /** Returns why the job ended. */
  public Kind kind() {
    return kind;
  }

  /** Returns what the job had done by then, and the exit status. It is not serialized. */
  public JobReport report() {
    return report;
  }
}
