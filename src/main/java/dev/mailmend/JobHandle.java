package dev.mailmend;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A job that {@link Mailmend#start} has started. Any thread may use it. */
public final class JobHandle {
  private final BackgroundJob job;
  private final Thread thread;

  private JobHandle(BackgroundJob job) {
    this.job = job;
    this.thread = new Thread(job, "mailmend-api");
  }

  static JobHandle start(JobRequest request) {
    JobHandle handle = new JobHandle(new BackgroundJob(request));
    // A thread inherits this from its maker, and the JVM must not end in the middle of a message.
    handle.thread.setDaemon(false);
    handle.thread.start();
    return handle;
  }

  /**
   * Asks the job to end after the messages in hand, and returns at once. What has been delivered
   * stays, and the same job goes on from there when it is started again. {@link #await} then throws
   * {@link JobFailedException.Kind#CANCELLED}, unless the job got to its end first. For a job with
   * the option {@code watch} this is the normal end, so it throws nothing.
   */
  public void cancel() {
    job.cancel();
  }

  /**
   * Waits until the job has ended and has closed its files and connections. It may be called again.
   *
   * @return the report of a job that went to its end; single messages or folders may still have
   *     failed, which {@link JobReport#accountedFor} tells
   * @throws JobFailedException if the job could not start, or ended early
   * @throws InterruptedException if the waiting thread is interrupted; the job goes on
   */
  public JobReport await() throws JobFailedException, InterruptedException {
    thread.join();
    return job.outcome();
  }

  /**
   * Waits like {@link #await()}, but no longer than the limit.
   *
   * @throws TimeoutException if the job has not ended by then; it goes on
   */
  public JobReport await(Duration limit)
      throws JobFailedException, InterruptedException, TimeoutException {
    TimeUnit.NANOSECONDS.timedJoin(thread, TimeUnit.NANOSECONDS.convert(limit));
    if (!isDone()) {
      throw new TimeoutException("the job is still running after " + limit);
    }
    return job.outcome();
  }

  /** Tells whether the job has ended, so that {@link #await()} will not wait. */
  public boolean isDone() {
    return !thread.isAlive();
  }
}
