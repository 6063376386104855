package dev.mailmend.job.edits;

import dev.mailmend.io.BulkInputStream;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.edits.EditList.Splice;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A source's bytes with edits made as they stream by. Bytes between edits are only passed on. */
record SplicedContent(Content source, EditList edits, long size) implements Content {
  @Override
  public boolean lasts() {
    return source.lasts();
  }

  @Override
  public InputStream open() throws IOException {
    EditList.Cursor<Splice> cursor = edits.splices();
    Splice first = cursor.next();
    return new Splicing(source.open(), cursor, first);
  }

  private static final class Splicing extends BulkInputStream {
    private final InputStream source;
    private final EditList.Cursor<Splice> edits;
    private @Nullable Splice next;
    private ByteBuffer inserted = ByteBuffer.allocate(0);
    private long position;

    Splicing(InputStream source, EditList.Cursor<Splice> edits, @Nullable Splice first) {
      this.source = source;
      this.edits = edits;
      this.next = first;
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
      while (!inserted.hasRemaining() && next != null && next.offset() == position) {
        ByteBuffer before = next.before();
        // An edit at a stale offset would cut into other text, so each is checked before it is
        // made.
        if (!before.equals(ByteBuffer.wrap(source.readNBytes(before.remaining())))) {
          throw changedAtSource();
        }
        position += before.remaining();
        inserted = next.after();
        next = edits.next();
      }
      if (inserted.hasRemaining()) {
        int count = Math.min(length, inserted.remaining());
        inserted.get(into, offset, count);
        return count;
      }
      int room = next == null ? length : (int) Math.min(length, next.offset() - position);
      int count = source.read(into, offset, room);
      if (count < 0 && next != null) {
        throw changedAtSource();
      }
      position += Math.max(count, 0);
      return count;
    }

    @Override
    public void close() throws IOException {
      source.close();
    }

    private static IOException changedAtSource() {
      return new StoreException(
          StoreException.Kind.TEMPORARY,
          "a message changed at its source while it was read; run again");
    }
  }
}
