package dev.mailmend.store.mbox.format;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.store.Content;
import dev.mailmend.store.content.ContentId;
import dev.mailmend.store.content.MessageIndex;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The message of an mbox entry, with what the scanner learned of it on its way through the file.
 */
final class EntryContent implements Content {
  private final Content streamed;
  private final @Nullable EntryRange range;
  private final @Nullable MessageIndex index;
  private final @Nullable List<MessageIndex.Stretch> outsideId;
  private volatile byte @Nullable [] bytes;

  /**
   * @param bytes null for a large message
   * @param streamed the same message, as it is read from the file again
   * @param range null if that is possible only while the scanner stays at this entry
   * @param outsideId the fields of a small message that its id leaves out; null if it may also have
   *     a "&gt;From "
   */
  EntryContent(
      byte @Nullable [] bytes,
      Content streamed,
      @Nullable EntryRange range,
      @Nullable MessageIndex index,
      @Nullable List<MessageIndex.Stretch> outsideId) {
    this.outsideId = outsideId;
    this.bytes = bytes;
    this.streamed = streamed;
    this.range = range;
    this.index = index;
  }

  /** Where the whole entry lies, which a writer may copy in place of framing the message anew. */
  @Nullable EntryRange range() {
    return range;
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
    return index;
  }

  @Override
  public @Nullable ContentId notedId() throws IOException {
    byte[] held = bytes;
    return held != null && outsideId != null && !ByteSearch.hasCrOrNul(held, 0, held.length)
        ? ContentId.of(held, outsideId)
        : Content.super.notedId();
  }

  @Override
  public void release() {
    if (range != null) {
      bytes = null;
    }
  }
}
