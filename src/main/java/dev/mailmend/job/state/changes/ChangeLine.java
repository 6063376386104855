package dev.mailmend.job.state.changes;

import org.jspecify.annotations.Nullable;

/**
 * What {@code restore} needs of one line of a change record.
 *
 * @param fingerprint of the mended message, or null if it was not changed
 * @param number counts the message's lines from 1
 * @param last whether it is the message's last line
 * @param edit null if the finding was left as it was
 */
public record ChangeLine(
    String message,
    String destFolder,
    String destMessage,
    boolean inPlace,
    @Nullable String fingerprint,
    long number,
    boolean last,
    @Nullable Edit edit) {

  /** One field that was rewritten, a character for each byte, with its offset in the original. */
  public record Edit(long offset, String before, String after) {}
}
