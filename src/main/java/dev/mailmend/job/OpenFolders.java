package dev.mailmend.job;

import dev.mailmend.io.Closeables;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.summary.Note;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * The folders of one destination that one source folder's mail goes to. There is one, unless the
 * route picks others. A folder that has failed, or was closed to make room, is opened again when it
 * is next needed. Any thread may call.
 */
public final class OpenFolders implements Closeable {
  /** Each open folder has buffers, and may have a connection. */
  private static final int MOST_OPEN = 32;

  private final FolderVisit visit;
  private final Outlet outlet;
  private final boolean asked;

  /** By place, the least recently used first. */
  private final Map<String, FolderPass> open = new LinkedHashMap<>(16, 0.75f, true);

  /** How often each place that was ever open has failed. */
  private final Map<String, Integer> failures = new HashMap<>();

  private volatile @Nullable FolderPass usual;
  private boolean toldOfMerging;

  @FunctionalInterface
  interface Call<T> {
    T on(FolderPass pass) throws IOException;
  }

  /**
   * @param asked whether the source's messages were looked up here before the route
   */
  OpenFolders(FolderVisit visit, Outlet outlet, boolean asked) {
    this.visit = visit;
    this.outlet = outlet;
    this.asked = asked;
  }

  /**
   * Hands a message over, unless the destination has it. Its receipt may hear later.
   *
   * @param picked the folder that the route has picked, or null for the usual one
   */
  public synchronized void deliver(@Nullable Folder picked, Delivery delivery) throws IOException {
    Mail original = delivery.original();
    call(
        picked,
        pass -> {
          boolean lookedUp = asked && pass.equals(usual);
          if (!lookedUp
              && (!pass.wants(original.entry())
                  || pass.knows(original, delivery.mending().identity()))) {
            delivery.receipt().alreadyThere();
          } else {
            pass.deliver(delivery);
          }
          return true;
        });
  }

  /** Returns once every message that was handed over has its receipt. Others may call meanwhile. */
  public void flush() throws IOException {
    Map<FolderPass, CompletableFuture<?>> flushing = new HashMap<>();
    synchronized (this) {
      for (FolderPass pass : List.copyOf(open.values())) {
        try {
          flushing.put(pass, pass.flush());
        } catch (IOException e) {
          flushing.put(pass, CompletableFuture.failedFuture(e));
        }
      }
    }
    StoreException first = null;
    for (Map.Entry<FolderPass, CompletableFuture<?>> pass : flushing.entrySet()) {
      try {
        pass.getValue().join();
      } catch (CompletionException e) {
        first = first == null ? Failures.classify(e) : first;
        drop(pass.getKey());
      }
    }
    if (first != null) {
      throw first;
    }
  }

  /** Calls the pass into a folder, or into the usual one for null. */
  synchronized <T> T call(@Nullable Folder picked, Call<T> call) throws IOException {
    FolderPass known = usual;
    FolderPass pass = picked == null && known != null ? known : enter(picked);
    try {
      return call.on(pass);
    } catch (IOException e) {
      if (!(e instanceof StoreException failure
          && failure.kind() == StoreException.Kind.DEFERRED)) {
        drop(pass);
      }
      throw e;
    }
  }

  void ended(Entry entry) {
    FolderPass pass = usual;
    if (pass != null) {
      pass.ended(entry);
    }
  }

  synchronized void finish() throws IOException {
    if (asked) {
      enter(null);
    }
    for (FolderPass pass : open.values()) {
      pass.finish();
    }
  }

  @Override
  public synchronized void close() throws IOException {
    List<FolderPass> passes = List.copyOf(open.values());
    open.clear();
    Closeables.closeAll(passes);
  }

  private FolderPass enter(@Nullable Folder picked) throws IOException {
    visit.begin(outlet, picked);
    String usualPlace = outlet.destination().placeOf(visit.target());
    String place = picked == null ? usualPlace : outlet.destination().placeOf(picked);
    if (picked != null
        && place.equals(usualPlace)
        && !picked.key().equals(visit.target().key())
        && !toldOfMerging) {
      toldOfMerging = true;
      visit
          .tally()
          .note(
              Note.Kind.NOTICE,
              "",
              "the route picked the folder "
                  + picked.name()
                  + ", which the destination does not keep apart; for an mbox, name a directory that exists");
    }
    FolderPass pass = open.get(place);
    if (pass == null) {
      makeRoom();
      Folder target = picked == null || place.equals(usualPlace) ? visit.target() : picked;
      pass =
          outlet.open(
              visit.pair(target, failures.getOrDefault(place, 0), failures.containsKey(place)));
      failures.putIfAbsent(place, 0);
      open.put(place, pass);
    }
    if (place.equals(usualPlace)) {
      usual = pass;
    }
    return pass;
  }

  private void makeRoom() throws IOException {
    if (open.size() >= MOST_OPEN) {
      try (FolderPass oldest =
          open.values().stream().filter(pass -> !pass.equals(usual)).findFirst().orElseThrow()) {
        open.values().remove(oldest);
        oldest.finish();
      }
    }
  }

  /** Closes a pass whose failure the caller is about to hear of. */
  private synchronized void drop(FolderPass pass) {
    usual = pass.equals(usual) ? null : usual;
    open.forEach((place, other) -> failures.merge(place, other.equals(pass) ? 1 : 0, Integer::sum));
    if (open.values().remove(pass)) {
      try {
        pass.close();
      } catch (IOException sameCause) {
        // What the pass could not record is in doubt, and the next one settles it.
      }
    }
  }
}
