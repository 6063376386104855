package dev.mailmend.job.transfer;

import dev.mailmend.io.StoreException;
import dev.mailmend.job.Destination;
import dev.mailmend.job.state.ledger.FolderLedger;
import dev.mailmend.job.state.ledger.Intents;
import dev.mailmend.job.summary.Note;
import dev.mailmend.store.Entry;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Outcome;
import java.io.IOException;
import java.util.List;

/** A pass into SMTP or LMTP. These cannot be listed, so the ledger commits each message. */
final class SendingPass extends LedgerPass {
  SendingPass(
      Transfer.Shared shared,
      Destination.FolderPair pair,
      FolderWriter writer,
      FolderLedger ledger,
      boolean recopy)
      throws IOException {
    super(shared, pair, writer, ledger);
    String inFlight = ledger.inFlight();
    if (inFlight != null) {
      shared.inDoubt().add(List.of(pair.source().key(), inFlight));
    }
    if (recopy) {
      ledger.forget();
    } else if (ledger.hasRowsWithoutContent(true)) {
      throw new StoreException(
          StoreException.Kind.IO,
          "the UIDVALIDITY of "
              + pair.source().name()
              + " has changed, so what was sent before cannot be told; --recopy sends everything again");
    }
  }

  @Override
  void deliver(Candidate candidate) throws IOException {
    Entry entry = candidate.entry();
    ledger.markInFlight(entry.key());
    try {
      Outcome outcome =
          writer.write(List.of(candidate.delivery().mended()), shared.lease()::check).get(0);
      keepBooks(List.of(Result.of(candidate, outcome)), Intents.NONE);
      ledger.commit();
    } catch (StoreException e) {
      if (e.kind() == StoreException.Kind.DEFERRED) {
        ledger.markInFlight(null);
      }
      throw e;
    }
    if (shared.inDoubt().remove(List.of(pair.source().key(), entry.key()))) {
      pair.tally()
          .note(
              Note.Kind.SENT_AGAIN,
              entry.id(),
              "it was on its way when the job broke off, and may have arrived twice");
    }
  }

  @Override
  public void finish() throws IOException {
    ledger.commit();
  }

  @Override
  public void close() throws IOException {
    writer.close();
  }
}
