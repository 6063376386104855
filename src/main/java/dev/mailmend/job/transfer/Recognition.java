package dev.mailmend.job.transfer;

import dev.mailmend.job.Delivery;
import dev.mailmend.job.Destination;
import dev.mailmend.job.FolderPass;
import dev.mailmend.job.MessageIdentity;
import dev.mailmend.job.state.ledger.FolderLedger;
import dev.mailmend.job.state.ledger.FolderLedger.Claim;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.content.ContentId;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the ledger's row for each message of a pass, at the least cost: by its key before it is
 * fetched, else by its content before the route, else by its mended content after the route.
 */
final class Recognition {
  private final Destination.FolderPair pair;
  private final FolderLedger ledger;
  private final Settings settings;
  private final Listener listener;
  private boolean lookedUpContent;
  private boolean learned;
  private @Nullable Learning learning;

  /**
   * @param localSource whether it costs little to read a message again
   * @param byName whether the destination keeps the names of the source's files
   * @param homes the places in which a message stays when a source that {@linkplain
   *     Source#showsMailOnce shows it once} comes to show it in another folder
   */
  record Settings(
      boolean localSource,
      boolean byName,
      boolean listable,
      SourceHistory history,
      Set<String> homes) {}

  /** Hears of what needs the destination. */
  interface Listener {
    Listener NONE = new Listener() {};

    /** A message has claimed a row, so it is there already. */
    default void claimed(Entry entry, Claim claim) throws IOException {}

    /** Some rows of version 1 can only be claimed once their copies have been read. */
    default void contentsNeeded() throws IOException {}

    /** The rows of version 1 have their contents now, and a message without a row comes next. */
    default void contentsLearned() throws IOException {}
  }

  /** A row of version 1, whose message is fetched once more to complete it. */
  private record Learning(String id, Claim claim) {}

  Recognition(
      Destination.FolderPair pair, FolderLedger ledger, Settings settings, Listener listener)
      throws IOException {
    this.pair = pair;
    this.ledger = ledger;
    this.settings = settings;
    this.listener = listener;
    if (!ledger.knowsSource(pair.validity())) {
      ledger.renumber(pair.validity());
    }
  }

  /** See {@link FolderPass#wants}. */
  boolean wants(Entry entry) throws IOException {
    Claim claim = ledger.claimByKey(entry).orElse(null);
    if (claim == null) {
      return !isInOtherFolder(entry);
    }
    if (claim.lacksContent() && settings.localSource()) {
      learning = new Learning(entry.id(), claim);
      return true;
    }
    claimed(entry, claim);
    return false;
  }

  /** See {@link FolderPass#firstRelease}. */
  Source.FirstRelease firstRelease() throws IOException {
    return ledger.hasFirstVersionKeys()
        ? Source.FirstRelease.DELIVERED
        : Source.FirstRelease.NOTHING;
  }

  /** The row is claimed, so that its copy does not count as that of mail which is gone. */
  boolean deliveredByFirstRelease(Entry former) throws IOException {
    return ledger.claimByKey(former).isPresent();
  }

  /** See {@link FolderPass#knows}. */
  boolean knows(Mail mail, MessageIdentity identity) throws IOException {
    if (learning != null && learning.id().equals(mail.entry().id())) {
      Claim claim = learning.claim();
      learning = null;
      learned = true;
      ledger.learn(claim, identity.original(), Candidate.meaningOf(mail.content()));
      claimed(mail.entry(), claim);
      return true;
    }
    if (!matchesContent()) {
      return false;
    }
    if (!lookedUpContent && ledger.hasRowsWithoutContent(false)) {
      listener.contentsNeeded();
    } else if (!lookedUpContent && learned) {
      listener.contentsLearned();
    }
    lookedUpContent = true;
    if (claim(mail.entry(), identity.original())) {
      return true;
    }
    for (ContentId earlier : settings.history().earlierForms(mail)) {
      if (claim(mail.entry(), earlier)) {
        return true;
      }
    }

    return false;
  }

  /** Returns null if the mended message has claimed a row. */
  @Nullable Candidate candidate(Delivery delivery) throws IOException {
    Candidate candidate = new Candidate(delivery);
    boolean known =
        matchesContent()
            && delivery.mending().changed()
            && claim(candidate.entry(), candidate.copy());
    return known ? null : candidate;
  }

  /**
   * Where names are kept, a stray under the name of a twin is left for that twin. Once there are
   * rows, the twin may have one and never come for it, so then any twin takes it.
   */
  boolean mayTakeStray(String targetId, Entry entry) {
    Source store = pair.store();
    return !settings.byName()
        || targetId.equals(entry.id())
        || (store != null
            && (ledger.hasRows() || !store.areTwins(pair.source(), entry.id(), targetId)));
  }

  private boolean isInOtherFolder(Entry entry) throws IOException {
    Source store = pair.store();
    return store != null
        && store.showsMailOnce()
        && !entry.key().equals(entry.id())
        && ledger.otherPlacesOf(entry.key(), settings.listable()).stream()
            .anyMatch(settings.homes()::contains);
  }

  private void claimed(Entry entry, Claim claim) throws IOException {
    pair.manifest().alreadyThere(entry, claim.targetId());
    listener.claimed(entry, claim);
  }

  private boolean matchesContent() {
    return ledger.hasRows() && pair.store() != null;
  }

  private boolean claim(Entry entry, ContentId content) throws IOException {
    Optional<Claim> claim =
        ledger.claimByContent(entry, content, (row, sameArrival) -> fits(row, sameArrival, entry));
    if (claim.isPresent()) {
      claimed(entry, claim.get());
    }
    return claim.isPresent();
  }

  /**
   * A row is left for a twin that still has its key. The copy of a deleted message may have been
   * expunged, so it does not stand for a live one; and a deleted twin must not get the copy of a
   * live one marked deleted.
   */
  private boolean fits(Claim row, boolean sameArrival, Entry entry) {
    boolean deleted = entry.flags().has(Flags.DELETED);
    if (row.key().equals(entry.key())) {
      // Twins in an mbox share their key.
      return row.flags().has(Flags.DELETED) == deleted || (sameArrival && (deleted || row.own()));
    }
    Source store = pair.store();
    return (row.flags().has(Flags.DELETED) == deleted || (deleted && sameArrival))
        && (store == null || !isLeftForTwin(row, entry, store));
  }

  /** Where names are kept, a twin that was only touched comes for the row of its name as well. */
  private boolean isLeftForTwin(Claim row, Entry entry, Source store) {
    String name = row.targetId();
    return store.stillHas(pair.source(), row.key())
        || (settings.byName()
            && !name.equals(entry.id())
            && row.key().startsWith(name + "/")
            && store.areTwins(pair.source(), entry.id(), name));
  }
}
