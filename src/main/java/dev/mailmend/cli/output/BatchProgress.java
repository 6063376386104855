package dev.mailmend.cli.output;

import dev.mailmend.batch.BatchResults;
import dev.mailmend.batch.JobOutcome;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** How a list is getting on: one line that is redrawn on a terminal, and repeated in a log. */
public final class BatchProgress implements AutoCloseable {
  private static final int TERMINAL_MILLIS = 500;
  private static final int LOG_MILLIS = 30_000;
  private static final String CLEAR_LINE = "\r\u001b[K";

  private final Terminal terminal;
  private final boolean watched;
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();

  public BatchProgress(Terminal terminal) {
    this.terminal = terminal;
    this.watched = terminal.watched();
  }

  /**
   * Starts to show the line.
   *
   * @param inHand the messages that running jobs have met
   */
  public void show(BatchResults results, LongSupplier inHand) {
    int interval = watched ? TERMINAL_MILLIS : LOG_MILLIS;
    Runnable update =
        () -> {
          long messages = results.total().read() + inHand.getAsLong();
          draw(results.line() + "; " + SummaryText.number(messages) + " messages");
        };
    var unused = clock.scheduleWithFixedDelay(update, interval, interval, TimeUnit.MILLISECONDS);
  }

  /** Names a job that went wrong at once, since the table may be hours away. */
  public synchronized void ended(String id, JobOutcome outcome) {
    if (outcome.state() == JobOutcome.State.FAILED
        || outcome.state() == JobOutcome.State.INCOMPLETE) {
      clear();
      terminal.tell("job " + id + ": " + outcome.line());
    }
  }

  @Override
  public synchronized void close() {
    clock.shutdown();
    clear();
  }

  private synchronized void draw(String line) {
    if (clock.isShutdown()) {
      return;
    }
    if (watched) {
      terminal.err().print(CLEAR_LINE + line + "\r");
    } else {
      terminal.tell(line);
    }
  }

  private void clear() {
    if (watched) {
      terminal.err().print(CLEAR_LINE);
    }
  }
}
