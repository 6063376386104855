package dev.mailmend.batch;

import dev.mailmend.job.transfer.WriteLease;

/** A job that waits for its turn, or runs. Nothing is open before or after {@link #run}. */
public interface BatchTask {
  JobSpec spec();

  Capacity.Needs needs();

  /** Runs the job to its end. It does not throw, and may be called again after a failure. */
  JobOutcome run(WriteLease lease);

  /** Ends the run in hand, or the next, after the current message. Any thread may call it. */
  void stop();

  /** The messages met so far by the run in hand. */
  long read();
}
