package dev.mailmend.job.transfer;

import dev.mailmend.io.StoreException;
import dev.mailmend.job.Destination;
import dev.mailmend.job.state.ledger.FolderLedger;
import dev.mailmend.job.state.ledger.Strays;
import dev.mailmend.job.state.ledger.Strays.Stray;
import dev.mailmend.job.state.ledger.TargetLedger;
import dev.mailmend.job.state.ledger.TargetSurvey;
import dev.mailmend.job.state.ledger.TargetSurvey.Ids;
import dev.mailmend.job.state.ledger.TargetSurvey.Trust;
import dev.mailmend.job.summary.Note;
import dev.mailmend.store.Entry;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.content.ContentId;
import dev.mailmend.store.content.Likeness;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the ledger true of the target during one pass. It surveys the target wherever the ledger
 * may not know all of it, and removes the job's own surplus copies.
 */
final class Reconciliation {
  /** How long after a cut a server is still expected to carry out a write. */
  private static final Duration LATEST_WRITE = Duration.ofHours(1);

  private static final int LISTINGS = 3;

  private final Sink sink;
  private final boolean shared;
  private final Destination.FolderPair pair;
  private final FolderWriter writer;
  private final TargetLedger target;
  private final FolderLedger folder;
  private final Strays strays;
  private volatile boolean surveyed;
  private boolean anyStrays;

  Reconciliation(
      Transfer.Shared parts,
      Destination.FolderPair pair,
      FolderWriter writer,
      TargetLedger target,
      FolderLedger folder) {
    this.sink = parts.sink();
    this.shared = !WriteLease.EXCLUSIVE.equals(parts.lease());
    this.pair = pair;
    this.writer = writer;
    this.target = target;
    this.folder = folder;
    this.strays = target.strays();
  }

  /** Decides how far the ledger holds, before any message is looked up in it. */
  void begin(boolean recopy) throws IOException {
    Trust trust = trust();
    if (writer.created() && sink.writesLate() && !shared && !target.intents().anyOpen()) {
      // The server has just said that its new mailbox is empty, and asking again takes three trips.
      conclude(target.survey(Trust.NONE, Ids.LASTING), settledBefore());
    } else if (recopy || trust != Trust.FULL) {
      survey(recopy ? Trust.NONE : trust, false, recopy);
    } else if (shared || target.unsettled() || target.intents().anyOpen()) {
      survey(false);
    } else {
      anyStrays = strays.any();
    }
    if (trust == Trust.FULL && !recopy && writer.wasEmpty() && folder.hasRows()) {
      pair.tally()
          .note(
              Note.Kind.NOTICE,
              "",
              "what earlier runs delivered has been removed from the destination; --recopy copies it again");
    }
  }

  /** Surveys the target outside a pass, whatever the ledger says of it. */
  void surveyNow() throws IOException {
    survey(trust(), true, false);
  }

  private Trust trust() throws IOException {
    strays.untakeAll();
    if (writer.created()) {
      target.distrust();
    }
    if (shared) {
      writer.fence();
    }
    if (target.describes(writer.validity())) {
      return Trust.FULL;
    }
    return writer.compactedByReplacing() && target.describesAny()
        ? Trust.UP_TO_LAST_FOUND
        : Trust.NONE;
  }

  boolean anyStrays() {
    return anyStrays;
  }

  /** Whether the strays were seen in this pass. Those of an earlier one may be gone. */
  boolean surveyed() {
    return surveyed;
  }

  /**
   * Surveys a target that the ledger describes. No write may be under way.
   *
   * @param learning see {@link TargetSurvey#addIfKnown}
   */
  void survey(boolean learning) throws IOException {
    survey(Trust.FULL, learning, false);
  }

  /** Called after a whole pass, when all that was written has its rows. */
  void finish() throws IOException {

    if (sink.writesLate() && (target.intents().anyOpen() || strays.anyDoubled(folder))) {
      survey(false);
      for (List<Stray> surplus = strays.surplus(folder);
          !surplus.isEmpty();
          surplus = strays.surplus(folder)) {
        remove(
            surplus.stream().map(Stray::targetId).toList(),
            "the server stored it after the connection had ended");
        for (Stray stray : surplus) {
          strays.discard(stray);
        }
      }
      strays.disownDoubled(folder);
    }
    folder.commit();
  }

