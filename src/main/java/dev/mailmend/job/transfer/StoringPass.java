package dev.mailmend.job.transfer;

import dev.mailmend.job.Delivery;
import dev.mailmend.job.Destination;
import dev.mailmend.job.Mending;
import dev.mailmend.job.state.ledger.FolderLedger;
import dev.mailmend.job.state.ledger.FolderLedger.Claim;
import dev.mailmend.job.state.ledger.Intents;
import dev.mailmend.job.state.ledger.Strays.Stray;
import dev.mailmend.job.state.ledger.TargetLedger;
import dev.mailmend.job.summary.Note;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.FolderWriter.FlagChange;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.content.ContentId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A pass into a store that can be listed. Messages are announced, written and recorded in groups.
 */
final class StoringPass extends LedgerPass {
  private static final int GROUP_SIZE = 1000;
  private static final long GROUP_AGE = TimeUnit.SECONDS.toNanos(1);

  private final Reconciliation reconciliation;
  private final Adoption adoption;
  private final AlteredCopies alteredCopies;
  private final TargetLedger target;
  private final Intents intents;
  private final Pipeline pipeline;
  private final long groupBytes;
  private final AtomicLong unflagged = new AtomicLong();
  private final AtomicInteger underWay = new AtomicInteger();
  private final boolean mirrors;
  private long foreignCopies;
  private long foreignFlags;
  private volatile String firstWritten = "";

  /** Whether a stray was adopted under another name than its own, whose row may be yet to come. */
  private volatile boolean tookOtherName;

  private Group group = new Group();

  /** What goes through the pipeline as one. */
  private static final class Group {
    long started = System.nanoTime();
    final List<Candidate> writes = new ArrayList<>();
    final List<Result> results = new ArrayList<>();
    final Map<String, FlagChange> flagChanges = new HashMap<>();
    final Map<Long, Flags> newFlagsByRow = new HashMap<>();
    long bytes;
    long intent = Intents.NONE;
    boolean flagged;

    int size() {
      return writes.size() + results.size() + flagChanges.size();
    }
  }

  StoringPass(
      Transfer.Shared shared,
      Destination.FolderPair pair,
      FolderWriter writer,
      TargetLedger target,
      boolean recopy,
      boolean mirrors)
      throws IOException {
    super(shared, pair, writer, target.folder(pair.source(), pair.resumed()));
    this.reconciliation = new Reconciliation(shared, pair, writer, target, ledger);
    this.adoption = new Adoption(target.strays(), recognition, shared.sink());
    this.alteredCopies = new AlteredCopies(pair, writer, adoption, reconciliation);
    this.target = target;
    this.mirrors = mirrors;
    this.intents = target.intents();
    this.pipeline = new Pipeline(pair.threads(), shared.groupsUnderWay());
    // A link that keeps breaking may still carry smaller groups.
    this.groupBytes = shared.groupBytes() >> Math.min(2 * pair.failures(), 8);
    reconciliation.begin(recopy);
  }

  @Override
  public void claimed(Entry entry, Claim claim) throws IOException {
    if (claim.altered()) {
      alteredCopies.name(entry, claim.targetId());
    }
    if (claim.flags().equals(entry.flags())) {
      return;
    }
    if (!claim.own()) {
      foreignFlags++;
      ledger.setFlags(claim.row(), entry.flags());
    } else if (claim.targetId().isEmpty()) {
      unflagged.incrementAndGet();
    } else {
      group.flagChanges.put(claim.targetId(), new FlagChange(claim.flags(), entry.flags()));
      group.newFlagsByRow.put(claim.row(), entry.flags());
      submitIfDue();
    }
  }

  @Override
  public void contentsNeeded() throws IOException {
    drain();
    reconciliation.survey(true);
    ledger.giveUpLearning();
  }

