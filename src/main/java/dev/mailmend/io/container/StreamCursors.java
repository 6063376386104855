package dev.mailmend.io.container;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.Closeables;
import dev.mailmend.io.StreamOpener;
import dev.mailmend.io.file.Durable;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Reads at any position in data that can only be unpacked from its start, such as a tgz. Streams
 * are kept open where they stopped, and each read goes on with the nearest one before it. So
 * readers that move forward cost one pass each, however often they pause. Data that is read in no
 * such order is in the end unpacked once, into a nameless temporary file.
 */
public final class StreamCursors implements Closeable {
  private static final int MOST_CURSORS = 32;

  /** So many times its length is skipped in some data before it is unpacked for good. */
  private static final int MOST_PASSES = 16;

  /** The cursors, with the one that was used longest ago first. */
  private final List<Cursor> cursors = new ArrayList<>();

  private final List<FileChannel> spools = new ArrayList<>();
  private final byte[] skipped = new byte[1 << 16];

  private static final class Cursor {
    final Unpacked data;
    final InputStream in;
    long position;

    Cursor(Unpacked data) throws IOException {
      this.data = data;
      this.in = data.unpacker.open();
    }
  }

  public Bytes bytes(StreamOpener unpacker) {
    return new Unpacked(unpacker);
  }

  @Override
  public synchronized void close() throws IOException {
    List<Closeable> open = new ArrayList<>(spools);
    cursors.forEach(cursor -> open.add(cursor.in));
    cursors.clear();
    Closeables.closeAll(open);
  }

  private final class Unpacked implements Bytes {
    private final StreamOpener unpacker;
    private long furthest;
    private long skippedInAll;
    private long end = Long.MAX_VALUE;
    private @Nullable IOException damage;
    private @Nullable FileChannel spool;

    Unpacked(StreamOpener unpacker) {
      this.unpacker = unpacker;
    }

    @Override
    public int read(long position, byte[] into, int offset, int length) throws IOException {
      synchronized (StreamCursors.this) {
        if (spool == null && skippedInAll > MOST_PASSES * Math.max(furthest, 1 << 20)) {
          spool = unpackAll();
        }
        int count = -1;
        if (position < end) {
          count =
              spool != null
                  ? Bytes.of(spool, end).read(position, into, offset, length)
                  : readOn(position, into, offset, length);
        }
        if (count < 0 && damage != null) {
          throw damage;
        }
        return count;
      }
    }

    private int readOn(long position, byte[] into, int offset, int length) throws IOException {
      Cursor cursor = take(position);
      int count = 0;
      while (cursor.position < position && count >= 0) {
        count =
            advance(cursor, skipped, 0, (int) Math.min(skipped.length, position - cursor.position));
        skippedInAll += count;
      }
      count = count < 0 ? count : advance(cursor, into, offset, length);
      if (count >= 0) {
        cursors.add(cursor);
      }
      if (cursors.size() > MOST_CURSORS) {
        cursors.remove(0).in.close();
      }
      return count;
    }

    /** Takes the nearest cursor out of the list, since data inside this data may use the list. */
    private Cursor take(long position) throws IOException {
      Cursor nearest = null;
      for (Cursor cursor : cursors) {
        if (cursor.data.equals(this)
            && cursor.position <= position
            && (nearest == null || cursor.position > nearest.position)) {
          nearest = cursor;
        }
      }
      cursors.remove(nearest);
      return nearest == null ? new Cursor(this) : nearest;
    }

    /** Closes the cursor and answers -1 at the end of the data, or where it is damaged. */
    private int advance(Cursor cursor, byte[] into, int offset, int length) throws IOException {
      int count = -1;
      try {
        count = cursor.in.read(into, offset, length);
      } catch (ZipException | EOFException e) {
        damage = e;
      }
      if (count < 0) {
        end = cursor.position;
        cursor.in.close();
      } else {
        cursor.position += count;
        furthest = Math.max(furthest, cursor.position);
      }
      return count;
    }

    private FileChannel unpackAll() throws IOException {
      FileChannel file = Durable.nameless();
      spools.add(file);
      Cursor cursor = new Cursor(this);
      byte[] buffer = new byte[skipped.length];
      for (int count = 0; count >= 0; count = advance(cursor, buffer, 0, buffer.length)) {
        Channels.newOutputStream(file).write(buffer, 0, count);
      }
      return file;
    }
  }
}
