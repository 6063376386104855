package dev.mailmend.job.verify;

import dev.mailmend.io.StoreException;
import dev.mailmend.job.Delivery;
import dev.mailmend.job.Destination;
import dev.mailmend.job.FolderPass;
import dev.mailmend.job.Job;
import dev.mailmend.job.restore.MendingHistory;
import dev.mailmend.job.verify.Inventory.FolderReading;
import dev.mailmend.job.verify.Inventory.Item;
import dev.mailmend.job.verify.Inventory.Side;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Sink.KnownPlaces;
import dev.mailmend.store.Source;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.registry.LocalStores;
import dev.mailmend.store.registry.StoreAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The destination of {@code verify}: it lists both sides for a {@link Comparison}. */
public final class Verification implements Destination {
  private final Location source;
  private final StoreAccess destination;

  private final Inventory inventory;
  private final Comparison comparison;
  private final MendingHistory history;
  private final Supplier<KnownPlaces> knownPlaces;
  private final Outlining outlining;
  private final Map<String, TargetState> places = new ConcurrentHashMap<>();
  private @Nullable Sink sink;

  /** The destination if it is a mixed tree, which a sink cannot read since it knows one kind. */
  private @Nullable Source mixed;

  private volatile boolean stopping;

  /**
   * @param knownPlaces only says where to look for a folder, never what has arrived there
   */
  public Verification(
      Location source,
      StoreAccess destination,
      Comparison comparison,
      MendingHistory history,
      Supplier<KnownPlaces> knownPlaces)
      throws StoreException {
    if (destination.inTransit()) {
      throw StoreException.usage(
          "cannot verify "
              + destination.location()
              + ": it cannot be listed; name the mailbox that the mail went to");
    }
    this.source = source;
    this.destination = destination;

    this.comparison = comparison;
    this.inventory = comparison.inventory();
    this.history = history;
    this.knownPlaces = knownPlaces;
    this.outlining =
        new Outlining(Tolerance.between(source, destination.location()), comparison.loose());
    if (source.is(StoreTrait.TRUSTS_LENGTHS)
        && destination.location().is(StoreTrait.TRUSTS_LENGTHS)) {
      comparison.requireRightLengths();
    }
  }

  /** Stops the listing of the destination, which the job's own stop does not reach. */
  public void stop() {
    stopping = true;
  }

  @Override
  public void begin(List<Folder> targets) throws IOException {
    if (destination.location() instanceof Location.Local local && Files.notExists(local.path())) {
      throw new StoreException(
          StoreException.Kind.MISSING,
          "cannot open " + local.path() + ": no such file or directory");
    }
    sink = destination.sink(targets, null);
    if (destination.location() instanceof Location.Remote) {
      sink.recall(knownPlaces.get());
    } else if (source instanceof Location.Local original) {
      mixed =
          LocalStores.mixedTree(
              (Location.Local) destination.location(),
              original.named(),
              targets,
              sink.keepsFiles());
    }
  }

  @Override
  public String placeOf(Folder target) throws IOException {
    return mixed != null ? target.key() : Objects.requireNonNull(sink).placeOf(target);
  }

  @Override
  public FolderPass open(FolderPair pair) throws IOException {
    String place = placeOf(pair.target());
    if (pair.store() != null && pair.store().showsMailOnce()) {
      comparison.acceptAnyFolder();
    }
    TargetState state = places.computeIfAbsent(place, unused -> new TargetState());
    synchronized (state) {
      if (!state.listed) {
        Listing listing = new Listing(pair, place, state.tried);
        state.tried = true;
        inventory.dropFaults(place);
        listing.balance(read(pair.target(), listing));
        state.listed = true;
      }
    }
    FolderReading reading = new FolderReading(Side.SOURCE, place, pair.source(), pair.validity());
    if (pair.failures() > 0) {
      inventory.dropStale(reading);
    }
    return new Pass(pair, reading);
  }

  @Override
  public void close() throws IOException {
    try (Source tree = mixed) {
      if (sink != null) {
        sink.close();
      }
    }
  }

  private long read(Folder target, Listing listing) throws IOException {
    if (mixed == null) {
      return Objects.requireNonNull(sink).read(target, listing);
    }
    boolean there = mixed.folders().stream().anyMatch(found -> found.path().equals(target.path()));
    return there ? mixed.read(target, listing) : 0;
  }

