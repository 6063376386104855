package dev.mailmend.simulation;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Everything that can happen to a job. A new kind gets a constant here and a case where it acts.
 */
enum Event {
  NEW_MAIL(Kind.CHANGE),
  TWIN(Kind.CHANGE),
  SOURCE_FLAGS(Kind.CHANGE),
  SOURCE_DELETION(Kind.CHANGE),
  /** The same mail under other keys: renamed files, a compacted mbox, a new UIDVALIDITY. */
  SOURCE_RENUMBERED(Kind.CHANGE),
  /** New mail under the UID or file name of a message that is gone. */
  KEY_REUSED(Kind.CHANGE_BETWEEN_RUNS),
  MENDED_IN_PLACE(Kind.CHANGE_BETWEEN_RUNS),
  OWNER_DELETES(Kind.CHANGE),
  OWNER_ANSWERS(Kind.CHANGE),
  OWN_MAIL(Kind.CHANGE),
  DESTINATION_COMPACTED(Kind.CHANGE),
  DESTINATION_REMOVED(Kind.CHANGE_BETWEEN_RUNS),
  /** Another folder, with other mail, takes the place of the old one. */
  DESTINATION_REPLACED(Kind.CHANGE_BETWEEN_RUNS),
  /** The folder is made anew with the mail that it had, as from a backup. */
  DESTINATION_REBUILT(Kind.CHANGE_BETWEEN_RUNS),
  STATE_LOST(Kind.CHANGE_BETWEEN_RUNS),

  SOURCE_MOVE(Kind.CHANGE_IF_MIRRORING),
  SOURCE_FOLDER_RENAMED(Kind.CHANGE_IF_MIRRORING),

  KILL(Kind.FAULT),
  REMOVED_BEFORE_WRITE(Kind.FAULT),
  CUT_COMMAND(Kind.SERVER_FAULT),
  CUT_REPLY(Kind.SERVER_FAULT),
  SHORT_LISTING(Kind.SERVER_FAULT),
  UNFETCHABLE(Kind.SERVER_FAULT),
  EMPTY_STATUS(Kind.DESTINATION_FAULT),
  APPEND_STORES_NOTHING(Kind.DESTINATION_FAULT),
  /** The link is cut after a whole APPEND, which the server carries out some time later. */
  LATE_APPEND(Kind.DESTINATION_FAULT),
  /** The same, but it is a kill that ends the link. */
  KILL_IN_APPEND(Kind.DESTINATION_FAULT),

  /** The owner has a message of the source already, before the first run. */
  OWN_COPY(Kind.UNPLANNED),
  LATE_APPEND_LANDS(Kind.UNPLANNED);

  /** When an event can be drawn. */
  enum Kind {
    CHANGE,
    CHANGE_BETWEEN_RUNS,
    /** Happens between the runs of a job with --mirror. */
    CHANGE_IF_MIRRORING,
    FAULT,
    /** Needs a server on either side. */
    SERVER_FAULT,
    /** Needs a server as the destination. */
    DESTINATION_FAULT,
    UNPLANNED
  }

  final Kind kind;

  Event(Kind kind) {
    this.kind = kind;
  }

  static List<Event> of(Kind... kinds) {
    return Stream.of(values()).filter(event -> List.of(kinds).contains(event.kind)).toList();
  }

  /** Whether it can leave a write of which the job does not know the outcome. */
  boolean leavesDoubt() {
    return Set.of(KILL, KILL_IN_APPEND, CUT_COMMAND, CUT_REPLY, LATE_APPEND).contains(this);
  }
}
