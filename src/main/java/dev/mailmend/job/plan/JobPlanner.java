package dev.mailmend.job.plan;

import static dev.mailmend.io.StoreException.usage;
import static dev.mailmend.job.option.TransferOptions.CHANGES;
import static dev.mailmend.job.option.TransferOptions.DRY_RUN;
import static dev.mailmend.job.option.TransferOptions.IN_PLACE;
import static dev.mailmend.job.option.TransferOptions.MAIL_FROM;
import static dev.mailmend.job.option.TransferOptions.MIRROR;
import static dev.mailmend.job.option.TransferOptions.MIRROR_LIMIT;
import static dev.mailmend.job.option.TransferOptions.MORE_CHANGES;
import static dev.mailmend.job.option.TransferOptions.RCPT;
import static dev.mailmend.job.option.TransferOptions.RECOPY;
import static dev.mailmend.job.option.TransferOptions.STATE_DIRECTORY;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.UserPaths;
import dev.mailmend.job.CountingDestination;
import dev.mailmend.job.Destination;
import dev.mailmend.job.Job;
import dev.mailmend.job.inplace.InPlace;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.job.option.MendOptions;
import dev.mailmend.job.option.PacingOptions;
import dev.mailmend.job.option.SelectionOptions;
import dev.mailmend.job.option.TransferOptions;
import dev.mailmend.job.restore.MendingHistory;
import dev.mailmend.job.restore.Restore;
import dev.mailmend.job.state.SharedState;
import dev.mailmend.job.state.StateDirectory;
import dev.mailmend.job.state.manifest.Manifest;
import dev.mailmend.job.transfer.DryRun;
import dev.mailmend.job.transfer.Transfer;
import dev.mailmend.job.transfer.TransferSettings;
import dev.mailmend.job.transfer.WriteLease;
import dev.mailmend.job.verify.Comparison;
import dev.mailmend.job.verify.Verification;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Signed;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sink.KnownPlaces;
import dev.mailmend.store.Source;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.content.Digests;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.registry.Providers;
import dev.mailmend.store.registry.StoreAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Puts every kind of job together from its locations and options, and refuses what cannot work. */
public final class JobPlanner {
  private final OptionValues options;
  private final JobEnvironment environment;
  private final JobStores stores;

  public JobPlanner(OptionValues options, JobEnvironment environment) {
    this.options = options;
    this.environment = environment;
    this.stores = new JobStores(options, environment);
  }

  /**
   * Plans a run: a transfer, a dry run, or a run in place.
   *
   * @param jobsAtOnce how many jobs share this process's memory
   */
  public JobPlan run(String source, @Nullable String dest, int jobsAtOnce, WriteLease lease)
      throws IOException {
    if (options.get(DRY_RUN) && options.isGiven(TransferOptions.MANIFEST)) {
      throw usage("--manifest records what was done, so it cannot be used with --dry-run");
    } else if (options.get(IN_PLACE)) {
      return runInPlace(source, dest);
    } else if (dest == null) {
      throw usage("run needs a DEST after the SOURCE, or --in-place; see mailmend run --help");
    }
    Location from = stores.source(source);
    StoreAccess to = stores.destination(dest, from);
    TransferSettings settings = runSettings(from, to, jobsAtOnce);
    boolean dryRun = options.get(DRY_RUN);
    if (dryRun && options.get(PacingOptions.WATCH)) {
      throw usage("--dry-run and --watch cannot be used together");
    } else if (dryRun && options.get(RECOPY)) {
      throw usage("--dry-run cannot tell what --recopy would copy; verify can");
    }
    Destination end = dryRun ? new DryRun(settings) : new Transfer(settings, lease);
    Manifest manifest = manifest(settings.state(), settings.job().normal());
    Job job =
        job(from, stores.open(from, settings.readingRules(new SharedState())), end)
            .keeping(manifest);
    if (options.isGiven(RCPT) && !options.isGiven(MAIL_FROM)) {
      environment
          .warnings()
          .accept("without --mail-from the sender is null, so bounces will go nowhere");
    }
    Mender mender = mender(to.inTransit() ? Signed.KEEP : Signed.REPAIR);
    return new JobPlan(job, mender, dryRun ? null : settings.changes());
  }

