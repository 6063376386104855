package dev.mailmend.job.state.changes;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What {@code restore} needs of one line of a change record.
 *
 * @param fingerprint of the mended message, or null if it was not changed
 * @param proof null unless a step of the user's own changed the message
 * @param recorded false if the line says that the message's change was too large to record
 * @param number counts the message's lines from 1
 * @param last whether it is the message's last line
 * @param edit its pieces; none if the finding was left as it was
 */
public record ChangeLine(
    String message,
    String destFolder,
    String destMessage,
    boolean inPlace,
    @Nullable String fingerprint,
    @Nullable Proof proof,
    boolean recorded,
    long number,
    boolean last,
    List<Edit> edit) {

  /**
   * What {@code restore} needs to place an edit that leaves no new field to search for, such as a
   * removal, and to check the outcome.
   *
   * @param size of the changed message, before a store framed it
   */
  public record Proof(String originalFingerprint, long size) {}

  /**
   * One field that was rewritten, or a piece of a long one, with a character for each byte.
   *
   * @param offset of the whole field in the original
   * @param continued whether the next edit has more of the old bytes, or of the new
   */
  public record Edit(long offset, String before, String after, boolean continued) {}
}
