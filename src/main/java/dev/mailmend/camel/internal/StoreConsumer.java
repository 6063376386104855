package dev.mailmend.camel.internal;

import dev.mailmend.camel.internal.job.RunningJob;
import dev.mailmend.camel.internal.tracking.RouteShape;
import dev.mailmend.io.Failures;
import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.summary.Summary;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.apache.camel.Endpoint;
import org.apache.camel.Processor;
import org.apache.camel.Route;
import org.apache.camel.Suspendable;
import org.apache.camel.support.DefaultConsumer;
import org.jspecify.annotations.Nullable;

/** Runs a job when its route starts. Suspending the route pauses the job. */
public final class StoreConsumer extends DefaultConsumer implements Suspendable {
  /** Routes that are added to a running context start one by one, so a later one may be missing. */
  private static final Duration LATER_ROUTES = Duration.ofSeconds(2);

  private final Planner planner;
  private volatile CompletableFuture<JobResult> result = new CompletableFuture<>();
  private volatile CompletableFuture<Job> job = new CompletableFuture<>();

  private volatile boolean started;

  /** Puts the job of a route together. */
  public interface Planner {
    RouteShape shapeOf(@Nullable Route route);

    RunningJob plan(RouteShape shape, StoreConsumer consumer) throws IOException;
  }

  public StoreConsumer(Endpoint endpoint, Processor processor, Planner planner) {
    super(endpoint, processor);
    this.planner = planner;
  }

  /** Completes when the job has ended, and all its files and connections are closed. */
  public CompletableFuture<JobResult> result() {
    return result;
  }

  /** The job, once it is planned. */
  public Optional<Job> job() {
    return Optional.ofNullable(job.getNow(null));
  }

  @Override
  protected void doStart() throws Exception {
    super.doStart();
    RouteShape shape = planner.shapeOf(getRoute());
    RunningJob planned = shape.isComplete() ? planner.plan(shape, this) : null;
    CompletableFuture<Job> known = new CompletableFuture<>();
    job = known;
    started = true;
    if (result.isDone()) {
      result = new CompletableFuture<>();
    }
    result.completeAsync(
        () -> logged(run(planned, known)),
        task -> {
          Thread thread =
              getEndpoint()
                  .getCamelContext()
                  .getExecutorServiceManager()
                  .newThread("mailmend-job", task);
          // A program that does not wait for the job must still not end in the middle of it.
          thread.setDaemon(false);
          thread.start();
        });
  }

  @Override
  protected void doSuspend() {
    tell(Job::pause);
  }

  @Override
  protected void doResume() {
    tell(Job::resume);
  }

  @Override
  protected void doStop() throws Exception {
    if (started) {
      tell(Job::stop);
      result.join();
    }
    super.doStop();
  }

  private synchronized void tell(java.util.function.Consumer<Job> order) {
    // Orders that come before the job is planned reach it in their sequence.
    job =
        job.thenApply(
            planned -> {
              order.accept(planned);
              return planned;
            });
  }

  private JobResult run(@Nullable RunningJob planned, CompletableFuture<Job> known) {
    try {
      RunningJob running = planned != null ? planned : planner.plan(awaitLaterRoutes(), this);
      known.complete(running.job());
      return running.run();
    } catch (IOException | RuntimeException e) {
      return new JobResult(new Summary(), Duration.ZERO, Failures.classify(e));
    }
  }

  private RouteShape awaitLaterRoutes() {
    long end = System.nanoTime() + LATER_ROUTES.toNanos();
    RouteShape shape = planner.shapeOf(getRoute());
    while (!shape.isComplete() && System.nanoTime() - end < 0) {
      LockSupport.parkNanos(LATER_ROUTES.toNanos() / 100);
      shape = planner.shapeOf(getRoute());
    }
    return shape;
  }

  /** An application that does not wait for the result still hears of a failure. */
  private JobResult logged(JobResult ended) {
    StoreException failure = ended.failure();
    if (failure != null) {
      handleException(Printable.of(String.valueOf(failure.getMessage())), failure);
    } else if (ended.summary().failures() > 0) {
      handleException(
          new IOException(
              ended.summary().failures()
                  + " message(s) were not delivered; the first: "
                  + ended.summary().notes().get(0).line()));
    }
    return ended;
  }
}