  /**
   * Plans the job of a route, whose own steps do the mending.
   *
   * @param asked the destination that every message goes to, or null if there is none such
   */
  public Job route(StoreAccess from, @Nullable Destination asked) throws IOException {
    Location source = from.location();
    ReadingRules rules =
        asked instanceof Transfer transfer ? transfer.readingRules() : ReadingRules.USUAL;
    return job(
        source, stores.open(from, rules), asked == null ? new CountingDestination(source) : asked);
  }

  /** Plans one of a route's destinations. */
  public Transfer routeDestination(Location from, StoreAccess to, SharedState state)
      throws IOException {
    return new Transfer(
        runSettings(from, to, 1), WriteLease.EXCLUSIVE, state, UnaryOperator.identity());
  }

  public JobPlan check(String source) throws IOException {
    Location from = stores.source(source);
    return new JobPlan(
        job(from, stores.open(from, ReadingRules.USUAL), new CountingDestination(from)),
        storedMailMender(),
        null);
  }

  /** Plans a verification that fills the comparison and the history, which the caller closes. */
  public JobPlan verify(String source, String dest, Comparison comparison, MendingHistory history)
      throws IOException {
    Location from = stores.source(source);
    StoreAccess to = stores.destination(dest, from);
    if (Locations.identity(from.normal()).equals(Locations.identity(to.location().normal()))) {
      environment.warnings().accept("SOURCE and DEST are the same place");
    }
    Verification verification =
        new Verification(from, to, comparison, history, () -> knownPlaces(from, to));
    readChangeRecords(history, from, to.location());
    Job job = job(from, stores.open(from, readingRules(from, to)), verification);
    Runnable stop =
        () -> {
          job.stop();
          verification.stop();
        };
    return new JobPlan(job, storedMailMender(), null, stop);
  }

  public JobPlan restore(String mended, @Nullable String dest) throws IOException {
    Location from = stores.source(mended);
    if (options.get(IN_PLACE)) {
      requireNothingMoves(dest);
      InPlace end = new InPlace(from, options.find(STATE_DIRECTORY), null);
      Restore restore = new Restore(end.source().plain(), changesToUndo(from), end);
      return new JobPlan(job(from, end.source(), restore), null, null);
    } else if (dest == null) {
      throw usage("restore needs a DEST after MENDED, or --in-place; see mailmend restore --help");
    }
    StoreAccess to = stores.destination(dest, from);
    if (to.inTransit()) {
      throw usage("restore writes to files or IMAP, not to " + to.location());
    }
    TransferSettings settings = settings(from, to, null, 1);
    List<Path> changes = changesToUndo(from);
    Source source = stores.open(from, ReadingRules.KEEPING_FILES);
    Restore restore = new Restore(source, changes, new Transfer(settings));
    return new JobPlan(job(from, source, restore), null, null);
  }

  private JobPlan runInPlace(String source, @Nullable String dest) throws IOException {
    requireNothingMoves(dest);
    if (options.get(PacingOptions.WATCH) || options.isGiven(RCPT) || options.get(MIRROR)) {
      throw usage("--in-place cannot be used with --watch, --rcpt or --mirror");
    }
    Location where = stores.source(source);
    InPlace end = new InPlace(where, options.find(STATE_DIRECTORY), options.find(CHANGES));
    return options.get(DRY_RUN)
        ? check(source)
        : new JobPlan(
            job(where, end.source(), end).keeping(manifest(end.state(), Locations.identity(where))),
            storedMailMender(),
            end.changes());
  }

  /** A store's own options are refused too, since a job in place reads the store as it lies. */
  private void requireNothingMoves(@Nullable String dest) throws StoreException {
    List<Option<?>> refused =
        new ArrayList<>(
            List.of(SelectionOptions.MAP, SelectionOptions.MAP_REGEX, SelectionOptions.MAP_FLAG));
    refused.addAll(Providers.options());
    if (dest != null || refused.stream().anyMatch(options::differsFromDefault)) {
      throw usage(
          "--in-place leaves mail where it is, so it takes no DEST, "
              + Providers.oneOf(refused.stream().map(Option::toString)));
    }
  }

  private Job job(Location from, Source source, Destination end) throws IOException {
    return new Job(
        from, source, end, SelectionOptions.selection(options), PacingOptions.pacing(options));
  }

  private @Nullable Manifest manifest(StateDirectory state, String job) throws IOException {
    Path file = options.find(TransferOptions.MANIFEST);
    return file == null ? null : new Manifest(file, state, job);
  }

  private Mender storedMailMender() throws IOException {
    return mender(Signed.REPAIR);
  }

