package dev.mailmend.job.edits;

import dev.mailmend.io.BulkInputStream;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.edits.EditList.Splice;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.internal.field.HeldFields;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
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
    private static final int STEP = 64 << 10;

    private final InputStream source;
    private final EditList.Cursor<Splice> edits;
    private @Nullable Splice next;
    private FieldBytes inserted = HeldFields.EMPTY;
    private int given;
    private long position;

    Splicing(InputStream source, EditList.Cursor<Splice> edits, @Nullable Splice first) {
      this.source = source;
      this.edits = edits;
      this.next = first;
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
      try {
        return splice(into, offset, length);
      } catch (UncheckedIOException e) {
        throw e.getCause();
      }
    }

    private int splice(byte[] into, int offset, int length) throws IOException {
      while (given == inserted.length() && next != null && next.offset() == position) {
        passOver(next.before());
        inserted = next.after();
        given = 0;
        next = edits.next();
      }
      if (given < inserted.length()) {
        int count = Math.min(length, inserted.length() - given);
        inserted.copyTo(given, into, offset, count);
        given += count;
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

    /** An edit at a stale offset would cut into other text, so the old bytes are checked. */
    private void passOver(FieldBytes old) throws IOException {
      for (int at = 0; at < old.length(); at += STEP) {
        byte[] expected = old.copy(at, Math.min(at + STEP, old.length()));
        if (!Arrays.equals(expected, source.readNBytes(expected.length))) {
          // A store that checks what it reads fails at the end, and names the file and the cause.
          source.transferTo(OutputStream.nullOutputStream());
          throw changedAtSource();
        }
      }
      position += old.length();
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
