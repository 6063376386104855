package dev.mailmend.job.option;

import static dev.mailmend.option.OptionGroup.COMMON;
import static dev.mailmend.option.OptionGroup.PACING;
import static dev.mailmend.option.OptionUse.RUN;
import static dev.mailmend.option.OptionUse.SOURCE_URI;

import dev.mailmend.job.Pacing;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import dev.mailmend.option.Values;
import java.time.Duration;

/** The options that set a job's speed and patience, and whether it keeps following its source. */
public final class PacingOptions {

  public static final Option<Boolean> WATCH =
      Option.flag(COMMON, "watch")
          .takenBy(RUN, SOURCE_URI)
          .help(
              "Keep following an IMAP or Maildir SOURCE until stopped. An eml SOURCE becomes a drop directory, whose files are moved aside once delivered.");

  public static final Option<Integer> CONNECTIONS =
      Option.of(PACING, "connections", "N", Values::positive)
          .orElse("4")
          .help("Work on N folders at once, with N connections to each server.");

  public static final Option<Integer> MESSAGES_PER_SECOND =
      Option.of(PACING, "messages-per-second", "N", Values::positive)
          .help("Take at most N messages a second.");

  public static final Option<Long> BYTES_PER_SECOND =
      Option.of(PACING, "bytes-per-second", "SIZE", Values::size)
          .help("Take at most SIZE (500K) a second.");

  public static final Option<Integer> RETRIES =
      Option.of(PACING, "retries", "N", Values::count)
          .orElse("8")
          .help(
              "Try again N times in a row after a temporary failure, each time waiting twice as long; 8 tries take about a minute.");

  public static final Option<Integer> MAX_ERRORS =
      Option.of(PACING, "max-errors", "N", Values::positive)
          .help("Stop once N messages have failed.");

  public static final Option<Duration> POLL =
      Option.of(PACING, "poll", "TIME", Values::duration)
          .orElse("30s")
          .takenBy(RUN, SOURCE_URI)
          .help("With --watch, look for new mail at least this often.");

  private PacingOptions() {}

  public static Pacing pacing(OptionValues options) {
    return new Pacing(
        options.get(CONNECTIONS),
        options.get(MESSAGES_PER_SECOND, 0),
        options.get(BYTES_PER_SECOND, 0L),
        options.get(RETRIES),
        options.get(MAX_ERRORS, 0),
        options.get(WATCH) ? options.get(POLL) : null);
  }
}
