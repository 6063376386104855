package dev.mailmend.internal;

import dev.mailmend.camel.internal.job.JobRoute;
import dev.mailmend.io.IoConsumer;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.job.option.MendOptions;
import dev.mailmend.job.option.TransferOptions;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.job.plan.JobPlan;
import dev.mailmend.job.plan.JobPlanner;
import dev.mailmend.job.restore.MendingHistory;
import dev.mailmend.job.state.ledger.Ledger;
import dev.mailmend.job.summary.BodyCharsetSurvey;
import dev.mailmend.job.summary.report.HtmlReport;
import dev.mailmend.job.transfer.WriteLease;
import dev.mailmend.job.verify.Comparison;
import dev.mailmend.job.verify.VerifyResult;
import dev.mailmend.job.verify.VerifyResult.Kind;
import dev.mailmend.mend.Fix;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One run, check, verification or restore, with all that it holds open. The steps are {@link
 * #plan}, {@link #run}, {@link #conclude} for a verification, {@link #finishReport} and {@link
 * #close}. They are separate so that a command can print in between.
 */
public final class JobExecution implements Closeable {
  private final OptionUse command;
  private final OptionValues options;
  private final Map<Kind, Long> verdicts = new EnumMap<>(Kind.class);
  private final Deque<Closeable> held = new ArrayDeque<>();
  private final JobPlan plan;
  private @Nullable Comparison comparison;
  private @Nullable HtmlReport report;
  private @Nullable BodyCharsetSurvey survey;
  private @Nullable JobResult result;
  private boolean started;
  private long verified;

  private JobExecution(
      OptionUse command,
      String source,
      @Nullable String dest,
      OptionValues options,
      JobEnvironment environment)
      throws IOException {
    this.command = command;
    this.options = options;
    JobPlanner planner = new JobPlanner(options, environment);
    try {
      plan =
          switch (command) {
            case RUN -> planner.run(source, dest, 1, WriteLease.EXCLUSIVE);
            case CHECK -> planner.check(source);
            case RESTORE -> planner.restore(source, dest);
            case VERIFY -> {
              comparison = hold(new Comparison(options.get(TransferOptions.LOOSE)));
              yield planner.verify(
                  source, Objects.requireNonNull(dest), comparison, hold(new MendingHistory()));
            }
            default -> throw new IllegalArgumentException(command.word() + " is no job");
          };
    } catch (IOException | RuntimeException e) {
      try (Closeable partlyOpened = this::release) {
        throw e;
      }
    }
  }

  /**
   * Puts the job together. No mail is read or written yet.
   *
   * @param dest null for a check, and for a job in place
   */
  public static JobExecution plan(
      OptionUse command,
      String source,
      @Nullable String dest,
      OptionValues options,
      JobEnvironment environment)
      throws IOException {
    if (command == OptionUse.RUN && !options.get(TransferOptions.IN_PLACE)) {
      // SLF4J prints a warning if SQLite's loader logs while another thread binds it.
      LoggerFactory.getILoggerFactory();
      Ledger.warmUp();
    }
    return new JobExecution(command, source, dest, options, environment);
  }

  /** Returns the job, which may be observed and asked for its progress. */
  public Job job() {
    return plan.job();
  }

  /** Returns the change record that the job writes, if it writes one. */
  public @Nullable Path changes() {
    return plan.changes();
  }

  /** Ends the job after the messages in hand. Any thread may call it, at any time. */
  public void stop() {
    plan.stop().run();
  }

  /** Runs the job to its end. A failure after its start is part of the result. */
  public JobResult run() throws IOException {
    Path page = options.find(TransferOptions.REPORT);
    if (page != null) {
      report = hold(HtmlReport.open(page));
      job().summary().observe(report);
    }
    if (command == OptionUse.CHECK && !options.get(MendOptions.FIX).contains(Fix.BODY_CHARSET)) {
      survey = new BodyCharsetSurvey(Objects.requireNonNull(plan.mender()));
      job().summary().observe(survey);
    }
    started = true;
    result = JobRoute.run(job(), plan.mender());
    if (survey != null) {
      survey.conclude(job().summary());
    }
    return result;
  }

  /** Returns how many messages of a check {@code --fix body-charset} would help, if it were on. */
  public long bodyCharsetWouldHelp() {
    return survey == null ? 0 : survey.count();
  }

  /** Returns what {@link #run} returned. */
  public JobResult result() {
    return Objects.requireNonNull(result);
  }

  /** Hands on a verification's verdicts, unless the job ended early and so proves nothing. */
  public void conclude(IoConsumer<VerifyResult> visitor) throws IOException {
    if (comparison != null && result().failure() == null) {
      verified =
          comparison.conclude(
              verdict -> {
                verdicts.merge(verdict.kind(), 1L, Long::sum);
                visitor.accept(verdict);
              });
    }
  }

  /** Returns how many verdicts of this kind {@link #conclude} has handed on so far. */
  public long verdicts(Kind kind) {
    return verdicts.getOrDefault(kind, 0L);
  }

  /** Returns how many messages {@link #conclude} found a good copy of. */
  public long verified() {
    return verified;
  }

  /** Tells whether the job went to its end, and no message failed or is in doubt. */
  public boolean accountedFor() {
    return result().failure() == null && ExitStatus.of(result(), proofFails()) == ExitStatus.DONE;
  }

  /** Returns the command's exit status. */
  public int status() {
    boolean wouldChange = command == OptionUse.CHECK && result().summary().total().changed() > 0;
    return ExitStatus.of(result(), wouldChange || proofFails());
  }

  /** Completes the HTML report if one is asked for, even when the job ended early. */
  public void finishReport() throws IOException {
    if (report != null) {
      boolean preview = command == OptionUse.CHECK || options.get(TransferOptions.DRY_RUN);
      report.finish(job().location().toString(), preview, result());
    }
  }

  /** A job that has run has closed itself. */
  @Override
  public void close() throws IOException {
    try (Job unused = started ? null : job()) {
      release();
    }
  }

  private boolean proofFails() {
    return verdicts.keySet().stream().anyMatch(Kind::fails);
  }

  private <T extends Closeable> T hold(T resource) {
    held.add(resource);
    return resource;
  }

  /** Closes all that is held, the newest first, whichever of them fails. */
  private void release() throws IOException {
    if (!held.isEmpty()) {
      try (Closeable oldest = held.remove()) {
        release();
      }
    }
  }
}