  /** The first survey had only ids to go by, and in a compacted mbox those name other mail. */
  @Override
  public void contentsLearned() throws IOException {
    if (reconciliation.surveyed() && !shared.sink().hasLastingIds()) {
      drain();
      reconciliation.survey(false);
    }
  }

  @Override
  void deliver(Candidate candidate) throws IOException {
    Optional<Stray> stray = reconciliation.anyStrays() ? findStray(candidate) : Optional.empty();
    if (stray.isPresent()) {
      adopt(candidate, stray.get());
    } else {
      group.writes.add(candidate);
    }
    Content original = candidate.delivery().original().content();
    Content mended = candidate.delivery().mending().content();
    if (original.lasts() && mended.lasts()) {
      group.bytes += weight(mended) + (mended == original ? 0 : weight(original));
      submitIfDue();
    } else {
      drain();
    }
  }

  @Override
  public boolean copy(Mail file) throws IOException {
    if (!shared.sink().keepsFiles()) {
      return false;
    }
    if (ledger.claimByKey(file.entry()).isPresent()) {
      return true;
    }
    pipeline.drain();
    Outcome outcome = writer.write(List.of(file), shared.lease()::check).get(0);
    if (outcome instanceof Outcome.Stored stored) {
      shared.changes().addNotMail(file, pair.target(), stored.id());
      ContentId content = ContentId.of(file.content());
      ledger.add(
          List.of(new FolderLedger.Row(file.entry(), content, content, stored.id(), true)),
          Intents.NONE);
    }
    return !(outcome instanceof Outcome.Refused);
  }

  @Override
  public void finish() throws IOException {
    drain();
    reconciliation.finish();
    if (unflagged.get() > 0) {
      notice(
          "",
          "the flags of "
              + unflagged
              + " message(s) have changed, which this destination cannot follow");
    }
    if (mirrors && foreignCopies > 0) {
      notice(
          "",
          foreignCopies
              + " message(s) at the destination are not this job's copies, so --mirror never removes them;"
              + " if an earlier run made them, give the SOURCE, DEST and --state that it had");
    }
    if (foreignFlags > 0) {
      notice(
          "",
          foreignFlags
              + " message(s) that the destination had already keep their flags there, which differ from the source's");
    }
  }

  /** If the source broke off, what it gave until then is still delivered. */
  @Override
  public void close() throws IOException {
    try (writer) {
      if (!pipeline.reported()) {
        drain();
      }
      ledger.commit();
      reconciliation.giveWayToOtherWorkers(firstWritten);
    } finally {
      Set<String> dropped = new TreeSet<>(writer.droppedFlags());
      if (!dropped.isEmpty()) {
        pair.tally()
            .note(
                Note.Kind.FLAGS_DROPPED,
                "",
                "the destination cannot keep " + String.join(" ", dropped));
      }
    }
  }

  private Optional<Stray> findStray(Candidate candidate) throws IOException {
    Optional<Stray> stray = adoption.find(candidate);
    if (stray.isPresent() && !reconciliation.surveyed()) {
      drain();
      reconciliation.survey(false);
      stray = adoption.find(candidate);
    }
    if (stray.isEmpty() && adoption.holdsMendedForm(candidate)) {
      notice(
          candidate.entry().id(),
          "the destination holds it mended too; restore --in-place replaces mail");
    }
    return stray;
  }

  private void adopt(Candidate candidate, Stray stray) throws IOException {
    adoption.take(stray);
    foreignCopies += stray.own() ? 0 : 1;
    Entry entry = candidate.entry();
    tookOtherName = tookOtherName || !stray.targetId().equals(entry.id());
    Delivery delivery = candidate.delivery();
    if (adoption.altered(candidate).contains(stray.copy())) {
      alteredCopies.nameAltered(candidate, stray.targetId());
    } else if (!stray.copy().equals(candidate.copy())) {
      // This run's findings do not describe that copy.
      delivery = delivery.with(Mending.none(delivery.original().content()));
      String form = stray.copy().equals(candidate.content()) ? "unmended" : "mended in another way";
      notice(entry.id(), "the destination has it already, " + form + "; it is left as it is");
    }
    if (!stray.flags().equals(entry.flags())) {
      if (stray.own()) {
        group.flagChanges.put(stray.targetId(), new FlagChange(stray.flags(), entry.flags()));
      } else {
        foreignFlags++;
      }
    }
    // After a failure in this run, the job's own stray is mail that this run delivered.
    Outcome outcome =
        stray.own() && pair.failures() > 0
            ? new Outcome.Stored(stray.targetId())
            : new Outcome.Present(stray.targetId());
    group.results.add(new Result(delivery, outcome, candidate.row(stray)));
  }

