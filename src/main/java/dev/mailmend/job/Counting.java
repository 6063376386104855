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
public final class Counting implements Destination {
  private final boolean byUid;
  private final Map<String, Long> lastUids = new ConcurrentHashMap<>();

  public Counting(Location source) {
    this.byUid = source.is(StoreTrait.RISING_IDS);
  }

  @Override
  public FolderPass open(Leg leg) {
    String folder = leg.validity() + leg.source().key();
    long resumeAfter = lastUids.getOrDefault(folder, 0L);
    return new FolderPass() {
      @Override
      public boolean wants(Entry entry) {
        boolean counted = byUid && Long.parseLong(entry.id()) <= resumeAfter;
        if (counted) {
          leg.tally().present(entry);
        }
        return !counted;
      }

      @Override
      public void deliver(Delivery delivery) throws IOException {
        leg.tally().delivered(delivery);
        if (byUid) {
          lastUids.put(folder, Long.parseLong(delivery.original().entry().id()));
        }
      }
    };
  }
}
