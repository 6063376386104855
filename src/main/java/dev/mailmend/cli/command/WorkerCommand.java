package dev.mailmend.cli.command;

import dev.mailmend.batch.AllowList;
import dev.mailmend.batch.BatchJob;
import dev.mailmend.batch.BatchOptions;
import dev.mailmend.batch.BatchTask;
import dev.mailmend.batch.Capacity;
import dev.mailmend.batch.JobOutcome;
import dev.mailmend.batch.JobSpec;
import dev.mailmend.batch.QueueOptions;
import dev.mailmend.batch.QueueSettings;
import dev.mailmend.camel.internal.job.JobRoute;
import dev.mailmend.camel.internal.kafka.Worker;
import dev.mailmend.cli.output.ShutdownHook;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import picocli.CommandLine.Command;

/** {@code mailmend worker}. */
@Command(
    name = "worker",
    description = {
      "Runs the jobs that batch --kafka publishes, until it is stopped.",
      "It takes only the hosts, directories and secrets that it is allowed, and never a command. The options of run that are given here are defaults for its jobs."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend worker --config worker.conf",
      "  mailmend worker --kafka localhost:9092 --allow-dir /srv/mail"
    })
final class WorkerCommand implements Subcommand {

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException, InterruptedException {
    QueueSettings queue = QueueOptions.settings(options);
    JobEnvironment environment = terminal.jobEnvironment();
    Capacity capacity = BatchOptions.capacity(options, environment);
    Admission admission =
        new Admission(QueueOptions.allowList(options), options, capacity, environment);
    String name = options.find(QueueOptions.WORKER_NAME);
    Worker.Settings settings =
        new Worker.Settings(
            name != null ? name : hostName(),
            options.get(BatchOptions.PARALLEL),
            options.get(QueueOptions.ATTEMPTS),
            options.get(QueueOptions.ATTEMPT_DELAY),
            options.get(QueueOptions.SESSION_TIMEOUT));
    Worker worker = new Worker(queue, settings, capacity, admission);
    try (ShutdownHook signal = ShutdownHook.onSignal(terminal, worker::stop)) {
      worker.run();
    }
    return ExitStatus.DONE;
  }

  private static String hostName() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException e) {
      return "worker";
    }
  }

  private record Admission(
      AllowList allowed, OptionValues options, Capacity capacity, JobEnvironment environment)
      implements Worker.Jobs {
    @Override
    public BatchTask admit(JobSpec job) throws IOException {
      allowed.check(job);
      var unused = job.values();
      JobSpec complete = job.withDefaults(BatchOptions.jobDefaults(options));
      return new BatchJob(complete, options, capacity, environment, JobRoute::run);
    }

    @Override
    public JobOutcome failed(StoreException failure) {
      return BatchJob.failed(failure);
    }

    /** A refused login is not tried again, since servers lock accounts for that. */
    @Override
    public boolean mayPass(JobOutcome outcome) {
      return outcome.status() == ExitStatus.TRY_LATER || outcome.status() == ExitStatus.IO;
    }
  }
}
