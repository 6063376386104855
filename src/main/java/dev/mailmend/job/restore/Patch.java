package dev.mailmend.job.restore;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.io.ChunkInputStream;
import dev.mailmend.job.state.changes.ChangeLine.Edit;
import dev.mailmend.job.state.changes.ChangeLine.Proof;
import dev.mailmend.store.Content;
import dev.mailmend.store.content.Fingerprint;
import dev.mailmend.store.disk.StreamedContent;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A message with its recorded edits undone, or made again, as it streams by.
 *
 * <p>An edit lies at its recorded offset unless a store has since added flag fields, changed a
 * Content-Length or turned LF into CRLF or back. Then the nearest line that matches is taken. A
 * removed field leaves nothing to match, so its place is worked out from the {@link Proof}, which
 * also tells whether the outcome is the original.
 */
final class Patch extends ChunkInputStream {
  /** How far a store's framing may have moved a field beyond the edit before it. */
  private static final int REACH = 1 << 20;

  private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

  private final InputStream message;
  private final Edits edits;
  private final boolean undo;
  private final Offsets offsets;
  private @Nullable Edit next;
  private long nextSerial;

  /** The line end of the edit in hand, while more of its new field is to come. */
  private @Nullable String lineEndInHand;

  /** How much of the message has been passed on. */
  private long position;

  /** What to add to a recorded offset to get one in this message. */
  private long shift;

  /** A message's edits in the order of their offsets, a long one in pieces. */
  @FunctionalInterface
  interface Edits {
    /** The edit with this index, from 0, or null past the last. */
    @Nullable Edit get(long index) throws IOException;
  }

  /** What is known of how the recorded offsets fit the message. */
  private enum Offsets {
    /** Nothing has moved. */
    EXACT,
    /** The message has grown, and has CRLF where the record may count LF. */
    WIDENED,
    /**
     * The message has LF alone where the record may count CRLF, as a mailbox stores SMTP's mail.
     */
    NARROWED,
    UNKNOWN
  }

  private Patch(InputStream message, Edits edits, boolean undo, Offsets offsets)
      throws IOException {
    super(message);
    this.message = new BufferedInputStream(message);
    this.edits = edits;
    this.undo = undo;
    this.offsets = offsets;
    this.next = edits.get(0);
  }

  static Content undo(Content mended, Edits edits, @Nullable Proof proof) throws IOException {
    Offsets offsets =
        lacksCr(mended) && (proof == null || mended.size() < proof.size())
            ? Offsets.NARROWED
            : proof == null ? Offsets.UNKNOWN : offsetsIn(mended, proof.size());
    Content original =
        StreamedContent.measure(() -> new Patch(mended.open(), edits, true, offsets));
    if (proof != null && !Fingerprint.of(original).equals(proof.originalFingerprint())) {
      throw new NotRestorableException("undoing its recorded changes does not give the original");
    }
    return original;
  }

  static Content redo(Content original, Edits edits, @Nullable Proof proof) throws IOException {
    Offsets offsets =
        proof != null ? Offsets.EXACT : lacksCr(original) ? Offsets.NARROWED : Offsets.UNKNOWN;
    return StreamedContent.measure(() -> new Patch(original.open(), edits, false, offsets));
  }

  private static boolean lacksCr(Content content) throws IOException {
    byte[] head = StreamedContent.head(content);
    return ByteSearch.either('\r', '\r', head, 0, head.length) < 0;
  }

  private static Offsets offsetsIn(Content mended, long recordedSize) throws IOException {
    if (mended.size() <= recordedSize) {
      return mended.size() == recordedSize ? Offsets.EXACT : Offsets.UNKNOWN;
    }
    String head = new String(StreamedContent.head(mended), ISO_8859_1);
    return head.contains("\r\n") && !hasBareLineFeed(head) ? Offsets.WIDENED : Offsets.UNKNOWN;
  }

  @Override
  protected byte @Nullable [] nextChunk() throws IOException {
    Edit edit = next;
    if (edit != null && lineEndInHand != null) {
      return replacement(edit, lineEndInHand);
    }
    long far = edit == null ? CHUNK : edit.offset() + shift - REACH - position;
    if (edit == null || far > 0) {
      byte[] chunk = message.readNBytes((int) Math.min(CHUNK, far));
      position += chunk.length;
      if (chunk.length == 0 && edit != null) {
        throw mismatch();
      }
      return chunk.length == 0 ? null : chunk;
    }
    return swap(edit);
  }

  /**
   * Returns the bytes up to the old field, followed by the new field's first piece in its place.
   */
  private byte[] swap(Edit edit) throws IOException {
    int gap = (int) Math.max(0, edit.offset() + shift - position);
    boolean widened =
        offsets == Offsets.WIDENED
            && anyPiece(edit, piece -> hasBareLineFeed(piece.before() + piece.after()));
    boolean narrowed = offsets == Offsets.NARROWED && countsCrlf(edit);
    int expected = widened ? widen(gap) : narrowed ? narrow(gap) : gap;
    List<String> lineEnds =
        narrowed ? List.of("\n", "") : widened ? List.of("\r\n", "") : List.of("", "\r\n");
    for (int reach : new int[] {0, REACH}) {
      byte[] window = peek(expected + reach + 2 * old(edit).length() + 1);
      for (int i = 0; i < lineEnds.size(); i++) {
        int at = nearest(bytes(old(edit), lineEnds.get(i)), window, expected, reach);
        if (at >= 0) {
          skipOver(at);
          byte[] field = replacement(edit, skipOld(edit, lineEnds.subList(i, lineEnds.size())));
          return ByteBuffer.allocate(at + field.length).put(window, 0, at).put(field).array();
        }
      }
    }
    throw mismatch();
  }

