package dev.mailmend.cli;

import static dev.mailmend.store.StoreException.usage;

import dev.mailmend.camel.internal.kafka.Worker;
import dev.mailmend.job.batch.AllowList;
import dev.mailmend.job.batch.Capacity;
import dev.mailmend.job.batch.JobOutcome;
import dev.mailmend.job.batch.JobSpec;
import dev.mailmend.job.batch.QueueSettings;
import dev.mailmend.job.batch.Task;
import dev.mailmend.mend.Signed;
import dev.mailmend.store.StoreException;
import dev.mailmend.store.disk.UserPaths;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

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
final class WorkerCommand implements Callable<Integer> {
  @ParentCommand Main main;
  @Mixin QueueOptions kafka = new QueueOptions();

  @Option(
      names = "--allow-host",
      paramLabel = "HOST",
      description = "Let jobs use HOST or HOST:PORT; * is a wildcard. Repeatable.")
  List<String> hosts = new ArrayList<>();

  @Option(
      names = "--allow-dir",
      paramLabel = "DIR",
      description = "Let jobs read and write mail below DIR. Repeatable.")
  List<Path> directories = new ArrayList<>();

  @Option(
      names = "--allow-secret-dir",
      paramLabel = "DIR",
      description = "Let jobs name password and token files below DIR. Repeatable.")
  List<Path> secretDirectories = new ArrayList<>();

  @Option(
      names = "--allow-secret-env",
      paramLabel = "NAME",
      description = "Let jobs name this password variable; * is a wildcard. Repeatable.")
  List<String> variables = new ArrayList<>();

  @Option(
      names = "--allow-option",
      paramLabel = "NAME",
      description =
          "Let jobs set this option too, such as source-admin. They may always say how to mend, what to take and how fast. Repeatable.")
  List<String> moreOptions = new ArrayList<>();

  @Option(
      names = "--attempts",
      paramLabel = "N",
      converter = Converters.Positive.class,
      description =
          "Run a job up to N times while its failure may pass, before it becomes a dead letter (default: ${DEFAULT-VALUE}).")
  int attempts = 3;

  @Option(
      names = "--attempt-delay",
      paramLabel = "TIME",
      description = "Wait TIME between attempts (default: 30s).")
  Duration attemptDelay = Duration.ofSeconds(30);

  @Option(
      names = "--session-timeout",
      paramLabel = "TIME",
      description = "Let others take over once this worker is silent for TIME (default: 45s).")
  Duration session = Duration.ofSeconds(45);

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "What results call this worker (default: the host's name).")
  @Nullable String name;

  @Mixin BatchOptions options = new BatchOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    QueueSettings queue = kafka.settings();
    RunParser parser = new RunParser(main);
    var unused = options.mending.mender(Signed.REPAIR);
    Capacity capacity = options.capacity(main.terminal());
    Admission admission = new Admission(allowList(parser), options.defaults(parser), capacity);
    Worker.Settings settings =
        new Worker.Settings(
            name != null ? name : hostName(), options.parallel, attempts, attemptDelay, session);
    Worker worker = new Worker(queue, settings, capacity, admission);
    try (Shutdown signal = Shutdown.onSignal(main.terminal(), worker::stop)) {
      worker.run();
    }
    return ExitStatus.DONE;
  }

  private AllowList allowList(RunParser parser) throws IOException {
    if (hosts.isEmpty() && directories.isEmpty()) {
      throw usage("this worker would refuse every job; give --allow-host or --allow-dir");
    }
    Set<String> allowed = new HashSet<>(Set.of("timeout", "dry-run", "recopy"));
    for (Object harmless :
        List.of(new MendOptions(), new SelectionOptions(), new PacingOptions())) {
      CommandSpec.forAnnotatedObject(harmless)
          .options()
          .forEach(option -> allowed.add(option.longestName().substring(2)));
    }
    for (String given : moreOptions) {
      String option = ConfigFile.optionName(given.replaceFirst("^--", ""));
      if (parser.option(option) == null || option.endsWith("-command")) {
        throw usage("--allow-option: " + given + " is no option that a record can set");
      }
      allowed.add(option.substring(2));
    }
    return new AllowList(hosts, real(directories), real(secretDirectories), variables, allowed);
  }

  private static List<Path> real(List<Path> paths) throws IOException {
    List<Path> real = new ArrayList<>();
    for (Path path : paths) {
      real.add(UserPaths.real(path));
    }
    return real;
  }

  private static String hostName() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException e) {
      return "worker";
    }
  }

  private final class Admission implements Worker.Jobs {
    private final AllowList allowed;
    private final List<JobSpec.Setting> defaults;
    private final Capacity capacity;

    Admission(AllowList allowed, List<JobSpec.Setting> defaults, Capacity capacity) {
      this.allowed = allowed;
      this.defaults = defaults;
      this.capacity = capacity;
    }

    @Override
    public Task admit(JobSpec job) throws IOException {
      allowed.check(job);
      var unused = new RunParser(main).parse(job);
      return new BatchJob(job.withDefaults(defaults), main, options, capacity);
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
