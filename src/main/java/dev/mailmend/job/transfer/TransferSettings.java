package dev.mailmend.job.transfer;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.UserPaths;
import dev.mailmend.job.state.JobNames;
import dev.mailmend.job.state.SharedState;
import dev.mailmend.job.state.StateDirectory;
import dev.mailmend.job.state.ledger.Ledger;
import dev.mailmend.store.Envelope;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sending;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Sink.KnownPlaces;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.registry.StoreAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where a transfer goes, and where it keeps its state.
 *
 * @param changes the change record's file
 * @param sending for an SMTP or LMTP destination
 * @param recopy whether to compare with the destination rather than trust the ledger
 * @param concurrency how many folders this process may write at once, which share its memory
 * @param options those that decide which mail goes and how it is mended, as a user would type them
 * @param mirrorLimit the percentage of {@code --mirror-limit}, or null without {@code --mirror}
 */
public record TransferSettings(
    Location source,
    StoreAccess destination,
    StateDirectory state,
    Path changes,
    @Nullable Sending sending,
    boolean recopy,
    int concurrency,
    String options,
    @Nullable Integer mirrorLimit) {

  /** Checks that the job can work, and fills in the standard places for state and changes. */
  public static TransferSettings of(
      Location source,
      StoreAccess destination,
      @Nullable Path state,
      @Nullable Path changes,
      @Nullable Sending sending,
      boolean recopy,
      int concurrency,
      Map<String, String> environment)
      throws IOException {
    if (destination.inTransit() != (sending != null)) {
      throw StoreException.usage(
          sending == null
              ? "sending to "
                  + destination.location()
                  + " needs --rcpt ADDRESS; recipients are never taken from To or Cc"
              : "--rcpt is only for an SMTP or LMTP destination");
    }
    if (changes != null
        && destination.location() instanceof Location.Local local
        && UserPaths.real(changes).equals(UserPaths.real(local.path()))) {
      throw StoreException.usage("--changes names the destination itself; choose another file");
    }
    StateDirectory directory =
        state != null
            ? new StateDirectory(state)
            : StateDirectory.standard(source, destination.location(), environment);
    return new TransferSettings(
        source,
        destination,
        directory,
        changes != null ? changes : directory.changes(),
        sending,
        recopy,
        concurrency,
        "",
        null);
  }

  public TransferSettings withOptions(String typed) {
    return new TransferSettings(
        source, destination, state, changes, sending, recopy, concurrency, typed, mirrorLimit);
  }

  public TransferSettings mirroring(int limit) throws StoreException {
    if (destination.inTransit()) {
      throw StoreException.usage(
          "--mirror cannot be used with "
              + destination.location()
              + ": mail that was sent on cannot be listed or removed");
    }
    return new TransferSettings(
        source, destination, state, changes, sending, recopy, concurrency, options, limit);
  }

  /** Reads where the job's folders have gone, and leaves its ledger as it is. */
  public KnownPlaces knownPlaces() throws IOException {
    if (!Files.exists(state.ledger())) {
      return KnownPlaces.NONE;
    }
    try (Ledger ledger = Ledger.preview(state.ledger(), job())) {
      return ledger.knownPlaces();
    }
  }

  /** How the source is to be read for this job. */
  public ReadingRules readingRules(SharedState open) {
    return new ReadingRules(
        destination.location().is(StoreTrait.KEEPS_FILE_NAMES),
        () -> open.begunByFirstRelease(state.ledger(), job()));
  }

  boolean destinationGone() {
    return destination.location() instanceof Location.Local local && Files.notExists(local.path());
  }

  /**
   * @param places those of the chosen folders. A mirror moves mail instead of leaving it in one.
   */
  Recognition.Settings recognition(Sink sink, SourceHistory history, Set<String> places) {
    boolean byName = sink.keepsFiles() && source.is(StoreTrait.KEEPS_FILE_NAMES);
    return new Recognition.Settings(
        source instanceof Location.Local,
        byName,
        sink.listable(),
        history,
        recopy || mirrorLimit != null ? Set.of() : places);
  }

  /** What tells this job from others in the same ledger. */
  public JobNames job() throws IOException {
    JobNames places =
        JobNames.of(
            source,
            destination.location(),
            (from, to) -> Locations.identity(from) + " > " + Locations.identity(to));
    if (sending == null) {
      return places;
    }
    List<String> typed = sending.envelope().recipients();
    List<String> names = new ArrayList<>();
    for (List<String> recipients :
        List.of(typed, typed.stream().map(Envelope::withLowerCaseDomain).toList())) {
      String sorted = String.join(" ", recipients.stream().sorted().toList());
      places.all().forEach(name -> names.add(name + " " + sorted));
    }
    return new JobNames(names);
  }
}
