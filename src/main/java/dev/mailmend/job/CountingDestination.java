package dev.mailmend.job;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreTrait;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A destination that keeps nothing. After a dropped connection it goes on behind the last UID, so
 * that nothing counts twice.
 */
public final class CountingDestination implements Destination {
  private final boolean byUid;
  private final Map<String, Position> positions = new ConcurrentHashMap<>();

  /** How far the passes over a folder have got. */
  private static final class Position {
    private long lastWanted;
    private final Set<Long> unfinished = new HashSet<>();

    synchronized boolean wants(long uid) {
      if (uid > lastWanted) {
        lastWanted = uid;
        unfinished.add(uid);
      }
      return unfinished.contains(uid);
    }

    synchronized void finish(long uid) {
      unfinished.remove(uid);
    }
  }

  public CountingDestination(Location source) {
    this.byUid = source.is(StoreTrait.RISING_IDS);
  }

  @Override
  public FolderPass open(FolderPair pair) {
    if (!byUid) {
      return Delivery::stored;
    }
    Position position =
        positions.computeIfAbsent(pair.validity() + pair.source().key(), unused -> new Position());
    return new FolderPass() {
      @Override
      public boolean wants(Entry entry) {
        return position.wants(Long.parseLong(entry.id()));
      }

      @Override
      public void deliver(Delivery delivery) {
        delivery.stored();
      }

      @Override
      public void ended(Entry entry) {
        position.finish(Long.parseLong(entry.id()));
      }
    };
  }
}
