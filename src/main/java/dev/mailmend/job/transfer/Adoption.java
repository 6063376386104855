package dev.mailmend.job.transfer;

import dev.mailmend.job.ContentId;
import dev.mailmend.job.ledger.Strays;
import dev.mailmend.job.ledger.Strays.By;
import dev.mailmend.job.ledger.Strays.Stray;
import dev.mailmend.store.Entry;
import java.io.IOException;
import java.util.Optional;

/** Looks for a message among the target's strays, so that it is not written a second time. */
final class Adoption {
  private final Strays strays;
  private final Recognition recognition;

  Adoption(Strays strays, Recognition recognition) {
    this.strays = strays;
    this.recognition = recognition;
  }

  /** The stray that is most surely a copy of the message. */
  Optional<Stray> find(Candidate candidate) throws IOException {
    Optional<Stray> stray = find(By.COPY, candidate.copy(), candidate);
    // A restored message is wanted because it differs from its other forms.
    if (stray.isPresent() || candidate.delivery().mending().isUndoing()) {
      return stray;
    }
    stray = find(By.CONTENT, candidate.content(), candidate);
    if (stray.isEmpty()) {
      stray = find(By.COPY, candidate.content(), candidate);
    }
    return stray.isPresent()
        ? stray
        : find(
            By.MEANING, Candidate.meaningOf(candidate.delivery().mending().content()), candidate);
  }

  /** Whether the target holds a message that is being restored in its mended form. */
  boolean holdsMendedForm(Candidate candidate) throws IOException {
    return candidate.delivery().mending().isUndoing()
        && find(By.COPY, candidate.content(), candidate).isPresent();
  }

  void take(Stray stray) throws IOException {
    strays.take(stray);
  }

  private Optional<Stray> find(By by, ContentId content, Candidate candidate) throws IOException {
    Entry entry = candidate.entry();
    return strays.find(
        by, content, entry, stray -> recognition.mayStandFor(stray.targetId(), entry));
  }
}
