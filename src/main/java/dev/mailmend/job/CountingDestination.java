package dev.mailmend.job;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreTrait;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A destination that keeps nothing. After a dropped connection it leaves the UIDs alone that are
 * done, so that nothing counts twice and what has failed is tried again. Any other source's folder
 * is counted anew.
 */
public final class CountingDestination implements Destination {
  private final boolean byUid;
  private final Map<String, DoneUids> byFolder = new ConcurrentHashMap<>();

  /** The UIDs of a folder that have come to a good end, at one bit each. */
  private static final class DoneUids {
    private final Map<Long, Long> words = new HashMap<>();

    synchronized boolean wants(long uid) {
      return (words.getOrDefault(uid / Long.SIZE, 0L) & (1L << (uid % Long.SIZE))) == 0;
    }

    synchronized void finish(long uid) {
      words.merge(uid / Long.SIZE, 1L << (uid % Long.SIZE), (known, bit) -> known | bit);
    }
  }

  public CountingDestination(Location source) {
    this.byUid = source.is(StoreTrait.RISING_IDS);
  }

  /** Counts a message as delivered, if its findings still hold. */
  public static void count(Delivery delivery) throws IOException {
    delivery.mending().requireOriginalUnchanged();
    delivery.stored();
  }

  @Override
  public boolean takesMailLate() {
    return true;
  }

  @Override
  public FolderPass open(FolderPair pair) {
    if (!byUid) {
      return delivery -> {
        pair.tally().countAnewInNextPass();
        count(delivery);
      };
    }
    DoneUids done =
        byFolder.computeIfAbsent(pair.validity() + pair.source().key(), unused -> new DoneUids());
    return new FolderPass() {
      @Override
      public boolean wants(Entry entry) {
        return done.wants(Long.parseLong(entry.id()));
      }

      @Override
      public void deliver(Delivery delivery) throws IOException {
        count(delivery);
      }

      @Override
      public void ended(Entry entry) {
        done.finish(Long.parseLong(entry.id()));
      }
    };
  }
}
