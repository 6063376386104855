package dev.mailmend.store.disk;

import java.io.IOException;

/**
 * What a local source must know of its job.
 *
 * @param keepsFiles whether message files stay files, as in place or on the way to an eml tree. An
 *     Apple message is then not joined with its attachments, and other files go along.
 */
public record ReadingRules(boolean keepsFiles, History history) {
  public static final ReadingRules USUAL = new ReadingRules(false, () -> false);
  public static final ReadingRules KEEPING_FILES = new ReadingRules(true, () -> false);

  /** What the job's ledger tells. */
  @FunctionalInterface
  public interface History {
    /**
     * Whether mailmend 0.1.0 began the job. What it read then keeps its folder and its keys, so
     * that nothing is sent twice.
     */
    boolean begunByFirstRelease() throws IOException;
  }
}
