package dev.mailmend.job.transfer;

import dev.mailmend.job.content.ContentId;
import dev.mailmend.job.state.ledger.Strays;
import dev.mailmend.job.state.ledger.Strays.By;
import dev.mailmend.job.state.ledger.Strays.Stray;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Sink;
import dev.mailmend.store.TemporaryFile;
import java.io.IOException;
import java.util.Optional;

/** Looks for a message among the target's strays, so that it is not written a second time. */
final class Adoption {
  private final Strays strays;
  private final Recognition recognition;
  private final Sink sink;

  Adoption(Strays strays, Recognition recognition, Sink sink) {
    this.sink = sink;
    this.strays = strays;
    this.recognition = recognition;
  }

  /** The stray that is most surely a copy of the message. */
  Optional<Stray> find(Candidate candidate) throws IOException {
    Optional<Stray> stray = find(By.COPY, candidate.copy(), candidate);
    if (stray.isEmpty()) {
      stray = findRecoded(candidate);
    }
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

  /** Looks for the copy with its binary parts in base64, as an IMAP server may keep it. */
  private Optional<Stray> findRecoded(Candidate candidate) throws IOException {
    try (TemporaryFile recoded = sink.recoded(candidate.delivery().mending().content())) {
      Optional<Stray> stray =
          recoded == null ? Optional.empty() : find(By.COPY, ContentId.of(recoded), candidate);
      stray.ifPresent(found -> candidate.storedAs(found.copy()));
      return stray;
    }
  }

  private Optional<Stray> find(By by, ContentId content, Candidate candidate) throws IOException {
    Entry entry = candidate.entry();
    return strays.find(
        by, content, entry, stray -> recognition.mayTakeStray(stray.targetId(), entry));
  }
}
