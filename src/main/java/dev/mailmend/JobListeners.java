package dev.mailmend;

import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import dev.mailmend.job.Mending;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Summary;
import dev.mailmend.store.Mail;
import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Calls a request's listeners one at a time. What one throws stops the job, but never reaches the
 * route, where it would be taken for a fault of the message in hand.
 */
final class JobListeners implements Summary.Observer {
  private static final long PROGRESS_MILLIS = 250;

  private final JobRequest request;
  private final Runnable cancel;
  private @Nullable StoreException failure;

  JobListeners(JobRequest request, Runnable cancel) {
    this.request = request;
    this.cancel = cancel;
  }

  @Override
  public void found(Mail original, Mending mending) throws IOException {
    if (request.onFinding != null) {
      String folder = original.folder().name();
      String id = original.entry().id();
      synchronized (this) {
        mending.forEachFinding(
            finding -> call(request.onFinding, new MessageFinding(folder, id, finding)));
      }
    }
  }

  @Override
  public void noted(Note note) {
    call(request.onNote, new JobNote(note));
  }

  void differs(Difference difference) {
    call(request.onDifference, difference);
  }

  /** Reports the job's progress until the result is closed, and once more then. */
  Closeable followProgress(Job job) {
    if (request.onProgress == null) {
      return () -> {};
    }
    Semaphore end = new Semaphore(0);
    Semaphore ended = new Semaphore(0);
    Runnable ticks =
        () -> {
          try {
            while (!end.tryAcquire(PROGRESS_MILLIS, TimeUnit.MILLISECONDS)) {
              call(request.onProgress, new JobProgress(job));
            }
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          } finally {
            ended.release();
          }
        };
    new Thread(ticks, "mailmend-progress").start();
    return () -> {
      end.release();
      ended.acquireUninterruptibly();
      call(request.onProgress, new JobProgress(job));
    };
  }

  synchronized @Nullable StoreException failure() {
    return failure;
  }

  private synchronized <T> void call(@Nullable Consumer<T> listener, T event) {
    if (listener == null || failure != null) {
      return;
    }
    try {
      listener.accept(event);
    } catch (Throwable e) {
      failure = new StoreException(StoreException.Kind.IO, "a listener failed: " + e, e);
      cancel.run();
    }
  }
}
