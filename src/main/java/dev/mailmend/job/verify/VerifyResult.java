package dev.mailmend.job.verify;

import dev.mailmend.job.summary.report.VisibleText;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Something that the comparison names. Its texts come from mail, and are not escaped yet.
 *
 * @param id the source's, or the destination's for extra mail
 * @param messageId empty if the message has none
 * @param destinationId of the message that it was compared with, if there is one
 * @param text what differs
 */
public record VerifyResult(
    Kind kind,
    String folder,
    String id,
    String messageId,
    String subject,
    String destinationId,
    String text) {

  /** Why it is named. */
  public enum Kind {
    MISSING,
    DIFFERS,
    /** A message at the destination that cannot be read, and so answers for none of the source. */
    UNREADABLE,
    /** A folder whose own count at the destination is not the number of messages that it showed. */
    MISCOUNTED,
    /**
     * A whole copy that the run left as it was, though the options of this command would mend it.
     */
    UNMENDED,
    /** Mail at the destination that the source lacks. */
    EXTRA,
    /** Other flags, another arrival time, NULs that IMAP hides, or a file that is no mail. */
    NOTICE;

    /** Whether it fails the proof. */
    public boolean fails() {
      return this == MISSING || this == DIFFERS || this == UNREADABLE || this == MISCOUNTED;
    }

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Returns one line for a terminal. */
  public String line() {
    String name =
        Stream.of(folder, id, messageId, subject.isEmpty() ? "" : "\"" + subject + "\"")
            .filter(part -> !part.isEmpty())
            .collect(Collectors.joining(" "));
    String copy = destinationId.isEmpty() ? "" : " (" + destinationId + " at DEST)";
    return VisibleText.text(
        kind.label() + ": " + name + (text.isEmpty() ? "" : ": " + text + copy));
  }
}
