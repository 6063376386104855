package dev.mailmend.job.restore;

import dev.mailmend.io.StoreException;
import dev.mailmend.job.Delivery;
import dev.mailmend.job.Destination;
import dev.mailmend.job.FolderPass;
import dev.mailmend.job.Mending;
import dev.mailmend.job.MessageIdentity;
import dev.mailmend.job.inplace.InPlace;
import dev.mailmend.job.restore.ChangeIndex.Change;
import dev.mailmend.job.state.changes.ChangeReader;
import dev.mailmend.job.summary.Note;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.content.Fingerprint;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;

/** Undoes the recorded changes of each message on its way to another destination. */
public final class Restore implements Destination {
  private final Source mended;
  private final List<Path> changes;
  private final Destination destination;
  private final AtomicLong lost = new AtomicLong();
  private ChangeIndex index;
  private Source.FirstRelease splitting = Source.FirstRelease.NOTHING;

  /** Whether the store is one that the first release split otherwise. */
  private boolean splitsTwoWays;

  /** The mended store is read once beforehand, to learn which change is which message's. */
  public Restore(Source mended, List<Path> changes, Destination destination) throws IOException {
    this.mended = mended;
    this.changes = changes;
    this.destination = destination;
    this.index = new ChangeIndex();
  }

  @Override
  public void begin(List<Folder> targets) throws IOException {
    load(index);
    destination.begin(targets);
    match(index, splitting);
    if (splitsTwoWays && index.lost() > 0) {
      tryFirstRelease();
    }
    lost.set(index.lost());
    // In place this is what a second restore meets, and there is no copy to take for the original.
    if (lost.get() > 0 && !index.fitsAny() && !(destination instanceof InPlace)) {
      throw StoreException.usage(
          "nothing to restore: none of the messages of "
              + changes.stream().map(Path::toString).collect(Collectors.joining(", "))
              + " is in the source; is it the record of other mail?");
    }
  }

  @Override
  public String placeOf(Folder target) throws IOException {
    return destination.placeOf(target);
  }

  @Override
  public String setAside(Mail original, String reason) throws IOException {
    return destination.setAside(original, reason);
  }

  @Override
  public FolderPass open(FolderPair pair) throws IOException {
    long count = lost.getAndSet(0);
    if (count > 0) {
      pair.tally()
          .note(
              Note.Kind.NOTICE,
              "",
              count
                  + " message(s) of the change record are not in the source as they were mended: changed, deleted or restored since");
    }
    return new Pass(destination.open(pair));
  }

  @Override
  public void close() throws IOException {
    try (ChangeIndex used = index) {
      destination.close();
    }
  }

  private void load(ChangeIndex into) throws IOException {
    for (Path file : changes) {
      try (ChangeReader record = new ChangeReader(file)) {
        into.load(record);
      }
    }
  }

  private void match(ChangeIndex known, Source.FirstRelease split) throws IOException {
    List<Folder> folders = mended.folders();
    if (folders.size() == 1) {
      known.fitLoneFolder(folders.get(0).name());
    }
    for (Folder folder : folders) {
      mended.read(
          folder,
          new Source.Visitor() {
            @Override
            public Source.FirstRelease firstRelease() {
              splitsTwoWays = true;
              return split;
            }

            @Override
            public void accept(Mail mail) throws IOException {
              known.saw(folder.name(), mail.entry().id(), Fingerprint.of(mail.content()));
              for (GatewayStamp stamp : GatewayStamp.in(mail.content())) {
                known.saw(stamp);
              }
            }
          });
    }
    known.followMoves();
  }

  /** A record does not say which release made it, so the split that finds more of it is taken. */
  private void tryFirstRelease() throws IOException {
    long lostNow = index.lost();
    ChangeIndex worse = new ChangeIndex();
    try {
      load(worse);
      match(worse, Source.FirstRelease.SPLITS);
      if (worse.lost() < lostNow) {
        ChangeIndex better = worse;
        worse = index;
        index = better;
        splitting = Source.FirstRelease.SPLITS;
      }
    } finally {
      worse.close();
    }
  }

  /** The original of a message, or the message itself if no run changed it. */
  private Content original(Mail mail) throws IOException {
    String folder = mail.folder().name();
    Content content = mail.content();
    Optional<Change> change = index.of(folder, mail.entry().id());
    if (change.isEmpty()) {
      Optional<Change> missing = index.lostAt(folder, mail.entry().id());
      // A run in place records a change first, and may be killed before it makes it.
      if (missing.isPresent() && !index.startsFrom(missing.get(), content)) {
        throw changedSince();
      }
      return content;
    }
    if (!Fingerprint.of(content).equals(change.get().fingerprint())) {
      throw changedSince();
    }
    while (change.isPresent()) {
      requireWhole(change.get());
      content = Patch.undo(content, index.edits(change.get()), change.get().proof());
      change =
          change.get().inPlace()
              ? index.before(change.get(), Fingerprint.of(content))
              : Optional.empty();
    }
    return content;
  }

  /** Undoes the changes of gateways, and keeps what later hops did to the message. */
  private Content beforeGateways(Content delivered) throws IOException {
    Content content = delivered;
    List<GatewayStamp> stamps = GatewayStamp.in(content);
    for (int n = 0; n < stamps.size(); n++) {
      GatewayStamp stamp = stamps.get(n);
      Change change = index.of(stamp).orElse(null);
      Content below = stamp.below(content);
      // The gateway records a change first, and sends the original if the next hop refuses it.
      if (change != null
          && !index.startsFrom(change, below)
          && !index.startsFrom(change, content)) {
        requireWhole(change);
        content =
            stamp.replaceBelow(content, Patch.undo(below, index.edits(change), change.proof()));
        stamps = GatewayStamp.in(content);
      }
    }
    return content;
  }

  private static void requireWhole(Change change) throws NotRestorableException {
    if (!change.recorded()) {
      throw new NotRestorableException(
          "a step of its route changed too much to record; take it from the source");
    } else if (!change.whole()) {
      throw new NotRestorableException(
          "some of its lines in the change record are missing or damaged");
    }
  }

  private static NotRestorableException changedSince() {
    return new NotRestorableException("it has changed since it was mended");
  }

  private final class Pass implements FolderPass {
    private final FolderPass onward;

    Pass(FolderPass onward) {
      this.onward = onward;
    }

    @Override
    public boolean wants(Entry entry) throws IOException {
      return onward.wants(entry);
    }

    @Override
    public Source.FirstRelease firstRelease() {
      return splitting;
    }

    @Override
    public boolean knows(Mail original, MessageIdentity identity) throws IOException {
      return onward.knows(original, identity);
    }

    @Override
    public void deliver(Delivery delivery) throws IOException {
      Mail mail = delivery.original();
      Content original;
      try {
        original = beforeGateways(original(mail));
      } catch (NotRestorableException refusal) {
        delivery.receipt().refused("not restored: " + refusal.getMessage());
        return;
      }
      onward.deliver(delivery.with(Mending.undone(mail.content(), original)));
    }

    @Override
    public boolean copy(Mail file) throws IOException {
      return onward.copy(file);
    }

    @Override
    public void finish() throws IOException {
      onward.finish();
    }

    @Override
    public void close() throws IOException {
      onward.close();
    }
  }
}
