package dev.mailmend;

import dev.mailmend.job.verify.VerifyResult;

/**
 * Something that a verification found. Its texts may quote mail, so escape them for display; {@link
 * #toString} does. Immutable.
 */
public final class Difference {
  private final VerifyResult verdict;

  /** What was found. Later releases may add kinds. */
  public enum Kind {
    /** The destination lacks a message of the source. */
    MISSING,
    /** A copy differs from its message by more than mending. */
    DIFFERS,
    /** A message at the destination cannot be read. */
    UNREADABLE,
    /** The destination's own count of a folder is not the number of messages that it showed. */
    MISCOUNTED,
    /** A copy is whole, but was left as it was, though these options would mend it. */
    UNMENDED,
    /** The destination has a message that the source lacks. */
    EXTRA,
    /** Anything else, such as other flags or another arrival time. */
    NOTICE;

    static Kind of(VerifyResult.Kind kind) {
      return switch (kind) {
        case MISSING -> MISSING;
        case DIFFERS -> DIFFERS;
        case UNREADABLE -> UNREADABLE;
        case MISCOUNTED -> MISCOUNTED;
        case UNMENDED -> UNMENDED;
        case EXTRA -> EXTRA;
        case NOTICE -> NOTICE;
      };
    }
  }

  Difference(VerifyResult verdict) {
    this.verdict = verdict;
  }

  /** Returns what was found. */
  public Kind kind() {
    return Kind.of(verdict.kind());
  }

  /** Tells whether it fails the verification. */
  public boolean fails() {
    return verdict.kind().fails();
  }

  /** Returns the name of the message's folder. */
  public String folder() {
    return verdict.folder();
  }

  /** Returns what the source calls the message, or the destination if only that has it. */
  public String id() {
    return verdict.id();
  }

  /** Returns what the destination calls the copy; empty if there is none. */
  public String destId() {
    return verdict.destinationId();
  }

  /** Returns the Message-ID; empty if the message has none. */
  public String messageId() {
    return verdict.messageId();
  }

  /** Returns the decoded subject; empty if the message has none. */
  public String subject() {
    return verdict.subject();
  }

  /** Returns what differs, in words; empty if the kind says it all. */
  public String text() {
    return verdict.text();
  }

  /** Returns one line for people, whose form may change. */
  @Override
  public String toString() {
    return verdict.line();
  }
}
