package dev.mailmend.store.mbox;

import dev.mailmend.io.file.FileClaim;
import dev.mailmend.store.content.RangeEdit;
import dev.mailmend.store.mbox.format.EntryRange;
import dev.mailmend.store.mbox.format.MboxTail;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;

/**
 * Writes entries to a journal. Those that are neighbours in their mbox are read from there as one
 * range, and their edits are spliced in on the way.
 */
final class RangeCopier extends MboxTail.Output {
  private final Journal journal;
  private final List<Copy> neighbours = new ArrayList<>();
  private final Map<Path, FileChannel> sources = new HashMap<>();
  private final CRC32C checksum = new CRC32C();

  /** The source's bytes from {@link #position} on. One read may bring many entries. */
  private ByteBuffer read = ByteBuffer.allocate(0);

  private long position;
  private long end;

  private record Copy(EntryRange entry, long messageStart, List<RangeEdit> edits) {}

  RangeCopier(Journal journal) {
    this.journal = journal;
  }

  @Override
  public void copy(EntryRange entry, long messageStart, List<RangeEdit> edits) throws IOException {
    if (!neighbours.isEmpty() && !entry.follows(neighbours.get(neighbours.size() - 1).entry)) {
      flush();
    }
    neighbours.add(new Copy(entry, messageStart, edits));
    end = entry.end();
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    flush();
    journal.write(bytes, offset, length);
  }

  /** Ends an entry. One that waits to be copied is marked whole once its checksum has held. */
  void endEntry() {
    if (neighbours.isEmpty()) {
      journal.markWhole();
    }
  }

  /** Copies the entries that wait. */
  @Override
  public void flush() throws IOException {
    for (Copy copy : neighbours) {
      position = copy.entry.start();
      checksum.reset();
      for (RangeEdit edit : copy.edits) {
        readTo(copy.messageStart + edit.offset(), copy.entry, true);
        readTo(copy.messageStart + edit.end(), copy.entry, false);
        journal.write(edit.inserted());
      }
      readTo(copy.entry.end(), copy.entry, true);
      copy.entry.require(checksum);
      journal.markWhole();
    }
    neighbours.clear();
  }

  /** Leaves the journal open, and drops the entries that wait. */
  @Override
  public void close() throws IOException {
    for (Map.Entry<Path, FileChannel> source : sources.entrySet()) {
      FileClaim.closeSafely(source.getKey(), source.getValue());
    }
  }

  /** Sums the entry up as far as an offset, and writes those bytes if they are kept. */
  private void readTo(long offset, EntryRange entry, boolean kept) throws IOException {
    while (position < offset) {
      if (!read.hasRemaining()) {
        int wanted = (int) Math.min(end - position, EntryRange.READ_SIZE);
        read = wanted > read.capacity() ? ByteBuffer.allocate(wanted) : read;
        entry.read(sourceOf(entry), read.clear().limit(wanted), position);
        read.flip();
      }
      int count = (int) Math.min(read.remaining(), offset - position);
      checksum.update(read.array(), read.position(), count);
      if (kept) {
        journal.write(read.array(), read.position(), count);
      }
      read.position(read.position() + count);
      position += count;
    }
  }

  private FileChannel sourceOf(EntryRange entry) throws IOException {
    FileChannel source = sources.get(entry.file());
    if (source == null) {
      source = entry.openFile();
      sources.put(entry.file(), source);
    }
    return source;
  }
}
