package dev.mailmend.job.transfer;

import java.io.IOException;

/**
 * The right to write to a destination that other processes, with ledgers of their own, take turns
 * at. A transfer that has one never assumes that its ledger knows all the mail there.
 */
@FunctionalInterface
public interface WriteLease {
  /** For a destination that is this job's alone. */
  WriteLease EXCLUSIVE = () -> {};

  /** Called before each write. It waits while the right is in doubt, and throws once it is lost. */
  void check() throws IOException;
}
