package dev.mailmend.job.transfer;

import dev.mailmend.io.Closeables;
import dev.mailmend.io.file.UserPaths;
import dev.mailmend.job.Destination;
import dev.mailmend.job.FolderPass;
import dev.mailmend.job.Mending;
import dev.mailmend.job.state.SetAside;
import dev.mailmend.job.state.SharedState;
import dev.mailmend.job.state.changes.ChangeRecord;
import dev.mailmend.job.state.ledger.Ledger;
import dev.mailmend.job.state.ledger.TargetLedger;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.content.ContentId;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.registry.Locations;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The destination of {@code run}: a sink, with the ledger and the change record beside it. */
public final class Transfer implements Destination {
  private static final long LARGEST_GROUP = 4 << 20;
  private static final long SMALLEST_GROUP = 256 << 10;

  /** Up to four groups of a pass are alive at once, and should leave most of the heap free. */
  private static final int HEAP_SHARE = 16;

  /** Any more heap is for the rare huge field, and stays unused otherwise. */
  private static final long USUAL_HEAP = 160 << 20;

  private final TransferSettings settings;
  private final WriteLease lease;
  private final SharedState state;
  private final UnaryOperator<Sink> wrapper;
  private final Deque<Closeable> opened = new ArrayDeque<>();
  private final Set<String> places = ConcurrentHashMap.newKeySet();
  private final Set<String> recopied = ConcurrentHashMap.newKeySet();
  private LastRun lastRun = LastRun.NONE;
  private @Nullable Shared shared;

  /**
   * What all passes of a transfer use.
   *
   * @param inDoubt the source folder's and the message's key of each that was in flight when a
   *     connection broke, until it is sent again. The ledger keeps only a folder's latest, and a
   *     route may send other mail first.
   */
  record Shared(
      Sink sink,
      Ledger ledger,
      ChangeRecord changes,
      SetAside setAside,
      Recognition.Settings recognition,
      WriteLease lease,
      long groupBytes,
      int groupsUnderWay,
      Set<List<String>> inDoubt) {}

  public Transfer(TransferSettings settings) {
    this(settings, WriteLease.EXCLUSIVE);
  }

  public Transfer(TransferSettings settings, WriteLease lease) {
    this(settings, lease, new SharedState(), UnaryOperator.identity());
  }

  /**
   * @param state the files that other transfers of this process have open
   * @param wrapper is put around the sink, so that a test can stop the job between any two calls
   */
  public Transfer(
      TransferSettings settings, WriteLease lease, SharedState state, UnaryOperator<Sink> wrapper) {
    this.wrapper = wrapper;
    this.settings = settings;
    this.lease = lease;
    this.state = state;
  }

  public ReadingRules readingRules() {
    return settings.readingRules(state);
  }

  /** The same for all transfers that are one job with one ledger. */
  public String identity() throws IOException {
    return settings.job().normal() + "\n" + UserPaths.real(settings.state().path());
  }

  @Override
  public void begin(List<Folder> targets) throws IOException {
    // An earlier try may have got halfway.
    close();
    Locations.requireApart(settings.source(), settings.destination().location());
    Sink sink =
        closedLater(wrapper.apply(settings.destination().sink(targets, settings.sending())));
    settings.state().create();
    Ledger ledger = closedLater(state.ledger(settings.state().ledger(), settings.job())).get();
    if (settings.destinationGone()) {
      ledger.distrustAll();
    }
    lastRun = LastRun.replace(ledger, settings.options());
    sink.recall(lastRun.places());
    sink.remember(ledger.partialDeliveries(settings.recopy()));
    Recognition.Settings recognition =
        settings.recognition(sink, closedLater(new SourceHistory(settings.source())), places);
    ChangeRecord changes = closedLater(state.changes(settings.changes())).get();

    // At a server each group costs round trips, so it may be larger where the heap allows.
    long usable = sink.writesLate() ? 2 * USUAL_HEAP : USUAL_HEAP;
    long share =
        Math.min(Runtime.getRuntime().maxMemory(), usable) / HEAP_SHARE / settings.concurrency();
    long groupBytes = Math.max(SMALLEST_GROUP, Math.min(LARGEST_GROUP, share));
    // Two groups keep a disk busy, and take less memory. A third evens out the delays of a server.
    int groupsUnderWay = sink.writesLate() ? 3 : 2;
    shared =
        new Shared(
            sink,
            ledger,
            changes,
            new SetAside(settings.state().setAside()),
            recognition,
            lease,
            groupBytes,
            groupsUnderWay,
            ConcurrentHashMap.newKeySet());
  }

  @Override
  public List<String> notices() {
    return lastRun.notices();
  }

  /**
   * The ledger hears of every folder's place here, before any pass relies on what a place holds.
   */
  @Override
  public String placeOf(Folder target) throws IOException {
    Shared parts = Objects.requireNonNull(shared);
    String place = parts.sink().placeOf(target);
    parts.ledger().target(target, place);
    places.add(place);
    return place;
  }

  /** Mail that is sent goes one message at a time, so gathering it would only delay a stop. */
  @Override
  public boolean takesMailLate() {
    return shared != null && shared.sink().listable();
  }

  @Override
  public boolean deliversForGood() {
    return settings.destination().inTransit();
  }

  @Override
  public void prepare(Mending mending, boolean lastReader) throws IOException {
    mending.identity().workOut();
    if (lastReader && shared != null && shared.sink().copiesRanges()) {
      mending.original().release();
      mending.content().release();
    }
  }

  /** With --recopy, nothing is taken on trust. */
  @Override
  public Source.Memory memoryOf(Folder source) throws IOException {
    return Objects.requireNonNull(shared).ledger().listing(source, settings.recopy());
  }

  @Override
  public FolderPass open(FolderPair pair) throws IOException {
    Shared parts = Objects.requireNonNull(shared);
    String place = parts.sink().placeOf(pair.target());
    TargetLedger target = parts.ledger().target(pair.target(), place);
    // A place is compared once in a run, and later passes trust what that has recorded.
    String compared = parts.sink().listable() ? place : pair.source().key();
    boolean recopy = settings.recopy() && !recopied.contains(compared);
    lease.check();
    FolderWriter writer = parts.sink().open(pair.target());
    try {
      pair.tally().noteIfUnexpected(parts.sink().nameOf(pair.target()));
      lastRun.noteIfRedirected(pair, place);
      FolderPass pass =
          parts.sink().listable()
              ? new StoringPass(parts, pair, writer, target, recopy, mirrors())
              : new SendingPass(
                  parts, pair, writer, target.folder(pair.source(), pair.resumed()), recopy);
      recopied.add(compared);
      return pass;
    } catch (IOException | RuntimeException e) {
      try (writer) {
        throw e;
      }
    }
  }

  @Override
  public String setAside(Mail original, String reason) throws IOException {
    Shared parts = Objects.requireNonNull(shared);
    if (mirrors()) {
      parts.ledger().departures().undelivered(ContentId.of(original.content()));
    }
    return parts.setAside().keep(original, reason);
  }

  @Override
  public boolean mirrors() {
    return settings.mirrorLimit() != null;
  }

  @Override
  public void mirror(Round round) throws IOException {
    Shared parts = Objects.requireNonNull(shared);
    new Mirror(settings, parts.sink(), parts.ledger(), round).follow(new CopyRemover(parts, round));
  }

  @Override
  public void close() throws IOException {
    List<Closeable> parts = List.copyOf(opened);
    opened.clear();
    Closeables.closeAll(parts);
  }

  private <T extends Closeable> T closedLater(T part) {
    opened.push(part);
    return part;
  }
}
