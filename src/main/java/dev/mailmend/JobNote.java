package dev.mailmend;

import dev.mailmend.job.summary.Note;

/**
 * Something about a job, a folder or a message that a person should look at. Its texts may quote
 * mail or a server, so escape them for display; {@link #toString} does. Immutable.
 */
public final class JobNote {
  private final Note note;

  /** Why the note was made. Later releases may add kinds. */
  public enum Kind {
    /** A message was not delivered, and the text says why. */
    SET_ASIDE,
    /** A message could not be read at the source. */
    UNREADABLE,
    /** The destination holds a message in another form than it was given. */
    ALTERED,
    /** The source's own count of a folder is not the number of messages that were met. */
    UNACCOUNTED,
    /** A folder was left unfinished, and the job went on with the others. */
    FOLDER_FAILED,
    /** A message was sent once more, since it is not known whether it had arrived. */
    SENT_AGAIN,
    /** The destination has one copy too many of a message. */
    SURPLUS,
    /** The destination cannot keep some flags. */
    FLAGS_DROPPED,
    /** A file is no mail. */
    NOT_MAIL,
    /** Anything else, such as an option that is allowed but probably not meant. */
    NOTICE,
    /** A mirror has removed a message or a folder that has left the source. */
    REMOVED,
    /** A mirror has left mail at the destination that should have gone, and the text says why. */
    NOT_REMOVED;

    static Kind of(Note.Kind kind) {
      return switch (kind) {
        case SET_ASIDE -> SET_ASIDE;
        case UNREADABLE -> UNREADABLE;
        case ALTERED -> ALTERED;
        case UNACCOUNTED -> UNACCOUNTED;
        case FOLDER_FAILED -> FOLDER_FAILED;
        case SENT_AGAIN -> SENT_AGAIN;
        case SURPLUS -> SURPLUS;
        case FLAGS_DROPPED -> FLAGS_DROPPED;
        case NOT_MAIL -> NOT_MAIL;
        case NOTICE -> NOTICE;
        case REMOVED -> REMOVED;
        case NOT_REMOVED -> NOT_REMOVED;
      };
    }
  }

  JobNote(Note note) {
    this.note = note;
  }

  /** Returns why the note was made. */
  public Kind kind() {
    return Kind.of(note.kind());
  }

  /** Tells whether mail has not arrived, cannot be shown to have arrived, or should have gone. */
  public boolean fails() {
    return note.kind().fails();
  }

  /** Returns the folder's name at the source; empty for a note on the job as a whole. */
  public String folder() {
    return note.folder();
  }

  /** Returns the message or file within the folder; empty for a note on the folder as a whole. */
  public String id() {
    return note.id();
  }

  /** Returns what happened, in words. */
  public String text() {
    return note.text();
  }

  /** Returns one line for people, whose form may change. */
  @Override
  public String toString() {
    return note.line();
  }
}
