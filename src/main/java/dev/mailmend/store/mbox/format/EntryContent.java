package dev.mailmend.store.mbox.format;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.store.Content;
import dev.mailmend.store.content.ContentId;
import dev.mailmend.store.content.MessageIndex;
import dev.mailmend.store.content.RangeEdit;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The message of an mbox entry, or one made from it, which a writer may copy from the file. */
final class EntryContent implements Content {
  /** {@link EntryRange#ending} holds only while so many last bytes stay as they are. */
  private static final int ENDING = 3;

  private final Content streamed;
  private final @Nullable EntryRange range;
  private final List<RangeEdit> edits;
  private final Notes notes;
  private volatile byte @Nullable [] bytes;

  /**
   * What the scanner learned of the message on its way through the file.
   *
   * @param index that of a large message
   * @param outsideId the fields of a small message that its id leaves out; null if it may also have
   *     a "&gt;From "
   * @param editable whether an edit to the message is the same edit to the entry, which it is not
   *     where lines are quoted or a Content-Length must follow
   */
  record Notes(
      @Nullable MessageIndex index,
      @Nullable List<MessageIndex.Stretch> outsideId,
      boolean editable) {
    static final Notes NONE = new Notes(null, null, false);
  }

  /**
   * @param bytes null for a large message
   * @param streamed the same message, as it is read from the file again
   * @param range null if that is possible only while the scanner stays at this entry
   */
  EntryContent(
      byte @Nullable [] bytes,
      Content streamed,
      @Nullable EntryRange range,
      List<RangeEdit> edits,
      Notes notes) {
    this.bytes = bytes;
    this.streamed = streamed;
    this.range = range;
    this.edits = edits;
    this.notes = notes;
  }

  /** Where the whole entry lies, which a writer may copy in place of framing the message anew. */
  @Nullable EntryRange range() {
    return range;
  }

  /** What makes this message of the one in the entry. */
  List<RangeEdit> edits() {
    return edits;
  }

  @Override
  public long size() throws IOException {
    return streamed.size();
  }

  @Override
  public InputStream open() throws IOException {
    byte[] held = bytes;
    return held == null ? streamed.open() : new ByteArrayInputStream(held);
  }

  @Override
  public byte @Nullable [] inMemory() {
    return bytes;
  }

  @Override
  public boolean lasts() {
    return range != null || bytes != null;
  }

  @Override
  public @Nullable MessageIndex index() {
    return notes.index;
  }

  @Override
  public @Nullable ContentId notedId() throws IOException {
    byte[] held = bytes;
    return held != null && notes.outsideId != null && !ByteSearch.hasCrOrNul(held, 0, held.length)
        ? ContentId.of(held, notes.outsideId)
        : Content.super.notedId();
  }

  @Override
  public Content edited(List<RangeEdit> made, Content result, byte @Nullable [] held)
      throws IOException {
    return range != null
            && notes.editable
            && made.get(made.size() - 1).end() <= size() - ENDING
            && !mayNeedQuoting(made)
        ? new EntryContent(held, result, range, made, Notes.NONE)
        : Content.super.edited(made, result, held);
  }

  private static boolean mayNeedQuoting(List<RangeEdit> made) {
    for (RangeEdit edit : made) {
      if (ByteSearch.indexOf(Quoting.FROM, edit.inserted(), 0, edit.inserted().length) >= 0) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void release() {
    if (range != null) {
      bytes = null;
    }
  }
}