  /** Content that stays in its file takes no memory, so a group has room for more of it. */
  private static long weight(Content content) throws IOException {
    return content.inMemory() == null ? content.size() / 16 : content.size();
  }

  private void notice(String id, String text) {
    pair.tally().note(Note.Kind.NOTICE, id, text);
  }

  private void submitIfDue() throws IOException {
    if (group.size() >= GROUP_SIZE
        || group.bytes >= groupBytes
        || System.nanoTime() - group.started > GROUP_AGE) {
      submit();
    }
  }

  @Override
  public CompletableFuture<?> flush() throws IOException {
    submit();
    return pipeline.end();
  }

  private void drain() throws IOException {
    submit();
    pipeline.drain();
  }

  private void submit() throws IOException {
    Group due = group;
    group = new Group();
    if (due.size() > 0) {
      underWay.incrementAndGet();
      pipeline.submit(due, this::announce, this::write, this::record);
      // Time spent waiting for a slow sink must not make the next group due with one message.
      group.started = System.nanoTime();
    }
  }

  private Group announce(Group due) throws IOException {
    List<Intents.Message> messages = new ArrayList<>(due.writes.size());
    for (Candidate candidate : due.writes) {
      messages.add(
          new Intents.Message(candidate.content(), candidate.copy(), candidate.entry().flags()));
    }
    if (!messages.isEmpty()) {
      due.intent = intents.announce(ledger, messages);
    }
    return due;
  }

  private Group write(Group due) throws IOException {
    if (!due.writes.isEmpty()) {
      List<Mail> mails =
          due.writes.stream().map(candidate -> candidate.delivery().mended()).toList();
      List<Outcome> outcomes = new ArrayList<>(writer.write(mails, shared.lease()::check));
      for (int i = 0; i < mails.size(); i++) {
        Outcome outcome = outcomes.get(i);
        if (outcome instanceof Outcome.Present present
            && (tookOtherName || ledger.hasCopy(present.id()))) {
          outcome = writer.writeBesideTwin(mails.get(i), shared.lease()::check);
          outcomes.set(i, outcome);
        }
        if (firstWritten.isEmpty() && outcome instanceof Outcome.Stored stored) {
          firstWritten = stored.id();
        }
      }
      if (shared.sink().writesLate()
          && outcomes.stream().anyMatch(Outcome.Refused.class::isInstance)) {
        // A server that was thought to have dropped a message may only have been slow to show it.
        target.unsettle();
      }
      due.results.addAll(alteredCopies.settle(due.writes, outcomes));
    }
    due.flagged = due.flagChanges.isEmpty() || writer.changeFlags(due.flagChanges);
    return due;
  }

  private boolean record(Group due) throws IOException {
    if (due.flagged) {
      for (Map.Entry<Long, Flags> change : due.newFlagsByRow.entrySet()) {
        ledger.setFlags(change.getKey(), change.getValue());
      }
      pair.tally().reflagged(due.newFlagsByRow.size());
    } else {
      unflagged.addAndGet(due.flagChanges.size());
    }
    keepBooks(due.results, due.intent);
    // While groups follow each other, the commit of each intent also serves the rows before it.
    if (underWay.decrementAndGet() == 0) {
      ledger.commit();
    }
    return true;
  }
}
