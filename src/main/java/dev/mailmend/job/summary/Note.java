package dev.mailmend.job.summary;

import dev.mailmend.io.Printable;

/**
 * Something that the summary names.
 *
 * @param id the message or file within the folder, or empty for the folder as a whole
 */
public record Note(Kind kind, String folder, String id, String text) {
  /** Why it is named. */
  public enum Kind {
    SET_ASIDE("set aside"),
    UNREADABLE("unreadable"),
    ALTERED("altered"),
    UNACCOUNTED("unaccounted"),
    FOLDER_FAILED("folder failed"),
    NOT_REMOVED("not removed"),
    SENT_AGAIN("sent again"),
    SURPLUS("surplus copy"),
    REMOVED("removed"),
    FLAGS_DROPPED("flags dropped"),
    NOT_MAIL("not mail"),
    NOTICE("notice");

    private final String label;

    Kind(String label) {
      this.label = label;
    }

    /** Whether mail has not arrived, cannot be shown to have arrived once, or should have gone. */
    public boolean fails() {
      return this == SET_ASIDE
          || this == UNREADABLE
          || this == ALTERED
          || this == UNACCOUNTED
          || this == FOLDER_FAILED
          || this == NOT_REMOVED;
    }

    /** Whether it tells of something that was done, which a later pass does not meet again. */
    boolean outlastsPass() {
      return this == SENT_AGAIN || this == SURPLUS || this == REMOVED || this == FLAGS_DROPPED;
    }

    public String label() {
      return label;
    }
  }

  /** One line for a terminal. */
  public String line() {
    String place = (folder + " " + id).strip();
    return Printable.of(kind.label() + ": " + (place.isEmpty() ? "" : place + ": ") + text);
  }
}
