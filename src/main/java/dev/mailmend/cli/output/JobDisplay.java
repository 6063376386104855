package dev.mailmend.cli.output;

import dev.mailmend.cli.option.CommandOptions;
import dev.mailmend.internal.JobExecution;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.Mending;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Summary;
import dev.mailmend.job.summary.report.FoundField;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Mail;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Runs a job for a person: with a progress bar, a clean stop on a signal, and a summary. */
public final class JobDisplay {
  private final OptionValues options;
  private final Terminal terminal;
  private final boolean json;
  private final boolean quiet;

  /** Prints a job's summary, and returns the exit status. */
  @FunctionalInterface
  public interface SummaryPrinter {
    int print(JobResult result) throws IOException;
  }

  public JobDisplay(OptionValues options, Terminal terminal) {
    this.options = options;
    this.terminal = terminal;
    this.json = options.get(CommandOptions.JSON);
    this.quiet = options.get(CommandOptions.QUIET);
  }

  /** Plans a job that may ask for a password here, and warns here. */
  public JobExecution plan(OptionUse command, String source, @Nullable String dest)
      throws IOException {
    return JobExecution.plan(command, source, dest, options, terminal.jobEnvironment());
  }

  /** Runs the job, prints its summary, and writes the report even if the job ends early. */
  public int run(JobExecution execution, SummaryPrinter summary) throws IOException {
    try (ShutdownHook signal = ShutdownHook.onSignal(terminal, execution::stop)) {
      if (options.get(CommandOptions.SHOW)) {
        execution.job().summary().observe(new ChangedFieldPrinter(terminal, json));
      }
      JobResult result = follow(execution);
      try {
        return summary.print(result);
      } finally {
        execution.finishReport();
      }
    }
  }

  /** Runs a verification, prints its verdicts, and returns the exit status. */
  public int verify(JobExecution execution) throws IOException {
    JobResult result;
    try (ShutdownHook signal = ShutdownHook.onSignal(terminal, execution::stop)) {
      result = follow(execution);
    }
    if (result.failure() != null) {
      terminal.fail(result.failure());
    }
    VerdictPrinter verdicts = new VerdictPrinter(execution, terminal);
    return json ? verdicts.printJson() : verdicts.printText(quiet);
  }

  /** Runs the job with a progress bar, unless lines that are printed meanwhile would tear it. */
  private JobResult follow(JobExecution execution) throws IOException {
    Job job = execution.job();
    if (job.pacing().watch() != null) {
      job.summary().observe(failuresAsTheyHappen(terminal));
    } else if (!quiet && !options.get(CommandOptions.SHOW) && terminal.watched()) {
      try (ProgressLine bar = ProgressLine.show(job, terminal)) {
        return execution.run();
      }
    }
    return execution.run();
  }

  /** Prints the summary, and returns the exit status. */
  public int print(JobResult result, SummaryText.Wording wording, @Nullable Path changes)
      throws IOException {
    int status = ExitStatus.of(result);
    print(
        result,
        status,
        members -> members.writeStringField("changes", changes == null ? null : changes.toString()),
        SummaryText.of(result, wording, changes));
    return status;
  }

  /**
   * Prints the summary as JSON or as this text.
   *
   * @param more the command's own members of the JSON summary
   */
  public void print(JobResult result, int status, SummaryJson.Members more, String text)
      throws IOException {
    StoreException failure = result.failure();
    if (failure != null) {
      terminal.fail(failure);
    }
    boolean silent = quiet && status == ExitStatus.DONE && result.summary().notes().isEmpty();
    if (json) {
      SummaryJson.print(
          terminal,
          members -> {
            members.writeNumberField("status", status);
            more.write(members);
            SummaryJson.write(members, result);
          });
    } else if (!silent && (failure == null || result.summary().total().read() > 0)) {
      terminal.print(text);
    }
  }

  private static Summary.Observer failuresAsTheyHappen(Terminal terminal) {
    return new Summary.Observer() {
      @Override
      public void noted(Note note) {
        if (note.kind() != Note.Kind.NOTICE) {
          terminal.tell(note.line());
        }
      }
    };
  }

  private record ChangedFieldPrinter(Terminal terminal, boolean json) implements Summary.Observer {
    @Override
    public synchronized void found(Mail original, Mending mending) throws IOException {
      FoundField.forEachIn(original, mending, this::print);
    }

    private void print(FoundField field) throws IOException {
      if (!field.changed()) {
        return;
      }
      if (json) {
        terminal.err().print(FieldText.of(field));
      } else {
        terminal.print(FieldText.of(field));
      }
    }
  }
}
