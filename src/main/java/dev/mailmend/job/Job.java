package dev.mailmend.job;

import dev.mailmend.io.Closeables;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.state.manifest.FolderManifest;
import dev.mailmend.job.state.manifest.Manifest;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Summary;
import dev.mailmend.job.summary.Tally;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.Source.UnreadFile;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The mail of one source on its way. The job reads, chooses and counts; the route that it is handed
 * carries each message to its destinations.
 */
public final class Job implements Closeable {
  private final Location location;
  private final Source source;
  private final Outlet asked;
  private final Map<String, Outlet> others = new ConcurrentHashMap<>();
  private final Selection selection;
  private final Pacing pacing;
  private final Throttle throttle;
  private final Summary summary = new Summary();
  private final CompletableFuture<Boolean> stop = new CompletableFuture<>();
  private final Map<String, Integer> failures = new ConcurrentHashMap<>();
  private final Set<Selection.Skip> usedSkips = ConcurrentHashMap.newKeySet();
  private volatile @Nullable List<Folder> targets;
  private volatile long totalSize;
  private volatile @Nullable Manifest manifest;
  private volatile CompletableFuture<Boolean> resumed = CompletableFuture.completedFuture(true);

  /** Carries messages from the source to their destinations. */
  public interface Route {
    /** Returns the message with content that stays readable for as long as the route needs it. */
    Mail keep(Mail mail) throws IOException;

    /** Sends the message on its way, and takes over the entry's first hold. */
    void carry(BookEntry entry) throws IOException;

    /** Returns once every entry that is still open is with a destination. */
    void drain() throws IOException;

    Executor threads();

    /**
     * Returns a route for one pass that may gather messages and work on several at once. They reach
     * the destination in order, on the thread that calls it.
     */
    default Route gathering() {
      return this;
    }
  }

  /** Ends a pass after {@link #stop}. */
  public static final class Stopped extends InterruptedIOException {
    public Stopped() {
      super("stopped before the end; run the same command again to go on");
    }
  }

  /** Ends the job when {@link Pacing#maxErrors} messages have failed. */
  public static final class TooManyErrors extends IOException {
    TooManyErrors() {
      super("stopped at --max-errors; remove the cause and run the same command again");
    }
  }

  /**
   * @param destination the one that is asked about each message before it is fetched
   */
  public Job(
      Location location,
      Source source,
      Destination destination,
      Selection selection,
      Pacing pacing) {
    this.location = location;
    this.source = source;
    this.asked = new Outlet(destination);
    this.selection = selection;
    this.pacing = pacing;
    this.throttle = new Throttle(pacing);
  }

  /** Gives the job a manifest before it starts. The job writes it when it is closed. */
  public Job keeping(@Nullable Manifest rows) {
    manifest = rows;
    return this;
  }

  public Location location() {
    return location;
  }

  public Source source() {
    return source;
  }

  public Pacing pacing() {
    return pacing;
  }

  public Summary summary() {
    return summary;
  }

  /** Picks the folders to work on from the source's. The first call readies the destination. */
  public List<Folder> choose(List<Folder> all) throws IOException {
    List<Folder> chosen = all.stream().filter(selection::takes).toList();
    source.expect(chosen);
    if (targets == null) {
      if (chosen.isEmpty() && !all.isEmpty()) {
        List<String> names = all.stream().map(Folder::name).limit(20).toList();
        throw StoreException.usage(
            "--include and --exclude leave no folder; the source has " + String.join(", ", names));
      }
      Stream<Folder> files = source.unreadFiles().stream().map(file -> Folder.of(file.path()));
      selection
          .unused(Stream.concat(all.stream(), files).toList())
          .forEach(name -> summary.notice("the source has no folder " + name));
      source.notices().forEach(summary::notice);
      targets = chosen.stream().map(selection::target).toList();
      begin(asked, null);
      totalSize = chosen.size() == all.size() ? source.totalSize().orElse(0) : 0;
    }
    return chosen;
  }

  /** The bytes to go through, or 0 while that is not known. */
  public long totalSize() {
    return totalSize;
  }

  /** Groups folders by the place that they go to. Those of one group are read one after another. */
  public Collection<List<Folder>> lanes(List<Folder> folders) throws IOException {
    Map<String, List<Folder>> lanes = new LinkedHashMap<>();
    for (Folder folder : folders) {
      String place = asked.destination().placeOf(selection.target(folder)).toLowerCase(Locale.ROOT);
      lanes.computeIfAbsent(place, unused -> new ArrayList<>()).add(folder);
    }
    return lanes.values();
  }

  /**
   * Makes one pass over a folder. One that cannot be read or created is noted, and the job goes on.
   */
  public void pass(Folder folder, Route route) throws IOException {
    tally(folder).restart();
    pass(source, folder, folder, route, source);
  }

  /** The same for one file that was dropped into the folder, given as a source of its own. */
  public void passOfFile(Source file, Folder folder, Route route) throws IOException {
    reportUnreadFiles(file);
    for (Folder inFile : file.folders()) {
      pass(file, inFile, folder, route, null);
    }
  }

  /** Names the files that lie in no folder. One that holds mail counts as an unreadable message. */
  public void reportUnreadFiles(Source of) throws IOException {
    for (UnreadFile file : of.unreadFiles()) {
      if (selection.takes(Folder.of(file.path()))) {
        summary.unread(file);
      }
    }
  }

