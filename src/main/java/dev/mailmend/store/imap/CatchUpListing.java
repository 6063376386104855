package dev.mailmend.store.imap;

import dev.mailmend.store.Source;
import dev.mailmend.store.imap.catchup.KeptListing;
import dev.mailmend.store.imap.catchup.ListingDraft;
import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.FetchResponse;
import dev.mailmend.store.imap.protocol.MailboxStatus;
import dev.mailmend.store.imap.protocol.Uids;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Lists a mailbox from the listing of an earlier pass and the changes since (RFC 7162), so that the
 * traffic does not depend on its size. The pass still sees every message, and so its books, its
 * retries and its options need to know nothing of this.
 */
final class CatchUpListing extends MessageListing {
  /** Null if the kept messages are all that the mailbox has. */
  private final @Nullable MessageListing fromServer;

  private final @Nullable ListingDraft draft;

  /** Null once its pages are through. */
  private @Nullable KeptListing kept;

  private int pages;
  private long recalled;

  private CatchUpListing(
      ReadSession session, @Nullable KeptListing kept, @Nullable ListingDraft draft) {
    super(session, 0);
    this.kept = kept;
    this.draft = draft;
    int known = session.position();
    fromServer =
        known == session.messages()
            ? null
            : new PositionListing(session, kept == null ? 0 : kept.lastUid(), known);
  }

  /** Lists all that there is, with the memory's help where the server allows that. */
  static MessageListing of(ReadSession session, Source.Memory memory) throws IOException {
    MailboxStatus now = session.opened();
    if (now.modSeq() == 0 || session.takesOnlyUids() || session.listsGmailKeys()) {
      return MessageListing.of(session, 0);
    }
    KeptListing kept = KeptListing.of(memory, now);
    if (kept == null || !learnChanges(session, kept) || !confirm(session, kept)) {
      return new CatchUpListing(session, null, new ListingDraft(memory));
    }
    boolean unchanged = kept.status().equals(now);
    return new CatchUpListing(session, kept, unchanged ? null : new ListingDraft(memory));
  }

  private static boolean learnChanges(ReadSession session, KeptListing kept) throws IOException {
    session.onVanished(kept::remove);
    return kept.status().modSeq() == session.opened().modSeq()
        || (session.askChanges(kept.lastUid(), kept.status().modSeq(), kept::reflag, kept::remove)
            && !kept.overflowed());
  }

  /**
   * Sets a sample against the server, and moves the session behind the kept messages if it holds.
   * The last one's sequence number is the server's own count of them, which shows any that has left
   * untold. The others show a server that gives old UIDs to new mail.
   */
  private static boolean confirm(ReadSession session, KeptListing kept) throws IOException {
    NavigableMap<Long, FetchResponse> sample = kept.sample();
    if (sample.isEmpty() || sample.lastKey() > session.messages()) {
      return false;
    }
    long numbering = session.renumberings();
    Map<Long, FetchResponse> told = new HashMap<>();
    CommandStatus status =
        session.ask(
            "FETCH " + Uids.format(sample.keySet()) + " " + PLAIN_ENTRY,
            row -> told.merge((long) row.position(), row, FetchResponse::updatedBy));
    for (Map.Entry<Long, FetchResponse> expected : sample.entrySet()) {
      FetchResponse found = told.get(expected.getKey());
      if (found == null || !found.entry().equals(expected.getValue().entry())) {
        return false;
      }
    }
    boolean holds = status.ok() && numbering == session.renumberings();
    session.moveTo(holds ? sample.lastKey().intValue() : 0);
    return holds;
  }

  @Override
  @Nullable Page next() throws IOException {
    List<FetchResponse> known = kept == null ? null : kept.page(pages++);
    Page page = null;
    if (known != null) {
      recalled += known.size();
      page = new Page(known, Map.of());
    } else if (fromServer != null) {
      kept = null;
      page = fromServer.next();
      lastUid = fromServer.lastUid;
    }
    if (draft != null && page != null) {
      draft.add(page.messages());
    } else if (draft != null) {
      draft.keep(session.opened(), count());
    }
    return page;
  }

  @Override
  long count() {
    return recalled + (fromServer == null ? 0 : fromServer.count());
  }

  @Override
  boolean provesGone(Set<Long> uids) throws IOException {
    KeptListing recalling = kept;
    return recalling != null
        ? uids.stream().allMatch(recalling::isGone)
        : fromServer != null && fromServer.provesGone(uids);
  }
}
