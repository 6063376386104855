package dev.mailmend.store.imap;

import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.FetchResponse;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Lists a mailbox a page at a time, in the order of its UIDs, and keeps the server's own count. */
abstract sealed class MessageListing permits CatchUpListing, PositionListing, UidListing {
  static final String GMAIL = "X-GM-EXT-1";
  static final String PLAIN_ENTRY = "(UID FLAGS INTERNALDATE RFC822.SIZE)";
  static final String UID = "(UID)";
  static final int TRIES = 3;
  private static final int LARGEST_PAGE = 1000;

  /**
   * @param failures why the flags are unknown, for those messages whose flags are
   */
  record Page(Collection<FetchResponse> messages, Map<Long, CommandStatus> failures) {}

  final ReadSession session;
  final int pageSize;

  /** What is asked of each message. */
  final String entry;

  /** The highest UID that a page has had. */
  long lastUid;

  MessageListing(ReadSession session, long afterUid) {
    this.session = session;
    this.pageSize = session.messagesInCommand(LARGEST_PAGE);
    this.entry = session.listsGmailKeys() ? PLAIN_ENTRY.replace(")", " X-GM-MSGID)") : PLAIN_ENTRY;
    this.lastUid = afterUid;
  }

  /** Lists the messages with a UID above {@code afterUid}. */
  static MessageListing of(ReadSession session, long afterUid) {
    return session.takesOnlyUids()
        ? new UidListing(session, afterUid)
        : new PositionListing(session, afterUid, afterUid > 0 ? session.messages() : 0);
  }

  /** Returns the next page of messages, or null after the last one. */
  abstract @Nullable Page next() throws IOException;

  /** After the last page, how many messages the server has counted, shown or not. */
  abstract long count();

  /** Whether these messages of the last page have surely left the mailbox. */
  abstract boolean provesGone(Set<Long> uids) throws IOException;

  /** Asks again, by UID, for what the first answer left out. */
  final Page describe(NavigableMap<Long, FetchResponse> messages) throws IOException {
    ReadSession.Taker merge =
        row -> messages.computeIfPresent(row.uid(), (uid, known) -> known.updatedBy(row));
    List<Long> vague =
        messages.values().stream()
            .filter(row -> !row.isDescribed())
            .map(FetchResponse::uid)
            .toList();
    for (String set : session.uidSets(vague)) {
      session.ask("UID FETCH " + set + " " + entry, merge);
    }
    Map<Long, CommandStatus> failures = new HashMap<>();
    for (long uid : vague) {
      for (int tries = 1; lacksFlags(messages.get(uid)); tries++) {
        CommandStatus status = session.ask("UID FETCH " + uid + " " + entry, merge);
        if (lacksFlags(messages.get(uid))
            && !session.shouldRetry(uid, tries, status, entry, row -> row.flags() != null)) {
          failures.put(uid, status);
          break;
        }
      }
    }
    return new Page(messages.values(), failures);
  }

  private static boolean lacksFlags(@Nullable FetchResponse row) {
    return row != null && row.flags() == null;
  }
}
