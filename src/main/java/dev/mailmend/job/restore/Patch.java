package dev.mailmend.job.restore;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.io.ChunkInputStream;
import dev.mailmend.job.state.changes.ChangeLine.Edit;
import dev.mailmend.store.Content;
import dev.mailmend.store.disk.StreamedContent;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A message with its recorded edits undone, or made again, as it streams by.
 *
 * <p>An edit lies at its recorded offset unless a store has since added flag fields, changed a
 * Content-Length or turned LF into CRLF. Then the nearest line that matches is taken.
 */
final class Patch extends ChunkInputStream {
  /** How far a store's framing may have moved a field beyond the edit before it. */
  private static final int REACH = 1 << 20;

  private final InputStream message;
  private final Edits edits;
  private final boolean undo;
  private @Nullable Edit next;
  private long nextSerial;

  /** How much of the message has been passed on. */
  private long position;

  /** What to add to a recorded offset to get one in this message. */
  private long shift;

  /** A message's edits in the order of their offsets. */
  @FunctionalInterface
  interface Edits {
    /** The edit with this index, from 0, or null past the last. */
    @Nullable Edit get(long index) throws IOException;
  }

  private Patch(InputStream message, Edits edits, boolean undo) throws IOException {
    super(message);
    this.message = new BufferedInputStream(message);
    this.edits = edits;
    this.undo = undo;
    this.next = edits.get(0);
  }

  static Content undo(Content mended, Edits edits) throws IOException {
    return StreamedContent.measure(() -> new Patch(mended.open(), edits, true));
  }

  static Content redo(Content original, Edits edits) throws IOException {
    return StreamedContent.measure(() -> new Patch(original.open(), edits, false));
  }

  @Override
  protected byte @Nullable [] nextChunk() throws IOException {
    Edit edit = next;
    long far = edit == null ? CHUNK : edit.offset() + shift - REACH - position;
    if (edit == null || far > 0) {
      byte[] chunk = message.readNBytes((int) Math.min(CHUNK, far));
      position += chunk.length;
      if (chunk.length == 0 && edit != null) {
        throw mismatch();
      }
      return chunk.length == 0 ? null : chunk;
    }
    next = edits.get(++nextSerial);
    return undo ? swap(edit, edit.after(), edit.before()) : swap(edit, edit.before(), edit.after());
  }

  /** All up to the old field, and then the new one. */
  private byte[] swap(Edit edit, String old, String replacement) throws IOException {
    int expected = (int) Math.max(0, edit.offset() + shift - position);
    for (int reach : new int[] {0, REACH}) {
      int size = expected + reach + 2 * old.length() + 1;
      message.mark(size);
      byte[] window = message.readNBytes(size);
      message.reset();
      for (boolean crlf : new boolean[] {false, true}) {
        byte[] sought = bytes(old, crlf);
        int at = nearest(sought, window, expected, reach);
        if (at >= 0) {
          message.skipNBytes(at + (long) sought.length);
          position += at + sought.length;
          shift = position - edit.offset() - edit.before().length();
          byte[] field = bytes(replacement, crlf);
          return ByteBuffer.allocate(at + field.length).put(window, 0, at).put(field).array();
        }
      }
    }
    throw mismatch();
  }

  private static NotRestorableException mismatch() {
    return new NotRestorableException("it lacks a field that the change record has for it");
  }

  private static int nearest(byte[] field, byte[] window, int expected, int reach) {
    // A field that was removed matches anywhere.
    boolean possible =
        field.length > 0
            || expected == 0
            || expected == window.length
            || (expected < window.length && window[expected - 1] == '\n');
    if (possible && ByteSearch.startsWith(field, window, expected, window.length)) {
      return expected;
    }
    int best = -1;
    for (int line = 0; reach > 0 && line < window.length; line = lineAfter(window, line)) {
      if (ByteSearch.startsWith(field, window, line, window.length)
          && (best < 0 || Math.abs(line - expected) < Math.abs(best - expected))) {
        best = line;
      }
    }
    return best;
  }

  private static int lineAfter(byte[] bytes, int line) {
    int lineFeed = ByteSearch.lineFeed(bytes, line, bytes.length);
    return lineFeed < 0 ? bytes.length : lineFeed + 1;
  }

  private static byte[] bytes(String field, boolean crlf) {
    return (crlf ? field.replace("\r\n", "\n").replace("\n", "\r\n") : field).getBytes(ISO_8859_1);
  }
}
