package dev.mailmend.batch;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.job.option.PacingOptions;
import dev.mailmend.job.option.TransferOptions;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.job.plan.JobPlan;
import dev.mailmend.job.plan.JobPlanner;
import dev.mailmend.job.transfer.WriteLease;
import dev.mailmend.mend.Mender;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A job of a list, which is planned anew for each attempt. */
public final class BatchJob implements BatchTask {
  private final JobEnvironment environment;
  private final JobExecutor executor;
  private final int jobsAtOnce;
  private JobSpec spec;
  private Capacity.Needs needs = new Capacity.Needs(1, List.of(), List.of());
  private @Nullable StoreException unfit;
  private volatile @Nullable Job running;
  private volatile boolean stopped;

  /** Runs a job to its end. The caller brings it, since this package knows nothing of routes. */
  @FunctionalInterface
  public interface JobExecutor {
    JobResult run(Job job, @Nullable Mender mender) throws IOException;
  }

  /** A job whose locations cannot be resolved fails when its turn comes, like any other. */
  public BatchJob(
      JobSpec job,
      OptionValues batch,
      Capacity capacity,
      JobEnvironment environment,
      JobExecutor executor) {
    this.environment = environment.unattended();
    this.executor = executor;
    this.jobsAtOnce = batch.get(BatchOptions.PARALLEL);
    this.spec = job;
    try {
      Path parent = batch.find(BatchOptions.STATE_PARENT);
      if (parent != null && !job.values().isGiven(TransferOptions.STATE_DIRECTORY)) {
        spec =
            job.with(TransferOptions.STATE_DIRECTORY.name(), job.stateNames().directoryIn(parent));
      }
      needs = capacity.needs(spec);
    } catch (IOException e) {
      unfit = Failures.classify(e);
    }
  }

  public static JobOutcome failed(StoreException failure) {
    return JobOutcome.failed(ExitStatus.of(failure), String.valueOf(failure.getMessage()));
  }

  @Override
  public JobSpec spec() {
    return spec;
  }

  @Override
  public Capacity.Needs needs() {
    return needs;
  }

  @Override
  public JobOutcome run(WriteLease lease) {
    if (unfit != null) {
      return failed(unfit);
    }
    try {
      OptionValues options =
          spec.with(PacingOptions.CONNECTIONS.name(), needs.connections()).values();
      JobPlan plan =
          new JobPlanner(options, environment).run(spec.source(), spec.dest(), jobsAtOnce, lease);
      running = plan.job();
      if (stopped) {
        plan.job().stop();
      }
      JobResult result = executor.run(plan.job(), plan.mender());
      return JobOutcome.of(
          result, ExitStatus.of(result), stopped, options.get(TransferOptions.DRY_RUN));
    } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
      return failed(Failures.classify(e));
    } finally {
      running = null;
    }
  }

  @Override
  public void stop() {
    stopped = true;
    Job job = running;
    if (job != null) {
      job.stop();
    }
  }

  @Override
  public long read() {
    Job job = running;
    return job == null ? 0 : job.summary().total().read();
  }
}