  /** This is where the books are balanced, for every store and every command. */
  private void pass(Source from, Folder read, Folder folder, Route route, @Nullable Source store)
      throws IOException {
    Tally tally = tally(folder);
    long accountedBefore = tally.accounted();
    FolderVisit visit =
        new FolderVisit(
            this,
            folder,
            selection,
            mayGather() ? route.gathering() : route,
            failures.getOrDefault(folder.key(), 0),
            store);
    try (visit) {
      checkStop();
      long count = from.read(read, visit);
      visit.finish();
      tally.balance(count, accountedBefore);
    } catch (IOException e) {
      failures.merge(folder.key(), 1, Integer::sum);
      StoreException failure = Failures.classify(e);
      boolean lasting =
          failure.kind() == StoreException.Kind.IO || failure.kind() == StoreException.Kind.MISSING;
      boolean ofThisFolder =
          e instanceof Destination.FolderFailure || (lasting && !visit.jobAtFault());
      if (!ofThisFolder || stopping() || e.getSuppressed().length > 0) {
        throw e;
      }
      giveUp(folder, failure);
    }
  }

  /** Lets deletions and moves follow if that is wanted, once each folder has had its pass. */
  public void mirror(List<Folder> all) throws IOException {
    if (mirrors()) {
      checkStop();
      asked.destination().mirror(new Destination.Round(this, all, selection));
    }
  }

  boolean mirrors() {
    return asked.destination().mirrors();
  }

  /** Notes that a folder is left unfinished. */
  public void giveUp(Folder folder, StoreException cause) {
    tally(folder).note(Note.Kind.FOLDER_FAILED, "", String.valueOf(cause.getMessage()));
  }

  /** Called after a whole run, to name each {@code --skip} that met no message. */
  public void reportUnusedSkips() {
    selection.skips().stream()
        .filter(skip -> !usedSkips.contains(skip))
        .forEach(
            skip -> summary.notice("--skip " + skip.text() + " names no message of the source"));
  }

  boolean skips(Folder folder, String id) {
    boolean skipped = false;
    for (Selection.Skip skip : selection.skips()) {
      if (skip.matches(folder, id)) {
        usedSkips.add(skip);
        skipped = true;
      }
    }
    return skipped;
  }

  /** Grows whenever a pass over the folder gets further than those before it. */
  public long progress(Folder folder) {
    return tally(folder).progress();
  }

  /** A limit on the rate or on errors needs to see each message end before the next begins. */
  private boolean mayGather() {
    return asked.destination().takesMailLate() && !throttle.active() && pacing.maxErrors() == 0;
  }

  /** Whether the destination has ever answered, so that a failure is likely to pass. */
  public boolean reachedDestination() {
    return asked.reached();
  }

  /** Asks every pass to end after the message in hand. */
  public void stop() {
    stop.complete(true);
  }

  public boolean stopping() {
    return stop.isDone();
  }

  /** Completes at {@link #stop}. */
  public CompletableFuture<?> stopped() {
    return stop;
  }

  /** Returns at {@link #stop}, and after the time at the latest. */
  public void awaitStop(Duration longest) {
    stop.copy().completeOnTimeout(false, longest.toMillis(), TimeUnit.MILLISECONDS).join();
  }

  /** Lets no further message leave the source until {@link #resume}. */
  public synchronized void pause() {
    if (resumed.isDone()) {
      resumed = new CompletableFuture<>();
    }
  }

  public synchronized void resume() {
    resumed.complete(true);
  }

  public Outlet askedOutlet() {
    return asked;
  }

  /**
   * Lets a further destination join the job, which closes it at its end.
   *
   * @param identity destinations that share it are one, and the first of them serves
   */
  public Outlet join(String identity, Destination destination) {
    return others.computeIfAbsent(identity, unused -> new Outlet(destination));
  }

  @Override
  public void close() throws IOException {
    try (Manifest written = manifest;
        source;
        asked) {
      Closeables.closeAll(others.values());
    }
  }

  void begin(Outlet outlet, @Nullable Folder picked) throws IOException {
    List<Folder> usual = Objects.requireNonNull(targets);
    outlet.begin(
        picked == null ? usual : Stream.concat(usual.stream(), Stream.of(picked)).toList(),
        summary);
  }

  Tally tally(Folder folder) {
    return summary.tally(folder.key(), folder.name());
  }

  FolderManifest manifestOf(Folder folder) throws IOException {
    Manifest rows = manifest;
    return rows == null ? FolderManifest.NONE : rows.open(folder, selection.target(folder));
  }

  void checkStop() throws Stopped {
    if (stopping()) {
      throw new Stopped();
    }
  }

  /** Returns when the message may go, unless the job is to end first. */
  void admit(Entry entry) throws IOException {
    if (!resumed.isDone()) {
      CompletableFuture.anyOf(resumed, stop).join();
    }
    checkStop();
    if (pacing.maxErrors() > 0 && summary.failures() >= pacing.maxErrors()) {
      throw new TooManyErrors();
    }
    if (throttle.active()) {
      throttle.await(entry.size(), stop);
      checkStop();
    }
  }
}
