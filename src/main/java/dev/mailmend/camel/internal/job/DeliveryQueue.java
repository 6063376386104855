package dev.mailmend.camel.internal.job;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.OpenFolders;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import org.apache.camel.AsyncCallback;
import org.apache.camel.Exchange;
import org.jspecify.annotations.Nullable;

/**
 * The exchanges that wait for one destination. Those that have gathered during one write share the
 * next, and each then goes on with its own outcome, so that Camel's error handlers see it.
 */
final class DeliveryQueue {
  private final Executor threads;
  private final OneAtATime writing;
  private final OneAtATime continuing;
  private final Queue<Waiting> queue = new ConcurrentLinkedQueue<>();

  /**
   * @param nested whether it came from the thread that lets exchanges go on, which may be waiting
   */
  private record Waiting(
      DeliveryRequest request, Exchange exchange, AsyncCallback done, boolean nested) {}

  DeliveryQueue(Executor threads) {
    this.threads = threads;
    this.writing = new OneAtATime(threads);
    this.continuing = new OneAtATime(threads);
  }

  void add(DeliveryRequest request, Exchange exchange, AsyncCallback done) {
    queue.add(new Waiting(request, exchange, done, continuing.isCurrentThread()));
    writing.execute(this::writeGroup);
  }

  private void writeGroup() {
    List<Waiting> group = new ArrayList<>();
    Set<OpenFolders> touched = new HashSet<>();
    Exception failure = null;
    for (int left = queue.size(); left > 0; left--) {
      Waiting next = queue.remove();
      group.add(next);
      touched.add(next.request().folders());
      // After a failure the others are not tried, since each might wait for the same dead server.
      failure = failure != null ? failure : attempt(next.request()::send);
    }
    for (OpenFolders folders : touched) {
      Exception late = attempt(folders::flush);
      failure = failure != null ? failure : late;
    }
    Exception otherwise =
        failure != null
            ? failure
            : new StoreException(
                StoreException.Kind.TEMPORARY,
                "the destination broke off before the message was written");
    for (Waiting waiting : group) {
      (waiting.nested() ? threads : continuing)
          .execute(
              () ->
                  waiting
                      .request()
                      .conclude(waiting.exchange(), otherwise, () -> waiting.done().done(false)));
    }
  }

  private static @Nullable Exception attempt(Retry.Step step) {
    try {
      step.run();
      return null;
    } catch (IOException e) {
      return e;
    } catch (RuntimeException | OutOfMemoryError e) {
      return Failures.classify(e);
    }
  }

  /** Runs tasks in order, and has a thread only while there are some. */
  private static final class OneAtATime implements Executor {
    private final Executor threads;
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private boolean running;
    private volatile @Nullable Thread current;

    OneAtATime(Executor threads) {
      this.threads = threads;
    }

    boolean isCurrentThread() {
      return Thread.currentThread().equals(current);
    }

    @Override
    public synchronized void execute(Runnable task) {
      tasks.add(task);
      if (!running) {
        running = true;
        threads.execute(this::work);
      }
    }

    private void work() {
      for (Runnable task = next(); task != null; task = next()) {
        try {
          task.run();
        } catch (RuntimeException | Error e) {
          threads.execute(this::work);
          throw e;
        }
      }
    }

    private synchronized @Nullable Runnable next() {
      Runnable task = tasks.poll();
      running = task != null;
      current = running ? Thread.currentThread() : null;
      return task;
    }
  }
}
