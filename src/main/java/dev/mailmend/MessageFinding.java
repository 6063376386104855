package dev.mailmend;

import dev.mailmend.io.Printable;
import dev.mailmend.mend.Finding;

/** A finding, and the message that has it. Immutable. */
public final class MessageFinding {
  private final String folder;
  private final String id;
  private final Finding finding;

  MessageFinding(String folder, String id, Finding finding) {
    this.folder = folder;
    this.id = id;
    this.finding = finding;
  }

  /** Returns the name of the message's folder at the source. */
  public String folder() {
    return folder;
  }

  /**
   * Returns what the source calls the message within its folder: a UID, a position or a file's
   * name.
   */
  public String id() {
    return id;
  }

  /** Returns what was found, with the field before and after. */
  public Finding finding() {
    return finding;
  }

  /** Returns one line for people, whose form may change. */
  @Override
  public String toString() {
    return Printable.of(folder + " " + id + ": " + finding);
  }
}
