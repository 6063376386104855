package dev.mailmend.camel.internal;

import dev.mailmend.io.Failures;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Sending;
import dev.mailmend.store.Sink;
import dev.mailmend.store.registry.StoreAccess;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * Delivers without a ledger, and returns once the message is durable. Messages that wait at the
 * same time share one write and one sync.
 */
public final class DirectDelivery implements Closeable {
  private final StoreAccess place;
  private final @Nullable Sending sending;
  private final Queue<Waiting> queue = new ConcurrentLinkedQueue<>();
  private @Nullable Sink sink;

  private record Waiting(Mail mail, CompletableFuture<Outcome> outcome) {}

  public DirectDelivery(StoreAccess place, @Nullable Sending sending) {
    this.place = place;
    this.sending = sending;
  }

  /** Returns the id that the message has at the destination. */
  public String deliver(Mail mail) throws IOException {
    Waiting mine = new Waiting(mail, new CompletableFuture<>());
    queue.add(mine);
    synchronized (this) {
      if (!mine.outcome().isDone()) {
        write(groupOf(mine));
      }
    }
    try {
      Outcome outcome = mine.outcome().join();
      if (outcome instanceof Outcome.Refused refused) {
        throw new RefusedException(refused.reason(), null);
      }
      return outcome instanceof Outcome.Stored stored
          ? stored.id()
          : ((Outcome.Present) outcome).id();
    } catch (CompletionException e) {
      throw Failures.classify(e);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    Sink open = sink;
    sink = null;
    if (open != null) {
      open.close();
    }
  }

  /** Takes all that wait for the same folder. SMTP has no groups: each message has its own fate. */
  private List<Waiting> groupOf(Waiting mine) {
    List<Waiting> group = new ArrayList<>();
    for (var waiting = queue.iterator(); waiting.hasNext(); ) {
      Waiting next = waiting.next();
      if (next.equals(mine)
          || (!place.inTransit() && next.mail().folder().equals(mine.mail().folder()))) {
        group.add(next);
        waiting.remove();
      }
    }
    return group;
  }

  /** The folder is open only meanwhile, since an open mbox is locked against its other users. */
  private void write(List<Waiting> group) {
    Folder folder = group.get(0).mail().folder();
    try {
      if (sink == null) {
        sink = place.sink(List.of(folder), sending);
      }
      List<Outcome> outcomes;
      try (FolderWriter writer = sink.open(folder)) {
        outcomes = writer.write(group.stream().map(Waiting::mail).toList());
      }
      for (int i = 0; i < group.size(); i++) {
        group.get(i).outcome().complete(outcomes.get(i));
      }
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      group.forEach(waiting -> waiting.outcome().completeExceptionally(e));
    }
  }
}
