package dev.mailmend.camel.internal.tracking;

import dev.mailmend.camel.internal.job.JobMessage;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.BookEntry;
import dev.mailmend.store.Content;
import dev.mailmend.store.TemporaryFile;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.apache.camel.CamelContext;
import org.jspecify.annotations.Nullable;

/**
 * The messages of a job that are on their way. It holds the source back while there are too many,
 * and at the end of a folder it waits for the rest: it completes aggregators, and gives up those
 * that nothing will ever bring out again.
 */
public final class OpenMessages {
  /** Half of what a seda: queue takes by default. */
  private static final int MOST_MOVING = 500;

  private static final long MOST_BYTES = 24 << 20;

  /** A thread that has just taken a message from a queue gets this long to start on it. */
  private static final Duration GRACE = Duration.ofSeconds(3);

  /** A context that is forced to stop may drop exchanges that are running. */
  private static final Duration GRACE_AT_STOP = Duration.ofSeconds(30);

  private static final long TICK_MILLIS = 20;

  private final CamelContext context;
  private final BooleanSupplier stopping;
  private final Map<JobMessage, List<Parking>> open = new HashMap<>();
  private int running;
  private long moving;
  private long movingBytes;
  private long lastActive = System.nanoTime();

  /** One copy of a message that waits in a step, and holds the message's entry. */
  final class Parking {
    private final JobMessage message;
    private final HoldingStep step;
    private final List<Runnable> onEnd = new CopyOnWriteArrayList<>();

    private Parking(JobMessage message, HoldingStep step) {
      this.message = message;
      this.step = step;
    }

    void onEnd(Runnable action) {
      onEnd.add(action);
    }

    void end() {
      boolean first;
      synchronized (OpenMessages.this) {
        first = change(message, parkings -> parkings.remove(this));
      }
      onEnd.forEach(Runnable::run);
      if (first) {
        message.entry().release();
      }
    }
  }

  public OpenMessages(CamelContext context, BooleanSupplier stopping) {
    this.context = context;
    this.stopping = stopping;
  }

  /**
   * Tracks a message until its entry closes.
   *
   * @param discard whether a spooled message may be deleted when its entry closes
   */
  public synchronized void add(JobMessage message, boolean discard) {
    open.put(message, new ArrayList<>());
    weigh(message, 1);
    message
        .entry()
        .onClose(
            () -> {
              if (discard) {
                discardSpool(message.entry());
              }
              remove(message);
            });
  }

  public synchronized void started() {
    running++;
    lastActive = System.nanoTime();
  }

  public synchronized void ended() {
    running--;
    lastActive = System.nanoTime();
  }

  /** Returns once another message may be sent. */
  public void awaitRoom() throws IOException {
    await(() -> moving < MOST_MOVING && movingBytes < MOST_BYTES, false);
  }

  /** Returns once every entry is closed. */
  public void awaitAll() throws IOException {
    await(open::isEmpty, true);
  }

  /** Returns null if the message's entry is closed. */
  @Nullable Parking park(JobMessage message, HoldingStep step) {
    if (!message.entry().hold()) {
      return null;
    }
    Parking parking = new Parking(message, step);
    synchronized (this) {
      change(message, parkings -> parkings.add(parking));
    }
    return parking;
  }

  /** Frees the temporary file of a message that was spooled. */
  public static void discardSpool(BookEntry closed) {
    try {
      if (closed.mail().content() instanceof TemporaryFile spool) {
        spool.close();
      }
    } catch (IOException ignored) {
      // The file has no name and nothing more is read from it.
    }
  }

  private synchronized void remove(JobMessage message) {
    weigh(message, -1);
    open.remove(message);
    notifyAll();
  }

  private boolean change(JobMessage message, Predicate<List<Parking>> change) {
    List<Parking> parkings = open.get(message);
    if (parkings == null) {
      return false;
    }
    weigh(message, -1);
    boolean changed = change.test(parkings);
    weigh(message, 1);
    lastActive = System.nanoTime();
    notifyAll();
    return changed;
  }

  /** What an aggregator or resequencer collects is the route's own affair, and does not count. */
  private void weigh(JobMessage message, int sign) {
    if (open.getOrDefault(message, List.of()).stream()
        .noneMatch(parking -> parking.step.collects())) {
      moving += sign;
      movingBytes += sign * Math.min(message.entry().mail().entry().size(), Content.MEMORY_LIMIT);
    }
  }

  /**
   * @param ending whether no further message will come for the collecting steps to wait for
   */
  private void await(BooleanSupplier done, boolean ending) throws IOException {
    while (true) {
      List<Parking> parked;
      Duration idle;
      synchronized (this) {
        if (done.getAsBoolean()) {
          return;
        }
        pause();
        idle = Duration.ofNanos(System.nanoTime() - lastActive);
        if (idle.toMillis() < TICK_MILLIS || (running > 0 && !isAbandoned(idle))) {
          continue;
        }
        parked =
            open.values().stream()
                .flatMap(List::stream)
                .filter(parking -> ending || !parking.step.collects())
                .toList();
      }
      moveOn(parked, idle);
    }
  }

  /** Called while no exchange of the job is running. */
  private void moveOn(List<Parking> parked, Duration idle) {
    List<HoldingStep> steps = parked.stream().map(parking -> parking.step).distinct().toList();
    if (isAbandoned(idle)) {
      snapshot()
          .forEach(message -> message.entry().lose("it was on its way when the job was stopped"));
    } else if (context.isStarting() || steps.stream().anyMatch(HoldingStep::isBusy)) {
      touch();
    } else if (steps.stream().allMatch(step -> idle.compareTo(step.delay()) > 0)) {
      if (steps.stream().filter(HoldingStep::force).count() > 0) {
        touch();
      } else if (idle.compareTo(GRACE) > 0) {
        parked.forEach(this::giveUp);
        orphans()
            .forEach(message -> message.entry().lose("the route has let go of it without a word"));
      }
    }
  }

  private void giveUp(Parking parking) {
    StoreException fault = parking.step.fault();
    if (fault != null && !stopping.getAsBoolean()) {
      parking.message.entry().breakOff(fault);
    }
    parking.message.entry().lose(parking.step.lossReason());
    parking.end();
  }

  private boolean isAbandoned(Duration idle) {
    return stopping.getAsBoolean() && idle.compareTo(GRACE_AT_STOP) > 0;
  }

  private synchronized List<JobMessage> snapshot() {
    return List.copyOf(open.keySet());
  }

  /** Open messages that are in no step, while no exchange is running that could have them. */
  private synchronized List<JobMessage> orphans() {
    return running > 0
        ? List.of()
        : open.keySet().stream()
            .filter(message -> open.getOrDefault(message, List.of()).isEmpty())
            .toList();
  }

  private synchronized void touch() {
    lastActive = System.nanoTime();
  }

  @SuppressWarnings("WaitNotInLoop") // The loop is the caller's.
  private void pause() throws InterruptedIOException {
    try {
      wait(TICK_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while messages were on their way");
    }
  }
}
