package dev.mailmend.camel.internal.kafka;

import dev.mailmend.job.Job;
import dev.mailmend.job.transfer.WriteLease;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A worker's hold on one record. A worker that is frozen, or cut off from the broker, is not told
 * when the group gives its partition away. So the job may write only for a short term after each
 * proof of membership, which runs out well before the group's session does.
 */
final class JobLease implements WriteLease {
  private final long offset;
  private final int deaths;
  private final Duration term;
  private final CompletableFuture<Boolean> stop = new CompletableFuture<>();
  private @Nullable Moment proven;

  /** By two clocks: one stands still while the machine is suspended, and the other can be set. */
  record Moment(long nanos, long millis) {
    static Moment now() {
      return new Moment(System.nanoTime(), System.currentTimeMillis());
    }

    boolean within(Duration time) {
      return System.nanoTime() - nanos < time.toNanos()
          && System.currentTimeMillis() - millis < time.toMillis();
    }
  }

  /**
   * @param deaths how many workers have had this record and never given it back
   */
  JobLease(long offset, int deaths, Duration term) {
    this.offset = offset;
    this.deaths = deaths;
    this.term = term;
  }

  long offset() {
    return offset;
  }

  int deaths() {
    return deaths;
  }

  /** The partition was this worker's at that moment. */
  synchronized void prove(Moment moment) {
    proven = moment;
    notifyAll();
  }

  @Override
  public synchronized void check() throws IOException {
    try {
      while (!stopped() && (proven == null || !proven.within(term))) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for the broker");
    }
    if (stopped()) {
      throw new Job.Stopped();
    }
  }

  /** Waits, unless the turn is stopped meanwhile. */
  synchronized void pause(Duration time) throws Job.Stopped, InterruptedException {
    long end = System.nanoTime() + time.toNanos();
    while (!stopped() && end - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
    }
    if (stopped()) {
      throw new Job.Stopped();
    }
  }

  synchronized void stop() {
    stop.complete(true);
    notifyAll();
  }

  boolean stopped() {
    return stop.isDone();
  }

  void onStop(Runnable action) {
    var unused = stop.thenRun(action);
  }
}
