package dev.mailmend.batch;

import static dev.mailmend.option.OptionGroup.COMMON;
import static dev.mailmend.option.OptionGroup.PACING;
import static dev.mailmend.option.OptionGroup.STATE;
import static dev.mailmend.option.OptionUse.BATCH;
import static dev.mailmend.option.OptionUse.JOB_LIST;
import static dev.mailmend.option.OptionUse.WORKER;

import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.job.option.PacingOptions;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import dev.mailmend.option.Values;
import java.nio.file.Path;
import java.util.List;

/** The options of commands that run many jobs. The options of a job that they take are defaults. */
public final class BatchOptions {

  public static final Option<Integer> PARALLEL =
      Option.of(COMMON, "parallel", "N", Values::positive)
          .orElse("4")
          .takenBy(BATCH, WORKER)
          .help("Run up to N jobs at once.");

  public static final Option<Path> CSV =
      Option.path(COMMON, "csv", "FILE").takenBy(BATCH).help("Also write the table to FILE.");

  public static final Option<Path> SKIP_DONE =
      Option.path(COMMON, "skip-done", "FILE")
          .takenBy(BATCH)
          .help("Leave out the jobs that FILE, an earlier --csv table, shows as done.");

  public static final Option<Path> STATE_PARENT =
      Option.path(STATE, "state", "DIR")
          .takenBy(BATCH, WORKER)
          .help("Give each job a state directory of its own under DIR.");

  public static final Option<Integer> HOST_CONNECTIONS =
      Option.of(PACING, "host-connections", "N", Values::positive)
          .orElse("32")
          .takenBy(BATCH, WORKER)
          .help("Hold at most N connections to one host, over all jobs of this process.");

  private BatchOptions() {}

  /** Returns those of the given options that a job of a list can have. */
  public static List<JobSpec.Setting> jobDefaults(OptionValues options) {
    return options.only(option -> option.isTakenBy(JOB_LIST)).given().stream()
        .map(given -> new JobSpec.Setting(given.option().name(), given.text()))
        .toList();
  }

  /** Returns what the jobs share, and warns if the heap is too small for --parallel. */
  public static Capacity capacity(OptionValues options, JobEnvironment environment) {
    // The launcher keeps most of its own heap for the rare header of megabytes.
    long heap = Long.getLong("mailmend.jobHeapMiB", Runtime.getRuntime().maxMemory() >> 20) << 20;
    Capacity capacity = new Capacity(options.get(HOST_CONNECTIONS), heap);
    int fitting = Math.max(1, capacity.folders() / options.get(PacingOptions.CONNECTIONS));
    if (fitting < options.get(PARALLEL)) {
      environment
          .warnings()
          .accept(
              "the heap has room for "
                  + fitting
                  + " jobs at once; lower --connections, or raise the limit, as with JAVA_OPTS=-Xmx1g");
    }
    return capacity;
  }
}