  /**
   * Passes over the old field, which starts here, and returns the first of the line ends that all
   * its pieces match with. The first piece may be too short to tell.
   */
  private String skipOld(Edit first, List<String> lineEnds) throws IOException {
    List<String> fitting = lineEnds;
    long recordedEnd = first.offset();
    long serial = nextSerial;
    for (Edit piece = first; piece != null; piece = after(piece, serial++)) {
      String old = old(piece);
      if (first.continued()) {
        byte[] window = peek(2 * old.length());
        fitting =
            fitting.stream()
                .filter(end -> ByteSearch.startsWith(bytes(old, end), window, 0, window.length))
                .toList();
      }
      if (fitting.isEmpty()) {
        throw mismatch();
      }
      skipOver(bytes(old, fitting.get(0)).length);
      recordedEnd += piece.before().length();
    }
    shift = position - recordedEnd;
    return fitting.get(0);
  }

  /** Returns the new bytes of a piece, and moves on to the next. */
  private byte[] replacement(Edit piece, String lineEnd) throws IOException {
    lineEndInHand = piece.continued() ? lineEnd : null;
    next = edits.get(++nextSerial);
    return bytes(fresh(piece), lineEnd);
  }

  /** Returns what a piece puts into the message. */
  private String fresh(Edit piece) {
    return undo ? piece.before() : piece.after();
  }

  /** Returns what a piece takes out of the message. */
  private String old(Edit piece) {
    return undo ? piece.after() : piece.before();
  }

  /** The old field's line ends decide, since mending may have dropped a message's only CRLF. */
  private boolean countsCrlf(Edit edit) throws IOException {
    return anyPiece(edit, piece -> old(piece).contains("\n"))
        ? anyPiece(edit, piece -> old(piece).contains("\r\n"))
        : anyPiece(edit, piece -> fresh(piece).contains("\r\n"));
  }

  private boolean anyPiece(Edit first, Predicate<Edit> test) throws IOException {
    long serial = nextSerial;
    for (Edit piece = first; piece != null; piece = after(piece, serial++)) {
      if (test.test(piece)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the next piece of the same field, if there is one. */
  private @Nullable Edit after(Edit piece, long serial) throws IOException {
    return piece.continued() ? edits.get(serial + 1) : null;
  }

  private void skipOver(int count) throws IOException {
    message.skipNBytes(count);
    position += count;
  }

  /** Converts a length that was counted with LF line ends into one of the coming CRLF bytes. */
  private int widen(int length) throws IOException {
    byte[] window = peek(2 * length);
    int at = 0;
    for (int counted = 0; counted < length && at < window.length; counted++) {
      at += window[at] == '\r' && at + 1 < window.length && window[at + 1] == '\n' ? 2 : 1;
    }
    return at;
  }

  /** Converts a length that was counted with CRLF line ends into one of the coming LF bytes. */
  private int narrow(int length) throws IOException {
    byte[] window = peek(length);
    int at = 0;
    for (int counted = 0; counted < length && at < window.length; at++) {
      counted += window[at] == '\n' ? 2 : 1;
    }
    return at;
  }

  private byte[] peek(int size) throws IOException {
    message.mark(size);
    byte[] window = message.readNBytes(size);
    message.reset();
    return window;
  }

  private static boolean hasBareLineFeed(String text) {
    return text.replace("\r\n", "").indexOf('\n') >= 0;
  }

  private static NotRestorableException mismatch() {
    return new NotRestorableException("it lacks a field that the change record has for it");
  }

  private int nearest(byte[] field, byte[] window, int expected, int reach) {
    // A field that was removed matches anywhere.
    boolean possible =
        field.length > 0
            || expected == 0
            || expected == window.length
            || (expected < window.length
                && (offsets == Offsets.EXACT || startsLine(window, expected)));
    if (possible && ByteSearch.startsWith(field, window, expected, window.length)) {
      return expected;
    }
    int best = -1;
    for (int line = 0;
        reach > 0 && line < window.length;
        line = ByteSearch.nextLine(window, line)) {
      if (ByteSearch.startsWith(field, window, line, window.length)
          && (best < 0 || Math.abs(line - expected) < Math.abs(best - expected))) {
        best = line;
      }
    }
    return best;
  }

  private static boolean startsLine(byte[] bytes, int at) {
    return Arrays.equals(bytes, 0, at, BYTE_ORDER_MARK, 0, BYTE_ORDER_MARK.length)
        || bytes[at - 1] == '\n'
        || (bytes[at - 1] == '\r' && bytes[at] != '\n');
  }

  /** Returns the field with this line end, or as it was recorded if that is empty. */
  private static byte[] bytes(String field, String lineEnd) {
    String text = lineEnd.isEmpty() ? field : field.replace("\r\n", "\n").replace("\n", lineEnd);
    return text.getBytes(ISO_8859_1);
  }
}
