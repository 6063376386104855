package dev.mailmend.store.imap;

import dev.mailmend.store.imap.protocol.FetchResponse;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What outlasts a failed pass over a mailbox, so that the next one can get further. */
final class ReadHistory implements Closeable {
  private record Mark(long listedUid, long fetchedUid, long fetchedBytes) {}

  private final Map<String, Mark> furthest = new HashMap<>();
  private final Map<String, SingleFetch> unfinished = new HashMap<>();
  private long exactSizes;
  private long inexactSizes;

  /** Notes how far a failed pass got, and tells whether no pass before it got as far. */
  synchronized boolean advance(String mailbox, long listedUid, long fetchedUid, long fetchedBytes) {
    Mark old = furthest.getOrDefault(mailbox, new Mark(0, 0, 0));
    boolean fetchedMore =
        fetchedUid > old.fetchedUid
            || (fetchedUid == old.fetchedUid && fetchedBytes > old.fetchedBytes);
    furthest.put(
        mailbox,
        new Mark(
            Math.max(listedUid, old.listedUid),
            fetchedMore ? fetchedUid : old.fetchedUid,
            fetchedMore ? fetchedBytes : old.fetchedBytes));
    return fetchedMore || listedUid > old.listedUid;
  }

  synchronized void keep(String mailbox, SingleFetch download) throws IOException {
    SingleFetch older = unfinished.put(mailbox, download);
    if (older != null) {
      older.close();
    }
  }

  /** Hands over the download of this message, if a pass has left it unfinished. */
  synchronized @Nullable SingleFetch resume(String mailbox, FetchResponse listed) {
    SingleFetch kept = unfinished.get(mailbox);
    return kept != null && kept.isOf(listed) ? unfinished.remove(mailbox) : null;
  }

  synchronized void noteSize(boolean exact) {
    exactSizes += exact ? 1 : 0;
    inexactSizes += exact ? 0 : 1;
  }

  /** Whether most sizes that the server has listed were wrong, as Exchange's estimates are. */
  synchronized boolean sizesAreEstimates() {
    return inexactSizes > exactSizes;
  }

  @Override
  public synchronized void close() {
    for (SingleFetch download : unfinished.values()) {
      try {
        download.close();
      } catch (IOException e) {
        // The file has no name, so it goes with the process at the latest.
      }
    }
    unfinished.clear();
  }
}
