package dev.mailmend.job.edits;

import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Finding;
import dev.mailmend.store.Content;
import dev.mailmend.store.content.RangeEdit;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The findings of one message in the order of their offsets, and with them its edits, which never
 * overlap. A list that outgrows memory lies in a temporary file. Immutable and thread-safe.
 */
public final class EditList {
  public static final EditList EMPTY = new EditList(List.of(), null, false, 0);

  private final List<Finding> first;
  private final @Nullable FindingFile all;
  private final boolean changes;
  private final long growth;

  /** Bytes at an offset of the source, and those that take their place. */
  record Splice(long offset, FieldBytes before, FieldBytes after) {}

  /** Yields items one at a time, and then null. It holds nothing that needs closing. */
  @FunctionalInterface
  public interface Cursor<T> {
    @Nullable T next() throws IOException;
  }

  /**
   * @param first the findings that are in memory
   * @param all null if those are all
   */
  EditList(List<Finding> first, @Nullable FindingFile all, boolean changes, long growth) {
    this.first = first;
    this.all = all;
    this.changes = changes;
    this.growth = growth;
  }

  public boolean isEmpty() {
    return first.isEmpty() && all == null;
  }

  /** Tells whether any finding comes with new bytes. */
  public boolean changes() {
    return changes;
  }

  /** Returns the findings, or of a list that has outgrown memory the first megabyte. */
  public List<Finding> firstFindings() {
    return first;
  }

  public Cursor<Finding> findings() {
    return all != null ? all.read() : over(first);
  }

  /**
   * Returns the edited message. It is in memory if the source is, and else reads the source.
   *
   * @param made its bytes, if the caller has them already
   */
  public Content applyTo(Content source, byte @Nullable [] made) throws IOException {
    if (!changes) {
      return source;
    }
    Content spliced = new SplicedContent(source, this, source.size() + growth);
    byte[] bytes = made;
    if (bytes == null && source.inMemory() != null) {
      try (InputStream in = spliced.open()) {
        bytes = new byte[Math.toIntExact(spliced.size())];
        in.readNBytes(bytes, 0, bytes.length);
      }
    }
    if (all != null) {
      return bytes == null ? spliced : Content.of(bytes);
    }
    List<RangeEdit> edits = new ArrayList<>();
    Cursor<Splice> splices = splices();
    for (Splice splice = splices.next(); splice != null; splice = splices.next()) {
      byte[] inserted = splice.after().copy(0, splice.after().length());
      edits.add(new RangeEdit(splice.offset(), splice.before().length(), inserted));
    }
    return source.edited(edits, spliced, bytes);
  }

  /** Returns the one list that does what this and then another do, with this one's offsets. */
  public EditList then(EditList later) throws IOException {
    if (isEmpty() || later.isEmpty()) {
      return isEmpty() ? later : this;
    }
    try {
      return new EditComposition(this, later).run();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /** Returns the findings that still hold for a message whose edits have cancelled out. */
  public EditList withoutChanges() throws IOException {
    EditListBuilder left = new EditListBuilder();
    Cursor<MessageEdit> edits = edits();
    for (MessageEdit edit = edits.next(); edit != null; edit = edits.next()) {
      List<Finding> kept = edit.findings().stream().filter(EditComposition::isLeft).toList();
      if (!kept.isEmpty()) {
        left.add(MessageEdit.placing(kept, edit.first(), edit.offset(), edit.before(), null));
      }
    }
    return left.build();
  }

  /** Returns the changes alone, each once. */
  Cursor<Splice> splices() {
    Cursor<Finding> findings = findings();
    return new Cursor<>() {
      private @Nullable Finding last;

      @Override
      public @Nullable Splice next() throws IOException {
        for (Finding finding = findings.next(); finding != null; finding = findings.next()) {
          FieldBytes after = finding.afterView();
          if (after != null && (last == null || !finding.sharesFieldWith(last))) {
            last = finding;
            return new Splice(finding.offset(), finding.beforeView(), after);
          }
        }
        return null;
      }
    };
  }

  private static <T> Cursor<T> over(List<T> list) {
    Iterator<T> items = list.iterator();
    return () -> items.hasNext() ? items.next() : null;
  }

  Cursor<MessageEdit> edits() throws IOException {
    Cursor<Finding> findings = findings();
    return new Cursor<>() {
      private @Nullable Finding ahead = findings.next();

      @Override
      public @Nullable MessageEdit next() throws IOException {
        List<Finding> ofField = new ArrayList<>();
        while (ahead != null && (ofField.isEmpty() || ahead.sharesFieldWith(ofField.get(0)))) {
          ofField.add(ahead);
          ahead = findings.next();
        }
        return ofField.isEmpty() ? null : MessageEdit.of(ofField);
      }
    };
  }
}
