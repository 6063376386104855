package dev.mailmend.job.transfer;

import dev.mailmend.job.Destination;
import dev.mailmend.job.state.ledger.Strays.Stray;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.transfer.LedgerPass.Result;
import dev.mailmend.store.Entry;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Source;
import dev.mailmend.store.content.ContentId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Names the copies that a store has altered. Such a copy also shows what an earlier one of the same
 * message looks like, so it gives way to a stray that is its like. That is how mail which a server
 * rewrites is kept from arriving twice after a kill, or without the ledger.
 */
final class AlteredCopies {
  private final Destination.FolderPair pair;
  private final FolderWriter writer;
  private final Adoption adoption;
  private final Reconciliation reconciliation;

  AlteredCopies(
      Destination.FolderPair pair,
      FolderWriter writer,
      Adoption adoption,
      Reconciliation reconciliation) {
    this.pair = pair;
    this.writer = writer;
    this.adoption = adoption;
    this.reconciliation = reconciliation;
  }

  /** Returns the results of the last write, given its messages and their outcomes. */
  List<Result> settle(List<Candidate> written, List<Outcome> outcomes) throws IOException {
    Map<String, Integer> places = new HashMap<>();
    List<Result> results = new ArrayList<>(written.size());
    for (int i = 0; i < written.size(); i++) {
      results.add(Result.of(written.get(i), outcomes.get(i)));
      if (outcomes.get(i) instanceof Outcome.Stored stored) {
        places.put(stored.id(), i);
      }
    }
    List<String> surplus = new ArrayList<>();
    writer.readBack(
        new Source.Visitor() {
          @Override
          public void accept(Mail copy) throws IOException {
            Integer i = places.get(copy.entry().id());
            if (i != null) {
              results.set(i, compare(written.get(i), copy, surplus));
            }
          }

          @Override
          public void unreadable(String id, String reason) throws IOException {
            Integer i = places.get(id);
            if (i != null) {
              // A copy in doubt that cannot be read is not known to be whole.
              nameAltered(written.get(i), id);
              results.set(i, Result.of(written.get(i), new Outcome.Stored(id)));
            }
          }
        });
    if (!surplus.isEmpty()) {
      reconciliation.remove(surplus, "an altered copy was there already");
    }
    return results;
  }

  private Result compare(Candidate candidate, Mail copy, List<String> surplus) throws IOException {
    String id = copy.entry().id();
    ContentId found = ContentId.of(copy.content());
    boolean intact = found.equals(candidate.copy()) || adoption.recoded(candidate).contains(found);
    candidate.storedAs(found);
    if (intact) {
      return Result.of(candidate, new Outcome.Stored(id));
    }
    // The strays of an earlier pass may be gone, so no copy is given up for one of those.
    Optional<Stray> earlier =
        reconciliation.surveyed() ? adoption.findLike(candidate, copy) : Optional.empty();
    if (earlier.isEmpty()) {
      nameAltered(candidate, id);
      return Result.of(candidate, new Outcome.Stored(id));
    }
    Stray stray = earlier.get();
    adoption.take(stray);
    surplus.add(id);
    nameAltered(candidate, stray.targetId());
    return new Result(
        candidate.delivery(), new Outcome.Present(stray.targetId()), candidate.row(stray));
  }

  void nameAltered(Candidate candidate, String id) {
    candidate.markAltered();
    name(candidate.entry(), id);
  }

  /** Every run names it, since the source holds the only true form. */
  void name(Entry original, String id) {
    String text =
        "its copy, message " + id + " at the destination, is not as it was sent; verify tells how";
    pair.tally().note(Note.Kind.ALTERED, original.id(), text);
  }
}
