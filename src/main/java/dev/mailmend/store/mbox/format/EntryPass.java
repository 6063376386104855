package dev.mailmend.store.mbox.format;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.SlidingBuffer;
import dev.mailmend.io.StreamOpener;
import dev.mailmend.store.Content;
import dev.mailmend.store.content.MessageIndex;
import dev.mailmend.store.disk.StreamedContent;
import dev.mailmend.store.status.StoreFields;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Takes in one entry while the scanner looks for its end, so that the file is read once. A small
 * message is copied out of the scanner's buffer. A large one is summed up as the buffer passes.
 */
final class EntryPass extends BulkOutputStream {
  private final SlidingBuffer window;
  private final byte[] framing;
  private final long start;
  private final CRC32C checksum = new CRC32C();
  private final EntryKey key = new EntryKey();

  /** Null while the message is small. */
  private MessageIndex.@Nullable Builder index;

  private @Nullable StoreFields fields;

  /** The message is known to go on to here, and a large one is summed up so far. */
  private long end;

  /**
   * @param framing the bytes of the entry before its message
   * @param start where the message starts
   */
  EntryPass(SlidingBuffer window, byte[] framing, long start) {
    this.window = window;
    this.framing = framing;
    this.start = start;
    this.end = start;
    window.keep(start - framing.length, Content.MEMORY_LIMIT);
  }

  long start() {
    return start;
  }

  /** Learns that the message ends no sooner than there, and sums up a large one that far. */
  void reach(long offset) throws IOException {
    if (offset - start > Content.MEMORY_LIMIT && offset > end) {
      if (index == null) {
        index = new MessageIndex.Builder();
        fields = new StoreFields(StreamedContent.header(StreamedContent.of(window, start, offset)));
        end = start + takeHeader(fields);
      }
      window.writeTo(this, end, offset);
      window.keep(offset, Content.MEMORY_LIMIT);
      end = offset;
    }
  }

  /** Takes the message to end there, unless a later call says more, and returns its header. */
  StoreFields endAt(long offset) throws IOException {
    reach(offset);
    if (fields == null || (index == null && offset != end)) {
      fields = new StoreFields(window.copy(start, offset));
      end = offset;
    }
    return fields;
  }

  /**
   * Returns the message, once its end is settled.
   *
   * @param file the real path, if the entry can be read from there again
   * @param quotedLines how many lines lose a {@code >}
   * @param quoteless whether the search has shown that no {@code >} stands before a "From "
   */
  Content finish(@Nullable Path file, long entryEnd, long quotedLines, boolean quoteless)
      throws IOException {
    StoreFields header = Objects.requireNonNull(fields);
    byte[] head = header.head();
    if (index == null) {
      int done = takeHeader(header);
      write(head, done, head.length - done);
    }
    EntryRange range = file == null ? null : rangeIn(file, entryEnd);
    Content stored = new StreamedContent(end - start, opener(range, start, end));
    Content message = Quoting.unquote(stored, quotedLines);
    boolean editable = quotedLines == 0 && header.first(StoreFields.Name.CONTENT_LENGTH) == null;
    if (index == null) {
      byte[] bytes = Quoting.unquote(Content.of(head), quotedLines).inMemory();
      var notes = new EntryContent.Notes(null, quoteless ? outsideId(header) : null, editable);
      return new EntryContent(bytes, message, range, List.of(), notes);
    }
    MessageIndex noted = index.build(uncheckedOpener(range, start, end));
    if (quotedLines > 0) {
      // Taking quotes away moves the stretches, but leaves the id.
      noted = new MessageIndex(noted.id(), List.of(), message::open);
    }
    return new EntryContent(
        null, message, range, List.of(), new EntryContent.Notes(noted, null, editable));
  }

  /** The message's key, after {@link #finish}. */
  String key() {
    return key.toString();
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    key.write(bytes, offset, length);
    takeBesideKey(bytes, offset, length);
  }

  private static List<MessageIndex.Stretch> outsideId(StoreFields header) {
    List<MessageIndex.Stretch> fields = new ArrayList<>(0);
    for (StoreFields.Field field : header.all()) {
      if (field.isOutsideId()) {
        fields.add(new MessageIndex.Stretch(field.start(), field.end()));
      }
    }
    return fields;
  }

  /** Takes the entry as far as the last field that its key leaves out, and returns how far. */
  private int takeHeader(StoreFields header) throws IOException {
    int done = key.writeHeader(header);
    checksum.update(framing);
    takeBesideKey(header.head(), 0, done);
    return done;
  }

  /** Feeds the checksum and the index, which unlike the key leave no field out. */
  private void takeBesideKey(byte[] bytes, int offset, int length) throws IOException {
    checksum.update(bytes, offset, length);
    if (index != null) {
      index.write(bytes, offset, length);
    }
  }

  private EntryRange rangeIn(Path file, long entryEnd) throws IOException {
    for (long at = end; at < entryEnd; at++) {
      checksum.update(window.at(at));
    }
    int ending = 0;
    for (long at = Math.max(0, entryEnd - 3); at < entryEnd; at++) {
      ending = ending << 8 | window.at(at);
    }
    return new EntryRange(
        file, start - framing.length, entryEnd, (int) checksum.getValue(), ending);
  }

  private StreamOpener opener(@Nullable EntryRange range, long from, long to) {
    return range == null ? () -> window.stream(from, to) : () -> range.open(from, to);
  }

  /** What is read like this is never written, so the checksum can wait for the writer. */
  private StreamOpener uncheckedOpener(@Nullable EntryRange range, long from, long to) {
    return range == null ? opener(null, from, to) : () -> range.openUnchecked(from, to);
  }
}