  private Mender mender(Signed unlessGiven) throws IOException {
    Mender own = environment.mender();
    return own != null ? own : MendOptions.mender(options, unlessGiven);
  }

  private TransferSettings runSettings(Location from, StoreAccess to, int jobsAtOnce)
      throws IOException {
    String shaping = options.only(Option::shapesResult).toString();
    if (options.isGiven(MendOptions.CORRECTIONS)) {
      // The file's rows count, so that a rerun notices an edit.
      String rows = new TreeMap<>(storedMailMender().corrections()).toString();
      shaping += " (corrections " + Digests.label(rows) + ")";
    }
    TransferSettings settings =
        settings(from, to, options.find(CHANGES), jobsAtOnce)
            .withOptions(
                environment.mender() == null ? shaping : (shaping + " (a Mender)").strip());
    if (!options.get(MIRROR)) {
      if (options.differsFromDefault(MIRROR_LIMIT)) {
        environment.warnings().accept("--mirror-limit does nothing without --mirror");
      }
      return settings;
    } else if (options.get(PacingOptions.WATCH) && from.is(StoreTrait.DROP_DIRECTORY)) {
      throw usage("--mirror cannot watch a drop directory, since each file is moved out of it");
    }
    return settings.mirroring(options.get(MIRROR_LIMIT));
  }

  private TransferSettings settings(
      Location from, StoreAccess to, @Nullable Path changes, int jobsAtOnce) throws IOException {
    if (options.isGiven(SelectionOptions.MAP_FLAG)
        && from.is(StoreTrait.FLAGS_IN_HEADER)
        && to.location().is(StoreTrait.FLAGS_IN_HEADER)) {
      throw usage(
          "--map-flag cannot be used from mbox to mbox, where status fields are copied as they are;"
              + " write to a Maildir or to IMAP");
    }
    return TransferSettings.of(
        from,
        to,
        options.find(STATE_DIRECTORY),
        changes,
        TransferOptions.sending(options),
        options.get(RECOPY),
        jobsAtOnce * options.get(PacingOptions.CONNECTIONS),
        environment.variables());
  }

  /** A verification needs no ledger, so it goes on without one that is in use or damaged. */
  private KnownPlaces knownPlaces(Location from, StoreAccess to) {
    try {
      return earlierRuns(from, to).knownPlaces();
    } catch (IOException e) {
      environment.warnings().accept("looking for folders without the ledger: " + e.getMessage());
      return KnownPlaces.NONE;
    }
  }

  private ReadingRules readingRules(Location from, StoreAccess to) {
    return new ReadingRules(
        to.location().is(StoreTrait.KEEPS_FILE_NAMES),
        () -> {
          try {
            return earlierRuns(from, to)
                .readingRules(new SharedState())
                .history()
                .begunByFirstRelease();
          } catch (IOException inUseOrDamaged) {
            return false;
          }
        });
  }

  private TransferSettings earlierRuns(Location from, StoreAccess to) throws IOException {
    return TransferSettings.of(
        from, to, options.find(STATE_DIRECTORY), null, null, false, 1, environment.variables());
  }

  private List<Path> changesToUndo(Location mended) throws IOException {
    if (options.isGiven(MORE_CHANGES)) {
      return options.get(MORE_CHANGES);
    } else if (mended instanceof Location.Local) {
      return List.of(StateDirectory.standard(mended, mended, Map.of()).changes());
    }
    throw usage("restoring from a server needs --changes FILE, which the run's summary named");
  }

  /** Reads the standard record besides those that are named, since a run in place writes there. */
  private void readChangeRecords(MendingHistory history, Location from, Location to)
      throws IOException {
    Set<Path> read = new HashSet<>();
    for (Path named : options.get(MORE_CHANGES)) {
      if (read.add(UserPaths.real(named))) {
        history.add(named);
      }
    }
    List<Path> usual = new ArrayList<>();
    Path state = options.find(STATE_DIRECTORY);
    if (state != null) {
      usual.add(new StateDirectory(state).changes());
      if (!options.isGiven(MORE_CHANGES) && !Files.exists(usual.get(0))) {
        environment.warnings().accept("there is no change record in " + state);
      }
    }
    usual.add(StateDirectory.standard(from, to, environment.variables()).changes());
    for (Path record : usual) {
      try {
        if (Files.exists(record) && read.add(UserPaths.real(record))) {
          history.add(record);
        }
      } catch (StoreException e) {
        environment.warnings().accept(e.getMessage() + "; going on without it");
      }
    }
  }
}