  /** How far the listing of one place has got. Folders that share the place take turns. */
  private static final class TargetState {
    boolean tried;
    boolean listed;
  }

  private final class Pass implements FolderPass {
    private final FolderPair pair;
    private final FolderReading reading;

    Pass(FolderPair pair, FolderReading reading) {
      this.pair = pair;
      this.reading = reading;
    }

    @Override
    public boolean wants(Entry entry) throws IOException {
      return pair.failures() == 0 || !inventory.has(reading, entry.id());
    }

    @Override
    public void deliver(Delivery delivery) throws IOException {
      Entry entry = delivery.original().entry();
      Content content = delivery.original().content();
      MessageOutline original = delivery.mending().changed() ? outlining.ofSource(content) : null;
      MessageOutline mended = outlining.ofSource(delivery.mending().content());
      boolean left =
          original != null && history.leftAsItWas(pair.target().name(), entry.id(), content);
      inventory.add(
          reading,
          new Item(entry, true, mended, original, left, null, comparable(entry.flags())),
          List.of());
      delivery.stored();
    }

    @Override
    public boolean copy(Mail file) throws IOException {
      if (Objects.requireNonNull(sink).keepsFiles()) {
        MessageOutline outline = outlining.ofSource(file.content());
        inventory.add(
            reading, new Item(file.entry(), false, outline, null, false, null, null), List.of());
      }
      return false;
    }

    /** No flags are written to eml files, and most have none to read. */
    private @Nullable Flags comparable(Flags flags) {
      boolean held =
          !destination.location().is(StoreTrait.NO_FLAGS)
              && !(source.is(StoreTrait.NO_FLAGS) && flags.names().isEmpty());
      return held ? flags : null;
    }
  }

  private final class Listing implements Source.Visitor {
    private final FolderPair pair;
    private final boolean resumed;
    private FolderReading reading;
    private long shown;

    Listing(FolderPair pair, String place, boolean resumed) {
      this.pair = pair;
      this.resumed = resumed;
      this.reading = new FolderReading(Side.DESTINATION, place, pair.target(), "");
    }

    @Override
    public void begin(String validity) throws IOException {
      reading = new FolderReading(Side.DESTINATION, reading.place(), pair.target(), validity);
      if (resumed) {
        inventory.dropStale(reading);
      }
    }

    @Override
    public boolean wants(Entry entry) throws IOException {
      boolean known = isKnown(entry);
      shown += known ? 1 : 0;
      return !known;
    }

    @Override
    public void accept(Mail mail) throws IOException {
      add(mail, true);
      shown++;
    }

    /** Mail from another store can look like no mail once it is a file. */
    @Override
    public void notMail(String name, String reason, @Nullable Mail file) throws IOException {
      if (file != null && !isKnown(file.entry())) {
        add(file, false);
      }
    }

    @Override
    public void unreadable(String id, String reason) throws IOException {
      inventory.addFault(reading, VerifyResult.Kind.UNREADABLE, id, "at DEST: " + reason);
      shown++;
    }

    /** Sets the destination's own count against the messages that it has shown. */
    void balance(long counted) throws IOException {
      if (counted != shown) {
        String text = "DEST counts " + counted + " message(s) and showed " + shown;
        inventory.addFault(reading, VerifyResult.Kind.MISCOUNTED, "", text);
      }
    }

    private boolean isKnown(Entry entry) throws IOException {
      return resumed && inventory.has(reading, entry.id());
    }

    private void add(Mail found, boolean mail) throws IOException {
      if (stopping) {
        throw new Job.Stopped();
      }
      Entry entry = found.entry();
      List<MessageOutline> outlines = outlining.ofCopy(found.content());
      Set<String> earlier = new LinkedHashSet<>();
      history.forEachEarlierForm(
          pair.target().name(),
          entry.id(),
          found.content(),
          form -> outlining.ofCopy(form).forEach(outline -> earlier.add(outline.digest())));
      String decoded = outlines.size() > 1 ? outlines.get(1).digest() : null;
      // The status fields that travelled inside an eml file are not the destination's flags.
      Flags flags = destination.location().is(StoreTrait.NO_FLAGS) ? null : entry.flags();
      inventory.add(
          reading, new Item(entry, mail, outlines.get(0), null, false, decoded, flags), earlier);
    }
  }
}
