package dev.mailmend.job.restore;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.job.restore.ChangeIndex.Change;
import dev.mailmend.job.state.changes.ChangeReader;
import dev.mailmend.store.Content;
import dev.mailmend.store.content.Fingerprint;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What change records tell of a destination's mail. Unlike {@link Restore} it need not know which
 * change is a message's own: it offers each form that the message may have had, and the caller
 * compares them with the source.
 */
public final class MendingHistory implements Closeable {
  /** Different originals can mend to the same bytes, and each run in place adds a step. */
  private static final int MAX_FORMS = 64;

  private final ChangeIndex index = new ChangeIndex();
  private boolean known;

  public MendingHistory() throws IOException {}

  /** Adds a change record. All are added before the first question is asked. */
  public void add(Path record) throws IOException {
    try (ChangeReader reader = new ChangeReader(record)) {
      index.load(reader);
    }
    known = true;
  }

  /** Whether there is a record, and it has no change for this message of the source. */
  public boolean leftAsItWas(String targetFolder, String sourceId, Content original)
      throws IOException {
    if (!known) {
      return false;
    }
    Optional<Change> change = index.latestFrom(targetFolder, sourceId);
    return change.isEmpty() || (change.get().whole() && !index.startsFrom(change.get(), original));
  }

  /**
   * Undoes the recorded changes that fit a message of the destination, the likeliest first. Each
   * form is valid as long as the copy is.
   */
  public void forEachEarlierForm(
      String folder, String id, Content copy, IoConsumer<Content> visitor) throws IOException {
    if (index.isEmpty()) {
      return;
    }
    String fingerprint = Fingerprint.of(copy);
    Optional<Change> placed = index.latestAt(folder, id);
    Undoing undoing = new Undoing(visitor);
    // The place alone is enough, since a server may have given a binary part another encoding.
    if (placed.isPresent()) {
      undoing.undo(copy, placed.get());
    }
    undoing.undoAll(copy, fingerprint);
  }

  @Override
  public void close() throws IOException {
    index.close();
  }

  /** The search for one message's earlier forms. */
  private final class Undoing {
    private final IoConsumer<Content> visitor;
    private final Set<String> searched = new HashSet<>();
    private final List<Long> undone = new ArrayList<>();

    Undoing(IoConsumer<Content> visitor) {
      this.visitor = visitor;
    }

    void undoAll(Content content, String fingerprint) throws IOException {
      if (searched.add(fingerprint)) {
        for (Change change : index.distinctMaking(fingerprint, MAX_FORMS)) {
          undo(content, change);
        }
      }
    }

    void undo(Content content, Change change) throws IOException {
      if (undone.size() == MAX_FORMS || undone.contains(change.id())) {
        return;
      }
      Content form;
      try {
        form = Patch.undo(content, index.edits(change), change.proof());
      } catch (NotRestorableException anotherMessagesChange) {
        return;
      }
      undone.add(change.id());
      if (form.size() <= Content.MEMORY_LIMIT / MAX_FORMS) {
        try (InputStream in = form.open()) {
          form = Content.of(in.readAllBytes());
        }
      }
      visitor.accept(form);
      if (change.inPlace()) {
        undoAll(form, Fingerprint.of(form));
      }
    }
  }
}
