package dev.mailmend.batch;

import java.io.IOException;

/** Gets a list's jobs done, and adds their outcomes to its {@link BatchResults}. */
public interface Dispatcher {
  /** Returns when every job has ended, or soon after {@link #stop}. */
  void run(JobSequence jobs) throws IOException, InterruptedException;

  /** Any thread may call it. */
  void stop();

  /** The messages that running jobs have met so far, as far as that is known. */
  default long read() {
    return 0;
  }
}
