package dev.mailmend.batch;

import dev.mailmend.job.transfer.WriteLease;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Runs a list's jobs in this process, in their order as far as {@link Capacity} allows. */
public final class Scheduler implements Dispatcher {
  /** How far to look past jobs that wait for a busy host. */
  private static final int LOOK_AHEAD = 1000;

  /** A job that hangs on a silent server must not keep the table from being printed. */
  private static final long STOP_GRACE = TimeUnit.SECONDS.toNanos(60);

  private final int parallel;
  private final Capacity capacity;
  private final BatchResults results;
  private final Function<JobSpec, BatchTask> tasks;
  private final List<BatchTask> waiting = new ArrayList<>();
  private final List<BatchTask> running = new ArrayList<>();
  private boolean stopping;

  public Scheduler(
      int parallel, Capacity capacity, BatchResults results, Function<JobSpec, BatchTask> tasks) {
    this.tasks = tasks;
    this.parallel = parallel;
    this.capacity = capacity;
    this.results = results;
  }

  @Override
  public synchronized void run(JobSequence jobs) throws IOException, InterruptedException {
    while (!stopping) {
      for (JobSpec job; waiting.size() < LOOK_AHEAD + parallel && (job = jobs.next()) != null; ) {
        waiting.add(tasks.apply(job));
      }
      startWhatFits();
      if (running.isEmpty()) {
        return;
      }
      wait();
    }
    long deadline = System.nanoTime() + STOP_GRACE;
    while (!running.isEmpty() && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
  }

  @Override
  public synchronized void stop() {
    stopping = true;
    running.forEach(BatchTask::stop);
    notifyAll();
  }

  @Override
  public synchronized long read() {
    return running.stream().mapToLong(BatchTask::read).sum();
  }

  private void startWhatFits() {
    for (Iterator<BatchTask> next = waiting.iterator();
        next.hasNext() && running.size() < parallel; ) {
      BatchTask task = next.next();
      if (capacity.take(task.needs())) {
        next.remove();
        running.add(task);
        new Thread(() -> work(task), "mailmend-batch").start();
      }
    }
  }

  private void work(BatchTask task) {
    try {
      results.add(task.spec().number(), task.spec().id(), task.run(WriteLease.EXCLUSIVE));
    } finally {
      synchronized (this) {
        capacity.giveBack(task.needs());
        running.remove(task);
        notifyAll();
      }
    }
  }
}
