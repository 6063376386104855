package dev.mailmend.job;

import dev.mailmend.codec.Code;
import dev.mailmend.job.edits.EditList;
import dev.mailmend.job.edits.EditListBuilder;
import dev.mailmend.job.edits.MessageDifference;
import dev.mailmend.job.edits.SkimmedMessage;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.internal.FieldEditor;
import dev.mailmend.store.Content;
import dev.mailmend.store.content.MessageIndex;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A message as its source's bytes and a list of edits. Each step gives a new one whose edits still
 * count from the source's bytes, so any number of steps leave one change to record. A message too
 * large for memory is walked once by each step, and read by splicing. Immutable and thread-safe.
 */
public final class Mending {
  private final MessageIdentity identity;
  private final Content original;

  /**
   * What the edits apply to: the original, unless that was replaced in a way that no edit tells.
   */
  private final Content base;

  private final EditList edits;
  private final Content content;
  private final List<Finding> lastFindings;
  private final boolean byUser;

  /** Takes findings in the order of their offsets. */
  @FunctionalInterface
  public interface FindingVisitor {
    void accept(Finding finding) throws IOException;
  }

  private Mending(
      MessageIdentity identity,
      Content original,
      Content base,
      EditList edits,
      Content content,
      List<Finding> lastFindings,
      boolean byUser) {
    this.identity = identity.mendedTo(content);
    this.original = original;
    this.base = base;
    this.edits = edits;
    this.content = content;
    this.lastFindings = lastFindings;
    this.byUser = byUser;
  }

  /** Returns a message that no step has seen. */
  public static Mending none(Content content) {
    return undone(content, content);
  }

  /** Returns a restored message as a change to {@code old}, so that any writer can store it. */
  public static Mending undone(Content old, Content content) {
    return new Mending(
        new MessageIdentity(old), old, content, EditList.EMPTY, content, List.of(), false);
  }

  public static Mending of(Mender mender, Content original) throws IOException {
    return none(original).then(mender);
  }

  /** Returns this message mended. One with a large header waits until there is memory for it. */
  public Mending then(Mender mender) throws IOException {
    EditListBuilder step = new EditListBuilder();
    try (HeaderMemory memory = new HeaderMemory(content.size())) {
      byte[] bytes = content.inMemory();
      if (bytes != null) {
        memory.take();
        byte[] mended = mender.mend(bytes, step);
        return followedBy(step.build(), mended, false);
      }
      MessageIndex index = content.index();
      try (InputStream in =
          index != null
              ? new SkimmedMessage(memory.watch(index.opener().open()), index)
              : memory.watch(content.equals(original) ? identity.openOriginal() : content.open())) {
        mender.mend(in, memory.drain(), step);
      }
      return followedBy(step.build(), null, false);
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /**
   * Returns this message with the editor's changes to its top header.
   *
   * @throws Exception whatever the step throws, as it is, or an {@code IOException}
   */
  public Mending then(FieldEditor editor, FieldEditor.Step step) throws Exception {
    EditListBuilder found = new EditListBuilder();
    try (InputStream in = content.open()) {
      editor.edit(in, step, found);
    }
    return followedBy(found.build(), null, true);
  }

  /**
   * Returns this message with the bytes that a step of the user's own has set, or this very object
   * if they are equal. A difference that is too large to record gives {@link
   * Code#CHANGE_NOT_RECORDED} in place of the findings so far; only then is {@code replacement}
   * read again later.
   */
  public Mending replacedBy(Content replacement) throws IOException {
    Optional<EditList> step = MessageDifference.between(content, replacement);
    if (step.isPresent() && step.get().isEmpty()) {
      return this;
    } else if (step.isPresent() && base.equals(original)) {
      return followedBy(step.get(), null, true);
    }
    // The step may have undone what earlier ones did, and so be nearer to the original.
    step = changed() ? MessageDifference.between(original, replacement) : Optional.empty();
    if (step.isPresent()) {
      return none(original).followedBy(step.get(), null, true);
    }
    EditListBuilder note = new EditListBuilder();
    note.accept(Finding.of(Code.CHANGE_NOT_RECORDED, false, "the limit is 1 MiB", null));
    EditList noted = note.build();
    return new Mending(
        identity, original, replacement, noted, replacement, noted.firstFindings(), true);
  }

  /**
   * Fails if the original has changed in its store. Menders skim an indexed message without
   * checking that, so whoever takes their findings and does not read the message must ask.
   */
  public void requireOriginalUnchanged() throws IOException {
    if (original.index() != null) {
      original.writeTo(OutputStream.nullOutputStream());
    }
  }

  /** Returns the message as it was before the first step. */
  public Content original() {
    return original;
  }

  /** Returns the message as it is now, which is {@link #original} itself unless it has changed. */
  public Content content() {
    return content;
  }

  public MessageIdentity identity() {
    return identity;
  }

  public boolean changed() {
    return edits.changes() || !base.equals(original);
  }

  /** Tells whether the message has changed, and not through menders alone. */
  public boolean changedByUser() {
    return byUser && changed();
  }

  /** Tells whether the change is one {@linkplain #undone undone}; every step reports its own. */
  public boolean isUndoing() {
    return changed() && !hasFindings();
  }

  public boolean hasFindings() {
    return !edits.isEmpty();
  }

  /** Returns the findings of all steps, or of very many the first megabyte. */
  public List<Finding> firstFindings() {
    return edits.firstFindings();
  }

  /**
   * Returns the findings of the latest step, or of very many the first megabyte. Their offsets and
   * old bytes are those of the message that the step was given.
   */
  public List<Finding> lastFindings() {
    return lastFindings;
  }

  /** Visits the findings of all steps, with the original's offsets and old bytes. */
  public void forEachFinding(FindingVisitor visitor) throws IOException {
    try {
      EditList.Cursor<Finding> findings = edits.findings();
      for (Finding finding = findings.next(); finding != null; finding = findings.next()) {
        visitor.accept(finding);
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /**
   * Adds a step's edits.
   *
   * @param result the message after the step, if the step has made it anyway
   */
  private Mending followedBy(EditList step, byte @Nullable [] result, boolean ofUser)
      throws IOException {
    EditList all = edits.then(step);
    Content next = step.changes() ? all.applyTo(base, result) : content;
    // Edits at different places can cancel out too, as when a field is removed and added again.
    if (edits.changes()
        && step.changes()
        && (!all.changes() || MessageDifference.isNone(base, next))) {
      all = all.withoutChanges();
      next = base;
    }
    return new Mending(
        identity,
        original,
        base,
        all,
        next,
        step.firstFindings(),
        byUser || (ofUser && step.changes()));
  }
}
