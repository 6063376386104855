package dev.mailmend.job;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreTrait;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A destination that keeps nothing: it counts what reaches the end of the route. After a dropped
 * connection it goes on behind the last UID, so that nothing counts twice.
 */
public final class CountingDestination implements Destination {
  private final boolean byUid;
  private final Map<String, Long> lastUids = new ConcurrentHashMap<>();

  public CountingDestination(Location source) {
    this.byUid = source.is(StoreTrait.RISING_IDS);
  }

  @Override
  public FolderPass open(FolderPair pair) {
    String folder = pair.validity() + pair.source().key();
    long resumeAfter = lastUids.getOrDefault(folder, 0L);
    return new FolderPass() {
      @Override
      public boolean wants(Entry entry) {
        boolean counted = byUid && Long.parseLong(entry.id()) <= resumeAfter;
        if (counted) {
          pair.tally().present(entry);
        }
        return !counted;
      }

      @Override
      public void deliver(Delivery delivery) throws IOException {
        pair.tally().delivered(delivery);
        if (byUid) {
          lastUids.put(folder, Long.parseLong(delivery.original().entry().id()));
        }
      }
    };
  }
}
