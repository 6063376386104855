package dev.mailmend.store.mbox;

import dev.mailmend.io.file.FileClaim;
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
 * Writes entries to a journal. Unchanged ones that are neighbours in their mbox are read from there
 * as one range, straight into the journal's buffer.
 */
final class RangeCopier extends MboxTail.Output {
  private final Journal journal;
  private final List<EntryRange> neighbours = new ArrayList<>();
  private final Map<Path, FileChannel> sources = new HashMap<>();
  private final CRC32C checksum = new CRC32C();

  RangeCopier(Journal journal) {
    this.journal = journal;
  }

  @Override
  public void copy(EntryRange entry) throws IOException {
    if (!neighbours.isEmpty() && !entry.follows(neighbours.get(neighbours.size() - 1))) {
      flush();
    }
    neighbours.add(entry);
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
    if (neighbours.isEmpty()) {
      return;
    }
    long position = neighbours.get(0).start();
    long end = neighbours.get(neighbours.size() - 1).end();
    FileChannel source = sourceOf(neighbours.get(0));
    // One read may bring many entries, so what is left of it serves the next.
    ByteBuffer read = ByteBuffer.allocate(0);
    int filled = 0;
    for (EntryRange entry : neighbours) {
      checksum.reset();
      while (position < entry.end()) {
        if (read.position() == filled) {
          read = journal.room();
          read.limit((int) Math.min(Math.min(read.limit(), EntryRange.READ_SIZE), end - position));
          filled = entry.read(source, read, position);
          read.rewind();
        }
        int count = (int) Math.min(filled - read.position(), entry.end() - position);
        checksum.update(read.limit(read.position() + count));
        journal.advance(count);
        position += count;
      }
      entry.require(checksum);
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

  private FileChannel sourceOf(EntryRange entry) throws IOException {
    FileChannel source = sources.get(entry.file());
    if (source == null) {
      source = entry.openFile();
      sources.put(entry.file(), source);
    }
    return source;
  }
}
