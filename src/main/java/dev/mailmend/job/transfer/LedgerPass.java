package dev.mailmend.job.transfer;

import dev.mailmend.job.Delivery;
import dev.mailmend.job.Destination;
import dev.mailmend.job.FolderPass;
import dev.mailmend.job.MessageIdentity;
import dev.mailmend.job.state.ledger.FolderLedger;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What storing and sending have in common: the bookkeeping once the sink has answered. */
abstract class LedgerPass implements FolderPass, Recognition.Listener {
  final Transfer.Shared shared;
  final Destination.FolderPair pair;
  final FolderWriter writer;
  final FolderLedger ledger;
  final Recognition recognition;

  /**
   * What became of a message.
   *
   * @param row null if it was refused
   */
  record Result(Delivery delivery, Outcome outcome, FolderLedger.@Nullable Row row) {
    /** That of a message that was handed to the sink. */
    static Result of(Candidate candidate, Outcome outcome) throws IOException {
      FolderLedger.Row row =
          outcome instanceof Outcome.Stored stored
              ? candidate.row(stored.id(), true)
              : outcome instanceof Outcome.Present present
                  ? candidate.row(present.id(), false)
                  : null;
      return new Result(candidate.delivery(), outcome, row);
    }
  }

  LedgerPass(
      Transfer.Shared shared, Destination.FolderPair pair, FolderWriter writer, FolderLedger ledger)
      throws IOException {
    this.shared = shared;
    this.pair = pair;
    this.writer = writer;
    this.ledger = ledger;
    this.recognition = new Recognition(pair, ledger, shared.recognition(), this);
  }

  /** Takes a message that has no row. */
  abstract void deliver(Candidate candidate) throws IOException;

  @Override
  public final void deliver(Delivery delivery) throws IOException {
    Candidate candidate = recognition.candidate(delivery);
    if (candidate == null) {
      pair.manifest().describe(delivery.original());
      delivery.receipt().alreadyThere();
    } else {
      deliver(candidate);
    }
  }

  @Override
  public final boolean wants(Entry entry) throws IOException {
    return recognition.wants(entry);
  }

  @Override
  public final Source.FirstRelease firstRelease() throws IOException {
    return recognition.firstRelease();
  }

  @Override
  public final boolean deliveredByFirstRelease(Entry former) throws IOException {
    return recognition.deliveredByFirstRelease(former);
  }

  @Override
  public final boolean knows(Mail original, MessageIdentity identity) throws IOException {
    return recognition.knows(original, identity);
  }

  @Override
  public final void spare(Entry entry) throws IOException {
    ledger.spare(entry);
  }

  /**
   * The change record and the manifest go first: a message with a ledger row is never looked at
   * again.
   */
  final void keepBooks(List<Result> results, long intent) throws IOException {
    List<FolderLedger.Row> rows = new ArrayList<>(results.size());
    for (Result result : results) {
      Mail original = result.delivery().original();
      FolderLedger.Row row = result.row();
      if (row != null) {
        shared.changes().add(original, result.delivery().mending(), pair.target(), row.targetId());
        shared.setAside().release(original);
        rows.add(row);
        Content mended = result.delivery().mending().content();
        if (result.outcome() instanceof Outcome.Stored) {
          pair.manifest().delivered(original, mended, row.targetId());
        } else {
          boolean same = result.delivery().mending().identity().mended().equals(row.copy());
          pair.manifest().adopted(original, same ? mended : null, row.targetId());
        }
      }
    }
    shared.changes().sync();
    pair.manifest().sync();
    ledger.add(rows, intent);
    for (Result result : results) {
      if (result.outcome() instanceof Outcome.Stored) {
        result.delivery().stored();
      } else if (result.outcome() instanceof Outcome.Refused refused) {
        result.delivery().receipt().refused(refused.reason());
      } else {
        result.delivery().receipt().alreadyThere();
      }
    }
  }
}
