package dev.mailmend.job;

import dev.mailmend.io.StoreException;
import dev.mailmend.job.summary.Summary;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How a job ended.
 *
 * @param failure what ended it early, if anything did
 */
public record JobResult(Summary summary, Duration took, @Nullable StoreException failure) {
  /** Whether it ended early only because too many messages failed. */
  public boolean stoppedByErrors() {
    return failure != null && failure.getCause() instanceof Job.TooManyErrors;
  }
}
