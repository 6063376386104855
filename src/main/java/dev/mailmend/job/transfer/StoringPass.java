package dev.mailmend.job.transfer;

import dev.mailmend.job.Delivery;
import dev.mailmend.job.Destination;
import dev.mailmend.job.Fingerprint;
import dev.mailmend.job.Mending;
import dev.mailmend.job.Note;
import dev.mailmend.job.ledger.FolderLedger;
import dev.mailmend.job.ledger.Strays;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.FolderWriter.FlagChange;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** A pass into a store that can be listed. Messages are written, synced and recorded in groups. */
final class StoringPass extends LedgerPass {
  private static final int GROUP_SIZE = 1000;
  private static final long GROUP_AGE = TimeUnit.SECONDS.toNanos(1);

  private final Reconciliation found;
  private final Pipeline pipeline;
  private final long groupBytes;
  private final AtomicLong unflagged = new AtomicLong();

  private Group group = new Group();

  /** What the next step of the pipeline does. */
  private static final class Group {
    final long started = System.nanoTime();
    final List<Delivery> deliveries = new ArrayList<>();

    /** The target's ids of those deliveries that are there already, by position. */
    final Map<Integer, String> adopted = new HashMap<>();

    final Map<String, FlagChange> flagChanges = new HashMap<>();
    final Map<Long, Flags> newFlagsByRow = new HashMap<>();
    long bytes;

    int size() {
      return deliveries.size() + flagChanges.size();
    }
  }

  StoringPass(
      Transfer.Shared shared,
      Destination.Leg leg,
      FolderWriter writer,
      FolderLedger ledger,
      Reconciliation found) {
    super(shared, leg, writer, ledger);
    this.found = found;
    this.pipeline = new Pipeline(shared.threads());
    // A link that keeps breaking may still carry smaller groups.
    this.groupBytes = shared.groupBytes() >> Math.min(2 * leg.failures(), 8);
  }

  @Override
  public boolean wants(Entry entry) throws IOException {
    FolderLedger.Claim claim = claim(ledger, entry, leg).orElse(null);
    if (claim == null) {
      return true;
    }
    if (!claim.flags().equals(entry.flags())) {
      if (claim.targetId().isEmpty()) {
        unflagged.incrementAndGet();
      } else {
        group.flagChanges.put(claim.targetId(), new FlagChange(claim.flags(), entry.flags()));
        group.newFlagsByRow.put(claim.row(), entry.flags());
        submitIfDue();
      }
    }
    return false;
  }

  @Override
  public void deliver(Delivery delivery) throws IOException {
    group.deliveries.add(found.hasStrays() ? adoptStray(delivery) : delivery);
    Content original = delivery.original().content();
    Content mended = delivery.mending().content();
    if (original.inMemory() == null || mended.inMemory() == null) {
      submit();
      pipeline.drain();
    } else {
      group.bytes += mended.size() + (mended == original ? 0 : original.size());
      submitIfDue();
    }
  }

  @Override
  public boolean copy(Mail file) throws IOException {
    if (!shared.sink().keepsFiles()) {
      return false;
    }
    if (ledger.claim(file.entry().key()).isEmpty()) {
      pipeline.drain();
      Outcome outcome = writer.write(List.of(file)).get(0);
      if (outcome instanceof Outcome.Stored stored) {
        shared.changes().addNotMail(file, leg.target(), stored.id());
        ledger.add(List.of(new FolderLedger.Row(file.entry().key(), stored.id(), Flags.NONE)));
      }
      return !(outcome instanceof Outcome.Refused);
    }
    return true;
  }

  @Override
  public void finish() throws IOException {
    submit();
    pipeline.drain();
    ledger.settle();
    if (unflagged.get() > 0) {
      leg.tally()
          .note(
              Note.Kind.NOTICE,
              "",
              "the flags of "
                  + unflagged
                  + " message(s) have changed, which this destination cannot follow");
    }
  }

  /** If the source broke off, what it gave until then is still delivered. */
  @Override
  public void close() throws IOException {
    try (writer) {
      if (!pipeline.reported()) {
        submit();
        pipeline.drain();
      }
    }
  }

  /** Looks for the message among the strays, mended or as another program would have copied it. */
  private Delivery adoptStray(Delivery delivery) throws IOException {
    Mail original = delivery.original();
    Flags flags = original.entry().flags();
    Delivery adopted = delivery;
    Optional<Strays.Stray> stray =
        ledger.strays().take(Fingerprint.of(delivery.mending().content()), flags);
    if (stray.isEmpty() && delivery.mending().changed()) {
      stray = ledger.strays().take(Fingerprint.of(original.content()), flags);
      if (stray.isPresent() && delivery.mending().isUndoing()) {
        stray = Optional.empty();
        leg.tally()
            .note(
                Note.Kind.NOTICE,
                original.entry().id(),
                "the destination holds it mended too; restore --in-place replaces mail");
      } else if (stray.isPresent()) {
        adopted = new Delivery(original, Mending.none(original.content()));
        leg.tally()
            .note(
                Note.Kind.NOTICE,
                original.entry().id(),
                "the destination has it already, unmended; it is left as it is");
      }
    }
    if (stray.isPresent()) {
      Strays.Stray there = stray.get();
      group.adopted.put(group.deliveries.size(), there.targetId());
      if (!there.flags().equals(flags)) {
        group.flagChanges.put(
            there.targetId(),
            new FlagChange(found.ownStrays() ? there.flags() : Flags.NONE, flags));
      }
    }
    return adopted;
  }

  private void submitIfDue() throws IOException {
    if (group.size() >= GROUP_SIZE
        || group.bytes >= groupBytes
        || System.nanoTime() - group.started > GROUP_AGE) {
      submit();
    }
  }

  private void submit() throws IOException {
    Group due = group;
    group = new Group();
    if (due.size() > 0) {
      pipeline.submit(() -> write(due));
    }
  }

  private Pipeline.Bookkeeping write(Group due) throws IOException {
    List<Mail> mails = new ArrayList<>(due.deliveries.size());
    for (int i = 0; i < due.deliveries.size(); i++) {
      if (due.adopted.isEmpty() || !due.adopted.containsKey(i)) {
        mails.add(due.deliveries.get(i).mended());
      }
    }
    Iterator<Outcome> written = store(mails).iterator();
    List<Outcome> outcomes = new ArrayList<>(due.deliveries.size());
    for (int i = 0; i < due.deliveries.size(); i++) {
      String id = due.adopted.get(i);
      // After a failure in this run, a stray is mail that this run delivered.
      outcomes.add(
          id == null
              ? written.next()
              : leg.failures() > 0 && found.ownStrays()
                  ? new Outcome.Stored(id)
                  : new Outcome.Present(id));
    }
    boolean flagged = due.flagChanges.isEmpty() || writer.changeFlags(due.flagChanges);
    return () -> {
      recordFlags(due.newFlagsByRow, flagged);
      keepBooks(due.deliveries, outcomes);
    };
  }

  private List<Outcome> store(List<Mail> mails) throws IOException {
    if (mails.isEmpty()) {
      return List.of();
    }
    return writer.write(mails, shared.lease()::check);
  }

  private void recordFlags(Map<Long, Flags> newFlagsByRow, boolean flagged) throws IOException {
    if (!flagged) {
      unflagged.addAndGet(newFlagsByRow.size());
      return;
    }
    for (Map.Entry<Long, Flags> change : newFlagsByRow.entrySet()) {
      ledger.setFlags(change.getKey(), change.getValue());
    }
    leg.tally().reflagged(newFlagsByRow.size());
  }
}
