package dev.mailmend.job.transfer;

import dev.mailmend.job.state.ledger.Strays;
import dev.mailmend.job.state.ledger.Strays.By;
import dev.mailmend.job.state.ledger.Strays.Stray;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Sink;
import dev.mailmend.store.TemporaryFile;
import dev.mailmend.store.content.ContentId;
import dev.mailmend.store.content.Likeness;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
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

  /** The ids of the message as the store is known to alter it. */
  List<ContentId> altered(Candidate candidate) throws IOException {
    return idsOf(sink.alterations(candidate.delivery().mending().content()));
  }

  /** Looks for a stray that is the like of a copy which the store has just made and altered. */
  Optional<Stray> findLike(Candidate candidate, Mail copy) throws IOException {
    Optional<Stray> same = find(By.COPY, ContentId.of(copy.content()), candidate);
    return same.isPresent() ? same : find(By.LIKENESS, Likeness.of(copy), candidate);
  }

  /** The ids of the message with its binary parts in base64, as an IMAP server may keep it. */
  List<ContentId> recoded(Candidate candidate) throws IOException {
    return idsOf(sink.recodings(candidate.delivery().mending().content()));
  }

  private static List<ContentId> idsOf(List<TemporaryFile.Writer> forms) throws IOException {
    List<ContentId> ids = new ArrayList<>();
    for (TemporaryFile.Writer form : forms) {
      try (TemporaryFile file = TemporaryFile.writtenBy(form)) {
        ids.add(ContentId.of(file));
      }
    }
    return ids;
  }

  private Optional<Stray> findForm(List<ContentId> forms, Candidate candidate) throws IOException {
    Optional<Stray> stray = Optional.empty();
    for (int i = 0; i < forms.size() && stray.isEmpty(); i++) {
      stray = find(By.COPY, forms.get(i), candidate);
    }
    return stray;
  }

  private Optional<Stray> find(By by, ContentId content, Candidate candidate) throws IOException {
    Entry entry = candidate.entry();
    return strays.find(
        by, content, entry, stray -> recognition.mayTakeStray(stray.targetId(), entry));
  }
}