  /**
   * Removes what this pass wrote after another worker had written the same, as happens when one of
   * the two was frozen in the middle of a write.
   *
   * @param firstWritten the id of the first message that this pass wrote
   */
  void giveWayToOtherWorkers(String firstWritten) throws IOException {
    if (!shared || !sink.writesLate() || !firstWritten.matches("\\d{1,18}")) {
      return;
    }
    survey(false);
    long first = Long.parseLong(firstWritten);
    for (var late = strays.overtaken(folder, first);
        !late.isEmpty();
        late = strays.overtaken(folder, first)) {
      remove(
          late.stream().map(Strays.Overtaken::targetId).toList(),
          "another worker had just delivered the same message");
      for (Strays.Overtaken copy : late) {
        strays.giveWay(copy);
      }
    }
    folder.commit();
  }

  void remove(List<String> ids, String reason) throws IOException {
    boolean removed = writer.remove(ids);
    for (String id : ids) {
      String copy = "message " + id + " at the destination was a second copy, since " + reason;
      if (removed) {
        pair.tally().note(Note.Kind.SURPLUS, "", copy + "; it was removed");
      } else {
        pair.tally()
            .note(
                Note.Kind.UNACCOUNTED,
                "",
                copy + "; the server cannot remove it alone, so expunge it there");
      }
    }
  }

  /**
   * @param forced whether the user wants what cannot be found to be copied in any case
   */
  private void survey(Trust trust, boolean learning, boolean forced) throws IOException {
    if (!writer.awaitLateWrites()) {
      throw new StoreException(
          StoreException.Kind.TEMPORARY,
          "the server has not yet answered a write to "
              + pair.target().name()
              + ", and may still carry it out");
    }
    long settledBefore = settledBefore();
    Listing listing = list(trust, learning);
    if (listing.unreadable != null) {
      String problem = "cannot read " + listing.unreadable;
      boolean decides = target.intents().anyOpen() || trust != Trust.FULL;
      if (decides && !forced) {
        throw new Destination.FolderFailure(
            problem + "; it may be a copy of this job's, so repair or remove it, or give --recopy");
      }
      pair.tally()
          .note(
              trust == Trust.FULL ? Note.Kind.NOTICE : Note.Kind.UNACCOUNTED,
              "",
              problem + "; if the source has it too, it arrives again");
    }
    conclude(listing.survey, settledBefore);
  }

  private long settledBefore() {
    return sink.writesLate()
        ? System.currentTimeMillis() - LATEST_WRITE.toMillis()
        : Long.MAX_VALUE;
  }

  private void conclude(TargetSurvey survey, long settledBefore) throws IOException {
    survey.conclude(writer.validity(), settledBefore);
    surveyed = true;
    anyStrays = strays.any();
  }

  private Listing list(Trust trust, boolean learning) throws IOException {
    Ids ids =
        sink.hasLastingIds()
            ? Ids.LASTING
            : writer.compactedByReplacing() ? Ids.POSITIONS : Ids.NAMES;
    for (int attempt = 1; ; attempt++) {
      Listing listing = new Listing(target.survey(trust, ids), learning);
      long count = sink.read(pair.target(), listing);
      if (count == listing.shown) {
        return listing;
      }
      if (attempt == LISTINGS) {
        throw new Destination.FolderFailure(
            "the destination counts %d message(s) in %s, but shows %d, so what it has already cannot be told"
                .formatted(count, pair.target().name(), listing.shown));
      }
    }
  }

  private final class Listing implements Source.Visitor {
    final TargetSurvey survey;
    final boolean learning;
    long shown;
    @Nullable String unreadable;

    Listing(TargetSurvey survey, boolean learning) {
      this.survey = survey;
      this.learning = learning;
    }

    @Override
    public boolean wants(Entry entry) throws IOException {
      boolean known = survey.addIfKnown(entry, learning);
      shown += known ? 1 : 0;
      return !known;
    }

    @Override
    public void accept(Mail mail) throws IOException {
      ContentId copy = ContentId.of(mail.content());
      survey.add(
          mail.entry(),
          copy,
          survey.isCopyOfRow(copy) ? null : Candidate.meaningOf(mail.content()),
          sink.mayAlter() ? Likeness.of(mail) : null);
      shown++;
    }

    @Override
    public void unreadable(String id, String reason) {
      unreadable = "message " + id + " at the destination: " + reason;
      shown++;
    }
  }
}
