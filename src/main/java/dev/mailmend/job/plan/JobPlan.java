package dev.mailmend.job.plan;

import dev.mailmend.job.Job;
import dev.mailmend.mend.Mender;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A job that is ready to start.
 *
 * @param mender null if the job carries messages as they are
 * @param changes its change record, if it writes one
 * @param stop ends the job after the messages in hand; any thread may run it
 */
public record JobPlan(Job job, @Nullable Mender mender, @Nullable Path changes, Runnable stop) {
  JobPlan(Job job, @Nullable Mender mender, @Nullable Path changes) {
    this(job, mender, changes, job::stop);
  }
}
