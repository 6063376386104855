package dev.mailmend.cli.command;

import static dev.mailmend.io.StoreException.usage;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.batch.AllowList;
import dev.mailmend.batch.BatchJob;
import dev.mailmend.batch.BatchOptions;
import dev.mailmend.batch.BatchResults;
import dev.mailmend.batch.Capacity;
import dev.mailmend.batch.Dispatcher;
import dev.mailmend.batch.DoneJobs;
import dev.mailmend.batch.JobList;
import dev.mailmend.batch.JobOutcome.State;
import dev.mailmend.batch.JobSequence;
import dev.mailmend.batch.QueueOptions;
import dev.mailmend.batch.QueueSettings;
import dev.mailmend.batch.ResultFile;
import dev.mailmend.batch.ResultTable;
import dev.mailmend.batch.Scheduler;
import dev.mailmend.camel.internal.job.JobRoute;
import dev.mailmend.camel.internal.kafka.Submission;
import dev.mailmend.cli.option.CommandOptions;
import dev.mailmend.cli.output.BatchProgress;
import dev.mailmend.cli.output.ShutdownHook;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.option.OptionValues;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code mailmend batch}. */
@Command(
    name = "batch",
    description = {
      "Runs a list of jobs, here or on Kafka workers.",
      "Each row is the arguments of one run. The options of run that are given here are defaults for all rows. A failed job stops no other, but makes the exit status 1; a second run copies only what is left."
    },
    footer = {
      "",
      "Columns:",
      "  source, dest  as for run",
      "  id            a name for the table (default: the job's number)",
      "  options       such as: --profile minimal --exclude 'Junk Mail'",
      "  or the name of an option of run, such as source-password-file",
      "",
      "Examples:",
      "  mailmend batch jobs.csv --parallel 8 --csv results.csv",
      "  mailmend batch jobs.csv --kafka localhost:9092"
    })
final class BatchCommand implements Subcommand {

  @Parameters(paramLabel = "JOBS.csv", description = "The list, as a spreadsheet saves it.")
  Path file = Path.of("");

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException, InterruptedException {
    JobEnvironment environment = terminal.jobEnvironment();
    QueueSettings queue =
        options.isGiven(QueueOptions.KAFKA) ? QueueOptions.settings(options) : null;
    JobList list = new JobList(JobList.table(file, "job list"), BatchOptions.jobDefaults(options));
    JobList.ListCheck checked =
        list.check(
            queue == null ? job -> job.requireRunnable(environment) : AllowList::requirePortable);
    if (!checked.errors().isEmpty()) {
      checked.errors().forEach(terminal::tell);
      return ExitStatus.USAGE;
    } else if (checked.jobs() == 0) {
      throw usage(file + ": there is no job below the header");
    }
    BatchResults results = new BatchResults(checked.jobs());
    ResultFile csv = resultFile(options.find(BatchOptions.CSV), list, results, environment);
    // The table exists by now, so a first run too may name it in --skip-done.
    Path earlier = options.find(BatchOptions.SKIP_DONE);
    JobSequence jobs = earlier == null ? list.jobs() : DoneJobs.read(earlier).skip(list, results);
    try (BatchProgress progress = new BatchProgress(terminal)) {
      results.listen((number, id, outcome) -> progress.ended(id, outcome));
      Dispatcher dispatcher =
          queue == null ? scheduler(options, environment, results) : new Submission(queue, results);
      try (ShutdownHook signal = ShutdownHook.onSignal(terminal, dispatcher::stop)) {
        if (!options.get(CommandOptions.QUIET)) {
          progress.show(results, dispatcher::read);
        }
        dispatcher.run(csv == null ? jobs : csv.following(jobs));
        progress.close();
        return report(list, checked.longestId(), results, csv, options, terminal);
      }
    }
  }

  private static Dispatcher scheduler(
      OptionValues options, JobEnvironment environment, BatchResults results) {
    Capacity capacity = BatchOptions.capacity(options, environment);
    return new Scheduler(
        options.get(BatchOptions.PARALLEL),
        capacity,
        results,
        job -> new BatchJob(job, options, capacity, environment, JobRoute::run));
  }

  private @Nullable ResultFile resultFile(
      @Nullable Path csv, JobList list, BatchResults results, JobEnvironment environment)
      throws IOException {
    if (csv == null) {
      return null;
    } else if (Files.exists(csv) && Files.isSameFile(csv, file)) {
      throw usage("--csv would overwrite the job list");
    }
    return new ResultFile(csv, list, results, environment.warnings());
  }

  private static int report(
      JobList list,
      int longestId,
      BatchResults results,
      @Nullable ResultFile csv,
      OptionValues options,
      Terminal terminal)
      throws IOException {
    int succeeded = results.count(State.DONE) + results.count(State.TRIED);
    int status = succeeded == results.size() ? ExitStatus.DONE : ExitStatus.FOUND;
    if (results.count(State.PENDING) + results.count(State.STOPPED) > 0) {
      status = ExitStatus.TRY_LATER;
      terminal.tell(
          !options.isGiven(QueueOptions.KAFKA)
              ? "stopped before the end; run the same command again to go on"
              : "stopped following; the workers go on with the jobs that are published");
    }
    ResultTable table = new ResultTable(results);
    Writer out = new BufferedWriter(new OutputStreamWriter(terminal.out(), UTF_8));
    try {
      if (csv != null) {
        csv.finish();
      }
    } finally {
      if (options.get(CommandOptions.JSON)) {
        table.json(list.jobs(), status, out);
      } else if (status != ExitStatus.DONE || !options.get(CommandOptions.QUIET)) {
        table.text(list.jobs(), longestId, out);
      }
      out.flush();
    }
    return status;
  }
}
