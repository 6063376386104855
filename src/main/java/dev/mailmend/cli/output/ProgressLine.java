package dev.mailmend.cli.output;

import dev.mailmend.job.Job;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error, for a job that lasts longer than a moment. */
final class ProgressLine implements AutoCloseable {
  private static final int WIDTH = 79;
  private static final int INTERVAL_MILLIS = 250;
  private static final int QUIET_MILLIS = 1000;
  private static final String CLEAR_LINE = "\r\u001b[K";

  private final Job job;
  private final Terminal terminal;
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private @Nullable ProgressBar bar;
  private boolean closed;

  private ProgressLine(Job job, Terminal terminal) {
    this.job = job;
    this.terminal = terminal;
  }

  static ProgressLine show(Job job, Terminal terminal) {
    ProgressLine progress = new ProgressLine(job, terminal);
    var unused =
        progress.clock.scheduleWithFixedDelay(
            progress::update, QUIET_MILLIS, INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
    return progress;
  }

  @Override
  public void close() {
    clock.shutdown();
    ProgressBar shown;
    synchronized (this) {
      closed = true;
      shown = bar;
    }
    if (shown != null) {
      shown.close();
      terminal.err().print(CLEAR_LINE);
      terminal.err().flush();
    }
  }

  private synchronized void update() {
    if (closed) {
      return;
    }
    if (bar == null) {
      bar =
          new ProgressBarBuilder()
              .setStyle(ProgressBarStyle.ASCII)
              .setUnit(" MB", 1_000_000)
              .setInitialMax(-1)
              .setUpdateIntervalMillis(INTERVAL_MILLIS)
              .continuousUpdate()
              .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
              .build();
    }
    long done = job.summary().bytes();
    if (job.totalSize() > 0) {
      bar.maxHint(Math.max(job.totalSize(), done));
    }
    bar.stepTo(done)
        .setExtraMessage(SummaryText.number(job.summary().total().read()) + " messages");
  }

  /** The cursor goes back to the line's start, so that a log line overwrites the bar. */
  private synchronized void draw(String line) {
    if (!closed) {
      terminal.err().print(CLEAR_LINE + line + "\r");
      terminal.err().flush();
    }
  }
}
