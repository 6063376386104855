package dev.mailmend.job.transfer;

import dev.mailmend.job.content.ContentId;
import dev.mailmend.job.content.Likeness;
import dev.mailmend.job.state.ledger.Strays;
import dev.mailmend.job.state.ledger.Strays.By;
import dev.mailmend.job.state.ledger.Strays.Stray;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Sink;
import dev.mailmend.store.TemporaryFile;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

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
      stray = findForm(recoded(candidate), candidate);
      stray.ifPresent(found -> candidate.storedAs(found.copy()));
    }
    // A restored message is wanted because it differs from its other forms.
    if (stray.isPresent() || candidate.delivery().mending().isUndoing()) {
      return stray;
    }
    stray = find(By.CONTENT, candidate.content(), candidate);
    if (stray.isEmpty()) {
      stray = find(By.COPY, candidate.content(), candidate);
    }
    if (stray.isEmpty()) {
      Content mended = candidate.delivery().mending().content();
      stray = find(By.MEANING, Candidate.meaningOf(mended), candidate);
    }
    return stray.isPresent() ? stray : findForm(altered(candidate), candidate);
  }

  /** Whether the target holds a message that is being restored in its mended form. */
  boolean holdsMendedForm(Candidate candidate) throws IOException {
    return candidate.delivery().mending().isUndoing()
        && find(By.COPY, candidate.content(), candidate).isPresent();
  }

  void take(Stray stray) throws IOException {
    strays.take(stray);
  }

  /** The id of the message as the store is known to alter it. */
  @Nullable ContentId altered(Candidate candidate) throws IOException {
    return idOf(sink.altered(candidate.delivery().mending().content()));
  }

  /** Looks for a stray that is the like of a copy which the store has just made and altered. */
  Optional<Stray> findLike(Candidate candidate, Mail copy) throws IOException {
    Optional<Stray> same = find(By.COPY, ContentId.of(copy.content()), candidate);
    return same.isPresent() ? same : find(By.LIKENESS, Likeness.of(copy), candidate);
  }

  /** The id of the message with its binary parts in base64, as an IMAP server may keep it. */
  @Nullable ContentId recoded(Candidate candidate) throws IOException {
    return idOf(sink.recoded(candidate.delivery().mending().content()));
  }

  private static @Nullable ContentId idOf(@Nullable TemporaryFile form) throws IOException {
    try (form) {
      return form == null ? null : ContentId.of(form);
    }
  }

  private Optional<Stray> findForm(@Nullable ContentId form, Candidate candidate)
      throws IOException {
    return form == null ? Optional.empty() : find(By.COPY, form, candidate);
  }

  private Optional<Stray> find(By by, ContentId content, Candidate candidate) throws IOException {
    Entry entry = candidate.entry();
    return strays.find(
        by, content, entry, stray -> recognition.mayTakeStray(stray.targetId(), entry));
  }
}
