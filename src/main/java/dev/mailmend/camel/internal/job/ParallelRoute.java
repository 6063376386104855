package dev.mailmend.camel.internal.job;

import dev.mailmend.io.Failures;
import dev.mailmend.job.BookEntry;
import dev.mailmend.job.Job;
import dev.mailmend.store.Content;
import dev.mailmend.store.Mail;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;

/**
 * Sends one folder's messages along a straight route on all cores. They go in batches, since
 * handing a single one to another thread takes longer than mending it. The thread that reads the
 * folder hands them to the destination in order, so the ledger and the books see no difference.
 */
final class ParallelRoute implements Job.Route {
  private static final int BATCH_BYTES = 512 << 10;
  private static final int BATCH_SIZE = 250;

  /** One thread reads and one writes, and those cannot feed more batches than this. */
  private static final int MOST_AT_ONCE = 8;

  private final RunningJob route;
  private final int atOnce = Math.min(Runtime.getRuntime().availableProcessors(), MOST_AT_ONCE);
  private final Deque<CompletableFuture<List<Runnable>>> underWay = new ArrayDeque<>();
  private List<BookEntry> batch = new ArrayList<>();
  private long batchBytes;

  ParallelRoute(RunningJob route) {
    this.route = route;
  }

  @Override
  public Mail keep(Mail mail) {
    return mail;
  }

  @Override
  public void carry(BookEntry entry) throws IOException {
    Content content = entry.mail().content();
    batch.add(entry);
    if (!content.lasts()) {
      drain();
      return;
    }
    batchBytes += content.size();
    if (batchBytes >= BATCH_BYTES || batch.size() == BATCH_SIZE) {
      List<BookEntry> full = takeBatch();
      underWay.addLast(CompletableFuture.supplyAsync(() -> carryEarly(full), threads()));
      handOver(atOnce);
    }
  }

  @Override
  public void drain() throws IOException {
    underWay.addLast(CompletableFuture.completedFuture(carryEarly(takeBatch())));
    handOver(0);
  }

  @Override
  public Executor threads() {
    return route.threads();
  }

  private List<BookEntry> takeBatch() {
    List<BookEntry> taken = batch;
    batch = new ArrayList<>();
    batchBytes = 0;
    return taken;
  }

  private List<Runnable> carryEarly(List<BookEntry> entries) {
    List<Runnable> handovers = new ArrayList<>(entries.size());
    for (BookEntry entry : entries) {
      handovers.add(route.carryEarly(entry));
    }
    return handovers;
  }

  /** Hands over the batches that are done, and waits until no more than so many are left. */
  private void handOver(int left) throws IOException {
    while (underWay.size() > left || (!underWay.isEmpty() && underWay.getFirst().isDone())) {
      try {
        underWay.removeFirst().join().forEach(Runnable::run);
      } catch (CompletionException e) {
        throw Failures.classify(e);
      }
    }
  }
}
