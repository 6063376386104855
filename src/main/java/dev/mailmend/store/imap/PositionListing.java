package dev.mailmend.store.imap;

import dev.mailmend.io.StoreException;
import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.FetchResponse;
import dev.mailmend.store.imap.protocol.Uids;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Lists a mailbox a window at a time. It asks by sequence number, so that the server's own count
 * says how many answers are due and none can be left out unnoticed. After a cut or an expunge it
 * finds its place again by the last UID.
 */
final class PositionListing extends MessageListing {
  /** A server that answers nothing for this many windows in a row has counted wrongly. */
  private static final int MOST_EMPTY_WINDOWS = 100;

  private final BatchSize window;
  private int emptyWindows;
  private long placedAt;
  private long count;

  /** Whether the position may lie before messages that are done. */
  private boolean rewound;

  private @Nullable CommandStatus refusal;

  /** Whether one answer has shown the whole mailbox, so that no place needs finding. */
  private boolean complete;

  /** Starts at a position at or behind the last message that is not to be listed. */
  PositionListing(ReadSession session, long afterUid, int position) {
    super(session, afterUid);
    this.window = new BatchSize(1, pageSize);
    session.moveTo(position);
    placedAt = afterUid > 0 ? -1 : 0;
    session.onVanished(this::vanish);
  }

  /** Under QRESYNC an expunge is told by UID, and moves the position if it was listed. */
  private void vanish(long first, long last) {
    long listed = Math.max(0, Math.min(last, lastUid) - first + 1);
    session.moveTo((int) Math.max(0, session.position() - listed));
  }

  /** How many sequence numbers the pages have covered, whether or not the server answered. */
  @Override
  long count() {
    return count;
  }

  /**
   * Whether each place of the last page now holds another message than these. A count that fell is
   * not enough, since it may be another message that left.
   */
  @Override
  boolean provesGone(Set<Long> uids) throws IOException {
    int last = session.position();
    int first = Math.max(1, last - pageSize + 1);
    Set<Integer> others = new HashSet<>();
    if (last > 0) {
      session.ask(
          "FETCH " + first + ":" + last + " " + UID,
          row -> {
            if (row.position() >= first
                && row.position() <= last
                && row.uid() > 0
                && !uids.contains(row.uid())) {
              others.add(row.position());
            }
          });
    }
    return others.size() == last - first + 1;
  }

  @Override
  @Nullable Page next() throws IOException {
    CommandStatus cause = null;
    for (int failures = 0; !complete; ) {
      session.connect();
      long numbering = session.renumberings();
      CommandStatus status = findPlace();
      int first = session.position() + 1;
      int size = (int) Math.min(window.get(), session.messages() - session.position());
      if (!session.broke(status) && (size <= 0 || emptyWindows == MOST_EMPTY_WINDOWS)) {
        count += Math.max(0, session.messages() - session.position());
        return end();
      }
      NavigableMap<Integer, FetchResponse> rows = new TreeMap<>();
      if (!session.broke(status)) {
        // One message whose size or date breaks the link may still show its UID.
        status = fill(rows, first, size, failures < TRIES ? entry : UID);
      }
      if (session.broke(status)) {
        cause = status.later() ? cause : status;
        if (!window.shrinkBelow(size) && ++failures > 2 * TRIES) {
          throw status.later() ? session.putOff(status) : session.cannot("list", status);
        }
      } else if (numbering == session.renumberings() || rows.size() == size) {
        window.grow();
        emptyWindows = rows.isEmpty() ? emptyWindows + 1 : 0;
        cause = status.ok() ? cause : status;
        refusal = cause == null || rows.size() == size ? refusal : cause;
        // Sequence numbers that changed during the answer are set right by the next findPlace.
        session.moveTo(Math.min(first + size - 1, session.messages()));
        complete = rows.size() == session.messages() && numbering == session.renumberings();
        return describe(accept(rows, first, size));
      }
    }
    return null;
  }

  private @Nullable Page end() throws StoreException {
    if (refusal != null) {
      throw session.cannot("list all messages of", refusal);
    }
    return null;
  }

  /** Steps back until no message at or before the position is still to be listed. */
  private CommandStatus findPlace() throws IOException {
    CommandStatus status = new CommandStatus(CommandStatus.Verdict.OK, "");
    long numbering = session.renumberings();
    for (long step = 1; session.position() > 0; step *= 2) {
      int position = session.position();
      long[] uid = {0};
      status =
          session.ask(
              "FETCH " + position + " " + UID,
              row -> uid[0] = Math.max(uid[0], row.position() == position ? row.uid() : 0));
      if (session.broke(status)) {
        return status;
      }
      if (uid[0] > 0 ? uid[0] <= lastUid : placedAt == numbering && step == 1) {
        break;
      }
      session.moveTo((int) Math.max(0, position - step));
      rewound = true;
    }
    placedAt = numbering;
    return status;
  }

  /** Asks in each way that there is, for as long as one brings more of the window. */
  private CommandStatus fill(
      NavigableMap<Integer, FetchResponse> rows, int first, int size, String items)
      throws IOException {
    long numbering = session.renumberings();
    CommandStatus status = fetch(rows, first, size, items);
    for (int known = -1; rows.size() > known && rows.size() < size && !session.broke(status); ) {
      known = rows.size();
      status = fetch(rows, first, size, UID);
    }
    if (rows.size() < size && !session.broke(status)) {
      List<Long> missing = missing(rows, first, size);
      List<Long> uids = session.search(Uids.format(missing));
      session.ask("NOOP", row -> {});
      if (uids.size() == missing.size() && numbering == session.renumberings()) {
        for (int i = 0; i < uids.size(); i++) {
          int position = missing.get(i).intValue();
          rows.put(
              position, new FetchResponse(position, uids.get(i), -1, null, null, null, -1, null));
        }
      }
    }
    return status;
  }

  private CommandStatus fetch(
      NavigableMap<Integer, FetchResponse> rows, int first, int size, String items)
      throws IOException {
    long numbering = session.renumberings();
    CommandStatus status =
        session.ask(
            "FETCH " + Uids.format(missing(rows, first, size)) + " " + items,
            row -> {
              boolean asked = row.position() >= first && row.position() - first < size;
              if (asked && numbering == session.renumberings()) {
                rows.merge(row.position(), row, FetchResponse::updatedBy);
              }
            });
    rows.values().removeIf(row -> row.uid() <= 0);
    return status;
  }

  private static List<Long> missing(Map<Integer, FetchResponse> rows, int first, int size) {
    return LongStream.range(first, (long) first + size)
        .filter(position -> !rows.containsKey((int) position))
        .boxed()
        .toList();
  }

  /** A UID that comes twice is counted twice and shown once, which leaves a gap in the books. */
  private NavigableMap<Long, FetchResponse> accept(
      Map<Integer, FetchResponse> rows, int first, int size) {
    NavigableMap<Long, FetchResponse> fresh = new TreeMap<>();
    int done = 0;
    for (FetchResponse row : rows.values()) {
      if (row.uid() > lastUid) {
        fresh.put(row.uid(), row);
        rewound = false;
      } else if (rewound) {
        done = row.position() - first + 1;
      }
    }
    count += size - done;
    lastUid = fresh.isEmpty() ? lastUid : fresh.lastKey();
    return fresh;
  }
}
