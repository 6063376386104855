package dev.mailmend.cli;

import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.Place;
import dev.mailmend.job.StateDirectory;
import dev.mailmend.job.restore.MendingHistory;
import dev.mailmend.job.verify.Comparison;
import dev.mailmend.job.verify.Verification;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Signed;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreException;
import dev.mailmend.store.disk.UserPaths;
import dev.mailmend.store.registry.Locations;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code mailmend verify}. */
@Command(
    name = "verify",
    description = {
      "Proves that DEST holds every message of SOURCE, mended and otherwise equal.",
      "Give it the options for choosing that run was given, and those for mending if the change record is gone. It writes nothing, and exits with 1 if a message is missing or differs."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend verify old.mbox maildir:Maildir",
      "  mailmend verify --loose old.mbox imaps://ann@exchange.example.org"
    })
final class VerifyCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(index = "0", paramLabel = "SOURCE", description = "The original mail.")
  String source = "";

  @Parameters(index = "1", paramLabel = "DEST", description = "The mended mail.")
  String destination = "";

  @Option(
      names = "--loose",
      description =
          "Compare only Message-ID, Date, Subject and addresses, for a server that rewrites mail, such as Exchange.")
  boolean loose;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "Look for the change record here too, if run was given --state.")
  @Nullable Path state;

  @Option(
      names = "--changes",
      paramLabel = "FILE",
      description = "Read this change record too, if run was given --changes. Repeatable.")
  List<Path> changes = new ArrayList<>();

  @Mixin JobDisplay display = new JobDisplay();
  @Mixin MendOptions mending = new MendOptions();
  @Mixin SourceOptions reading = new SourceOptions();
  @Mixin Login.OfDestination login = new Login.OfDestination();

  @Override
  public Integer call() throws IOException {
    Terminal terminal = main.terminal();
    Mender mender = mending.mender(Signed.REPAIR);
    Location from = Locations.source(source);
    Place to = reading.connection.place(Locations.destination(destination, from), login, terminal);
    if (Locations.identity(from).equals(Locations.identity(to.location()))) {
      terminal.tell("warning: SOURCE and DEST are the same place");
    }
    try (Comparison comparison = new Comparison(loose);
        MendingHistory history = new MendingHistory()) {
      Verification verification = new Verification(from, to, comparison, history);
      readRecords(history, from, to.location(), terminal);
      Job job = reading.job(from, verification, null, terminal);
      Runnable stop =
          () -> {
            job.stop();
            verification.stop();
          };
      JobResult result;
      try (Shutdown signal = Shutdown.onSignal(terminal, stop)) {
        result = JobDisplay.follow(job, mender, true, terminal);
      }
      if (result.failure() != null) {
        terminal.fail(result.failure());
      }
      Verdicts verdicts = new Verdicts(result, comparison, terminal);
      return display.json ? verdicts.printJson() : verdicts.printText();
    }
  }

  /**
   * The standard record is read besides those that are named, since a run in place writes there.
   */
  private void readRecords(MendingHistory history, Location from, Location to, Terminal terminal)
      throws IOException {
    Set<Path> read = new HashSet<>();
    for (Path named : changes) {
      if (read.add(UserPaths.real(named))) {
        history.add(named);
      }
    }
    List<Path> usual = new ArrayList<>();
    if (state != null) {
      usual.add(new StateDirectory(state).changes());
      if (changes.isEmpty() && !Files.exists(usual.get(0))) {
        terminal.tell("warning: there is no change record in " + state);
      }
    }
    usual.add(StateDirectory.standard(from, to, terminal.environment()).changes());
    for (Path record : usual) {
      try {
        if (Files.exists(record) && read.add(UserPaths.real(record))) {
          history.add(record);
        }
      } catch (StoreException e) {
        terminal.tell("warning: " + e.getMessage() + "; going on without it");
      }
    }
  }
}
