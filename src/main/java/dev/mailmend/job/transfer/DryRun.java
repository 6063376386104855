package dev.mailmend.job.transfer;

import dev.mailmend.job.CountingDestination;
import dev.mailmend.job.Delivery;
import dev.mailmend.job.Destination;
import dev.mailmend.job.FolderPass;
import dev.mailmend.job.MessageIdentity;
import dev.mailmend.job.state.ledger.DepartedMail;
import dev.mailmend.job.state.ledger.FolderLedger;
import dev.mailmend.job.state.ledger.Intents;
import dev.mailmend.job.state.ledger.Ledger;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Tally;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.registry.Locations;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Counts what a {@link Transfer} would deliver, and where to, going by its ledger if there is one.
 * It commits nothing, and only logs in to the destination.
 */
public final class DryRun implements Destination {
  private final TransferSettings settings;
  private final CountingDestination counting;
  private final Set<String> places = ConcurrentHashMap.newKeySet();
  private LastRun lastRun = LastRun.NONE;
  private @Nullable Sink sink;
  private @Nullable Ledger ledger;
  private @Nullable SourceHistory history;

  public DryRun(TransferSettings settings) {
    this.settings = settings;
    this.counting = new CountingDestination(settings.source());
  }

  @Override
  public void begin(List<Folder> targets) throws IOException {
    Locations.requireApart(settings.source(), settings.destination().location());
    sink = settings.destination().sink(targets, settings.sending());
    sink.tryLogin();
    if (!settings.destinationGone() && Files.exists(settings.state().ledger())) {
      history = new SourceHistory(settings.source());
      ledger = Ledger.preview(settings.state().ledger(), settings.job());
      lastRun = LastRun.replace(ledger, settings.options());
      sink.recall(lastRun.places());
    }
  }

  @Override
  public List<String> notices() {
    return lastRun.notices();
  }

  @Override
  public String placeOf(Folder target) throws IOException {
    String place = Objects.requireNonNull(sink).placeOf(target);
    places.add(place);
    return place;
  }

  @Override
  public FolderPass open(FolderPair pair) throws IOException {
    Sink store = Objects.requireNonNull(sink);
    pair.tally().wouldGoTo(store.nameOf(pair.target()));
    FolderPass counted = counting.open(pair);
    if (ledger == null || history == null) {
      return counted;
    }
    String place = placeOf(pair.target());
    lastRun.noteIfRedirected(pair, place);
    FolderLedger rows = ledger.target(pair.target(), place).folder(pair.source(), pair.resumed());
    Recognition recognition =
        new Recognition(
            pair, rows, settings.recognition(store, history, places), Recognition.Listener.NONE);
    return new FolderPass() {
      @Override
      public boolean wants(Entry entry) throws IOException {
        return recognition.wants(entry) && counted.wants(entry);
      }

      @Override
      public Source.FirstRelease firstRelease() throws IOException {
        return recognition.firstRelease();
      }

      @Override
      public boolean deliveredByFirstRelease(Entry former) throws IOException {
        return recognition.deliveredByFirstRelease(former);
      }

      @Override
      public boolean knows(Mail original, MessageIdentity identity) throws IOException {
        return recognition.knows(original, identity);
      }

      @Override
      public void deliver(Delivery delivery) throws IOException {
        Candidate candidate = recognition.candidate(delivery);
        if (candidate == null) {
          delivery.receipt().alreadyThere();
          return;
        }
        if (mirrors()) {
          // The row, which is never committed, shows where mail has moved to.
          rows.add(List.of(candidate.row("", true)), Intents.NONE);
          CountingDestination.count(delivery);
        } else {
          counted.deliver(delivery);
        }
      }

      @Override
      public void spare(Entry entry) throws IOException {
        rows.spare(entry);
      }

      @Override
      public void ended(Entry entry) {
        counted.ended(entry);
      }
    };
  }

  @Override
  public boolean mirrors() {
    return settings.mirrorLimit() != null;
  }

  @Override
  public void mirror(Round round) throws IOException {
    if (ledger != null) {
      new Mirror(settings, Objects.requireNonNull(sink), ledger, round)
          .follow(new RemovalPreview());
    }
  }

  @Override
  public void close() throws IOException {
    try (Sink openSink = sink;
        SourceHistory openHistory = history) {
      if (ledger != null) {
        ledger.close();
      }
    }
  }

  private static final class RemovalPreview implements Mirror.Remover {
    @Override
    public void learnContents(Mirror.Vacated folder) {
      folder
          .tally()
          .noteOnce(
              Note.Kind.NOTICE,
              "only a real run can tell which of the mail that mailmend 0.1.0 delivered has moved; here it counts as deleted");
    }

    @Override
    public void removeCopies(Mirror.Vacated folder, boolean deletions) throws IOException {
      DepartedMail.Amount amount = folder.mail().amount();
      folder.tally().moved(amount.moved());
      if (deletions) {
        folder.tally().removed(amount.deleted());
        for (String id : folder.mail().deleted(Tally.NOTES_KEPT)) {
          folder.tally().note(Note.Kind.NOTICE, "", "would remove " + CopyRemover.describe(id));
        }
      }
    }

    @Override
    public void removeFolder(Mirror.Vacated folder, boolean unused) {
      if (unused) {
        folder
            .tally()
            .noteOnce(Note.Kind.NOTICE, "would remove the folder if nothing else is left in it");
      }
    }
  }
}
