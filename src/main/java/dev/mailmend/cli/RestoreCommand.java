package dev.mailmend.cli;

import dev.mailmend.job.Job;
import dev.mailmend.job.Place;
import dev.mailmend.job.StateDirectory;
import dev.mailmend.job.inplace.InPlace;
import dev.mailmend.job.restore.Restore;
import dev.mailmend.job.transfer.Transfer;
import dev.mailmend.job.transfer.TransferSettings;
import dev.mailmend.store.Location;
import dev.mailmend.store.Source;
import dev.mailmend.store.StoreException;
import dev.mailmend.store.registry.Locations;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code mailmend restore}. */
@Command(
    name = "restore",
    description = {
      "Gives the original bytes back: copies MENDED to DEST with every change of the change record undone.",
      "A message that has changed since it was mended is refused."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend restore archive.mbox original.mbox",
      "  mailmend restore eml:mended eml:original --changes changes.jsonl",
      "  mailmend restore --in-place maildir:Maildir"
    })
final class RestoreCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(
      index = "0",
      paramLabel = "MENDED",
      description = "What a run wrote, or mended in place.")
  String mended = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "DEST",
      description = "Where the originals go. Mail that is there is never overwritten.")
  @Nullable String destination;

  @Option(names = "--in-place", description = "Undo the changes where the files are, with no DEST.")
  boolean inPlace;

  @Option(
      names = "--changes",
      paramLabel = "FILE",
      description = "The run's change record; by default the one in%nMENDED.mailmend.")
  @Nullable Path changes;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "Keep the ledger and refused mail here (default: DEST.mailmend).")
  @Nullable Path state;

  @Mixin JobDisplay display = new JobDisplay();
  @Mixin SourceOptions reading = new SourceOptions();
  @Mixin Login.OfDestination login = new Login.OfDestination();

  @Override
  public Integer call() throws IOException {
    Terminal terminal = main.terminal();
    Location from = Locations.source(mended);
    Job job = inPlace ? inPlace(from) : copying(from, terminal);
    return display.run(
        job,
        null,
        new SummaryText.Wording(inPlace ? null : "delivered", "restored"),
        null,
        terminal);
  }

  private Job inPlace(Location where) throws IOException {
    reading.requireInPlace(destination);
    InPlace end = new InPlace(where, state, null);
    return reading.job(
        where, end.source(), new Restore(end.source().plain(), record(where), end), null);
  }

  private Job copying(Location from, Terminal terminal) throws IOException {
    if (destination == null) {
      throw StoreException.usage(
          "restore needs a DEST after MENDED, or --in-place; see mailmend restore --help");
    }
    Place to = reading.connection.place(Locations.destination(destination, from), login, terminal);
    if (to.inTransit()) {
      throw StoreException.usage("restore writes to files or IMAP, not to " + to.location());
    }
    TransferSettings settings =
        TransferSettings.of(
            from, to, state, null, null, false, reading.pacing.connections, terminal.environment());
    Path record = record(from);
    Source source = reading.source(from, terminal);
    return reading.job(from, source, new Restore(source, record, new Transfer(settings)), null);
  }

  private Path record(Location from) throws IOException {
    if (changes != null) {
      return changes;
    } else if (from instanceof Location.Local) {
      return StateDirectory.standard(from, from, Map.of()).changes();
    }
    throw StoreException.usage(
        "restoring from a server needs --changes FILE, which the run's summary named");
  }
}
