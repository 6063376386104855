package dev.mailmend;

import dev.mailmend.internal.JobExecution;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import dev.mailmend.job.verify.VerifyResult;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Takes a request through the steps of a {@link JobExecution}, and keeps how it ended. */
final class BackgroundJob implements Runnable {
  private static final int DIFFERENCES_KEPT = 1000;

  private final JobRequest request;
  private final JobListeners listeners;
  private final List<Difference> differences = new ArrayList<>();
  private volatile @Nullable JobExecution execution;
  private volatile boolean cancelled;
  private @Nullable JobReport report;
  private @Nullable StoreException failure;

  BackgroundJob(JobRequest request) {
    this.request = request;
    this.listeners = new JobListeners(request, this::cancel);
  }

  void cancel() {
    cancelled = true;
    JobExecution planned = execution;
    if (planned != null) {
      planned.stop();
    }
  }

  /** Returns or throws how the job ended. The caller has seen its thread end. */
  JobReport outcome() throws JobFailedException {
    JobReport ended = Objects.requireNonNull(report);
    if (failure != null) {
      throw new JobFailedException(failure, ended);
    }
    return ended;
  }

  @Override
  public void run() {
    long start = System.nanoTime();
    List<String> warnings = new ArrayList<>();
    try (JobExecution planned = request.plan(warnings::add)) {
      execution = planned;
      if (cancelled) {
        planned.stop();
      }
      planned.job().summary().observe(listeners);
      warnings.forEach(planned.job().summary()::notice);
      execute(planned);
    } catch (Throwable e) {
      // Whatever escaped this thread would be printed, and the caller would not learn of it.
      if (failure == null) {
        failure = Failures.classify(e);
      }
    }
    report =
        new JobReport(execution, failure, differences, Duration.ofNanos(System.nanoTime() - start));
  }

  private void execute(JobExecution planned) throws IOException {
    try (Closeable ticks = listeners.followProgress(planned.job())) {
      failure = planned.run().failure();
    }
    try {
      planned.conclude(verdict -> take(verdict, planned.verdicts(verdict.kind())));
      planned.finishReport();
    } finally {
      StoreException ofListener = listeners.failure();
      if (ofListener != null && (failure == null || failure.getCause() instanceof Job.Stopped)) {
        failure = ofListener;
      }
    }
  }

  private void take(VerifyResult verdict, long numberOfItsKind) throws StoreException {
    Difference difference = new Difference(verdict);
    if (numberOfItsKind <= DIFFERENCES_KEPT) {
      differences.add(difference);
    }
    listeners.differs(difference);
    if (cancelled) {
      Job.Stopped stopped = new Job.Stopped();
      throw new StoreException(
          StoreException.Kind.TEMPORARY, String.valueOf(stopped.getMessage()), stopped);
    }
  }
}
