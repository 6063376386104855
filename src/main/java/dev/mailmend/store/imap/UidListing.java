package dev.mailmend.store.imap;

import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.FetchResponse;
import java.io.IOException;
import java.util.HashSet;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Lists a mailbox by ranges of UIDs, for a server that takes no sequence numbers (RFC 9586). A
 * range widens while it finds little, and is asked for again in part if it may hold more than a
 * page.
 */
final class UidListing extends MessageListing {
  private static final long LAST_UID = 0xFFFF_FFFFL;

  private final long end;
  private final BatchSize width = new BatchSize(1, LAST_UID);
  private final Set<Long> vanished = new HashSet<>();
  private Set<Long> lastPage = Set.of();

  /** Every UID up to this one has been asked for. */
  private long covered;

  private long due;
  private long shown;

  UidListing(ReadSession session, long afterUid) {
    super(session, afterUid);
    long nextUid = session.opened().nextUid();
    this.end = nextUid > 0 ? Math.min(nextUid - 1, LAST_UID) : LAST_UID;
    this.covered = afterUid;
    this.due = afterUid > 0 ? 0 : session.messages();
    width.shrinkBelow(4L * pageSize);
    session.onVanished(this::vanish);
  }

  /** Mail that left before it was listed is no longer due. Other mail that left changes nothing. */
  private void vanish(long first, long last) {
    due -= Math.max(0, Math.min(last, end) - Math.max(first - 1, covered));
    lastPage.stream().filter(uid -> first <= uid && uid <= last).forEach(vanished::add);
  }

  @Override
  long count() {
    return Math.max(due, shown);
  }

  @Override
  boolean provesGone(Set<Long> uids) {
    return vanished.containsAll(uids);
  }

  @Override
  @Nullable Page next() throws IOException {
    for (int failures = 0; covered < end; ) {
      long size = Math.min(width.get(), end - covered);
      NavigableMap<Long, FetchResponse> rows = new TreeMap<>();
      // One message whose size or date breaks the link may still show its UID.
      CommandStatus status = fetch(rows, covered + size, failures < TRIES ? entry : UID);
      boolean cutShort =
          status.hasCode("MESSAGELIMIT") || (size > pageSize && rows.size() >= pageSize);
      if (!status.ok() || cutShort) {
        if (!width.shrinkBelow(size) && ++failures > 2 * TRIES) {
          throw status.later() ? session.putOff(status) : session.cannot("list", status);
        }
        continue;
      }
      covered += size;
      if (size <= pageSize / 2 || rows.size() < pageSize / 2 + 1) {
        width.grow();
      }
      if (!rows.isEmpty()) {
        shown += rows.size();
        lastUid = rows.lastKey();
        lastPage = rows.keySet();
        vanished.clear();
        return describe(rows);
      }
    }
    return null;
  }

  private CommandStatus fetch(NavigableMap<Long, FetchResponse> rows, long last, String items)
      throws IOException {
    return session.ask(
        "UID FETCH " + (covered + 1) + ":" + last + " " + items,
        row -> {
          if (row.uid() > covered && row.uid() <= last && rows.size() <= pageSize) {
            rows.merge(row.uid(), row, FetchResponse::updatedBy);
          }
        });
  }
}
