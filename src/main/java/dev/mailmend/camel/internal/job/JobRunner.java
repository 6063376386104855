package dev.mailmend.camel.internal.job;

import static dev.mailmend.io.StoreException.Kind.TEMPORARY;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Source;
import dev.mailmend.store.StoreTrait;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.camel.CamelContext;
import org.jspecify.annotations.Nullable;

/** Takes a job through its folders, several at once, and then on through new mail if it watches. */
final class JobRunner {
  private static final int MOST_GIVEN_UP_IN_A_ROW = 3;

  private final CamelContext context;
  private final Job job;
  private final RunningJob route;
  private final int lanesAtOnce;
  private final Retry retry;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  private final AtomicInteger givenUpInARow = new AtomicInteger();
  private boolean reportedUnreadFiles;

  /** The failure of a folder that was given up, which ends the job once the others are done. */
  private volatile @Nullable StoreException postponed;

  JobRunner(CamelContext context, Job job, Retry retry, RunningJob route, int lanesAtOnce) {
    this.lanesAtOnce = lanesAtOnce;
    this.context = context;
    this.job = job;
    this.retry = retry;
    this.route = route;
    var unused = job.stopped().thenRun(retry::stop);
  }

  /** Runs the job to its end, and closes it. */
  JobResult run() {
    long start = System.nanoTime();
    Duration poll = job.pacing().watch();
    guarded(
        () -> {
          try (job) {
            if (poll == null) {
              readAllFolders();
              if (!job.stopping()) {
                job.reportUnusedSkips();
              }
            } else {
              watch(poll);
            }
          }
        });
    retry.close();
    Throwable first = failure.get();
    StoreException ending = first == null ? null : Failures.classify(first);
    if (first instanceof Job.Stopped) {
      ending =
          poll != null
              ? null
              : new StoreException(TEMPORARY, String.valueOf(first.getMessage()), first);
    }
    return new JobResult(job.summary(), Duration.ofNanos(System.nanoTime() - start), ending);
  }

  private void watch(Duration poll) throws IOException {
    job.location().provider().requireWatchable();
    if (job.location() instanceof Location.Local local && local.is(StoreTrait.DROP_DIRECTORY)) {
      new DropDirectory(context, job, local, this::readDroppedFile).follow();
      return;
    }
    while (!job.stopping()) {
      readAllFolders();
      retry.run(TEMPORARY, () -> awaitChange(poll));
    }
  }

  /** Waits on a thread of its own, since a wait on a socket cannot be interrupted. */
  private void awaitChange(Duration poll) throws IOException {
    if (job.stopping()) {
      return;
    }
    CompletableFuture<Boolean> changed = new CompletableFuture<>();
    Future<?> waiter =
        route
            .threads()
            .submit(
                () -> {
                  try {
                    job.source().awaitChange(poll);
                    changed.complete(true);
                  } catch (IOException | InterruptedException | RuntimeException e) {
                    changed.completeExceptionally(e);
                  }
                });
    try {
      CompletableFuture.anyOf(changed, job.stopped()).join();
    } finally {
      waiter.cancel(true);
    }
  }

  private void readAllFolders() throws IOException {
    List<Folder> all = new ArrayList<>();
    retry.run(TEMPORARY, () -> all.addAll(job.source().folders()));
    List<Folder> chosen = job.choose(all);
    if (!reportedUnreadFiles) {
      reportedUnreadFiles = true;
      job.reportUnreadFiles(job.source());
    }
    Queue<List<Folder>> lanes = new ConcurrentLinkedQueue<>();
    retry.run(TEMPORARY, () -> lanes.addAll(job.lanes(chosen)));
    List<CompletableFuture<?>> workers = new ArrayList<>();
    for (int i = Math.min(lanesAtOnce, lanes.size()); i > 0; i--) {
      workers.add(CompletableFuture.runAsync(() -> guarded(() -> work(lanes)), route.threads()));
    }
    workers.forEach(CompletableFuture::join);
    if (postponed != null) {
      throw postponed;
    }
    retry.run(TEMPORARY, () -> job.mirror(all));
  }

  private void work(Queue<List<Folder>> lanes) throws IOException {
    for (List<Folder> lane = lanes.poll(); lane != null; lane = lanes.poll()) {
      for (Folder folder : lane) {
        readFolder(folder);
      }
    }
  }

  /**
   * A folder that has used up its retries, such as an mbox that stays locked, does not hold up the
   * others. When more follow with none done in between, the cause is not the folder's: after the
   * second, or after a few if the server still answers.
   */
  private void readFolder(Folder folder) throws IOException {
    try {
      persist(folder, () -> job.pass(folder, route));
      givenUpInARow.set(0);
    } catch (StoreException e) {
      if (e.kind() != TEMPORARY
          || job.stopping()
          || givenUpInARow.incrementAndGet() > (e.answered() ? MOST_GIVEN_UP_IN_A_ROW : 1)) {
        throw e;
      }
      job.giveUp(folder, e);
      postponed = e;
    }
  }

  private boolean readDroppedFile(Source file, Folder folder) {
    return guarded(() -> persist(folder, () -> job.passOfFile(file, folder, route)));
  }

  /** A folder pass is safe to repeat: it starts with the same recovery as a run after a kill. */
  private void persist(Folder folder, Retry.Step pass) throws IOException {
    AtomicLong reached = new AtomicLong(job.progress(folder));
    retry.run(
        TEMPORARY,
        () -> onOwnThread(pass),
        () -> reached.getAndSet(job.progress(folder)) < reached.get());
  }

  /**
   * The retries run inside Camel's routing engine. On that thread, an exchange that the pass starts
   * without waiting for it would only be queued until the pass has ended.
   */
  private void onOwnThread(Retry.Step step) throws IOException {
    try {
      CompletableFuture.runAsync(
              () -> {
                try {
                  step.run();
                } catch (IOException e) {
                  throw new CompletionException(e);
                }
              },
              route.threads())
          .join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof IOException known ? known : Failures.classify(e);
    }
  }

  /** Keeps the first failure, which stops the whole job, and tells whether the step went well. */
  private boolean guarded(Retry.Step step) {
    try {
      step.run();
      return true;
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      failure.accumulateAndGet(
          e, (first, next) -> first == null || first instanceof Job.Stopped ? next : first);
      job.stop();
      return false;
    }
  }
}
