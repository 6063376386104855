package dev.mailmend.store.content;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.ByteSearch;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Takes a message a piece at a time, and passes it on without carriage returns, final newlines and
 * some fields of its top header. A NUL counts as 0x80.
 */
final class StoreNeutralFilter extends BulkOutputStream {
  private static final byte[] NEWLINE = {'\n'};
  private static final byte STORED_NUL = (byte) 0x80;
  private static final int CLEANED_AT_ONCE = 4096;

  /** This much of a line tells whether its field is ignored. */
  private static final int DECISIVE = 20;

  private final FieldStarts ignored;
  private final OutputStream out;

  /** The start of a header line that was too short to be judged when its piece ended. */
  private final byte[] held = new byte[DECISIVE];

  private byte[] cleaned = {};
  private int heldLength;
  private long newlines;
  private boolean inHeader = true;
  private boolean atLineStart = true;
  private boolean ignoring;

  /**
   * @param ignored how the lines of the fields to leave out begin
   */
  StoreNeutralFilter(FieldStarts ignored, OutputStream out) {
    this.ignored = ignored;
    this.out = out;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    int end = offset + length;
    if (!ByteSearch.hasCrOrNul(bytes, offset, end)) {
      plain(bytes, offset, end);
      return;
    }
    for (int from = offset; from < end; ) {
      int odd = ByteSearch.either('\r', '\0', bytes, from, end);
      plain(bytes, from, odd < 0 ? end : odd);
      from = odd < 0 ? end : clean(bytes, odd, Math.min(end, odd + CLEANED_AT_ONCE));
    }
  }

  @Override
  public void close() throws IOException {
    releaseHeld();
  }

  /** Takes a stretch with CR or NUL as one piece, since mail with CRLF has one on every line. */
  private int clean(byte[] bytes, int from, int to) throws IOException {
    if (cleaned.length == 0) {
      cleaned = new byte[CLEANED_AT_ONCE];
    }
    int length = 0;
    for (int at = from; at < to; at++) {
      int odd = ByteSearch.either('\r', '\0', bytes, at, to);
      int count = (odd < 0 ? to : odd) - at;
      System.arraycopy(bytes, at, cleaned, length, count);
      length += count;
      at += count;
      if (odd >= 0 && bytes[odd] == 0) {
        cleaned[length++] = STORED_NUL;
      }
    }
    plain(cleaned, 0, length);
    return to;
  }

  /** Takes bytes without CR and NUL. Neighbouring lines that count go on in one call. */
  void plain(byte[] bytes, int from, int to) throws IOException {
    int at = from;
    while (heldLength > 0 && at < to) {
      held[heldLength++] = bytes[at++];
      if (heldLength == DECISIVE || bytes[at - 1] == '\n') {
        releaseHeld();
      }
    }
    int kept = at;
    while (inHeader && (at = skipKeptLines(bytes, at, to)) < to) {
      int lineFeed = ByteSearch.lineFeed(bytes, at, to);
      int end = lineFeed < 0 ? to : lineFeed + 1;
      if (atLineStart && lineFeed < 0 && end - at < DECISIVE) {
        emit(bytes, kept, at);
        heldLength = end - at;
        System.arraycopy(bytes, at, held, 0, heldLength);
        return;
      } else if (atLineStart) {
        judge(bytes, at, end);
      }
      if (ignoring) {
        emit(bytes, kept, at);
        kept = end;
      }
      atLineStart = lineFeed >= 0;
      at = end;
    }
    emit(bytes, kept, to);
  }

  private int skipKeptLines(byte[] bytes, int from, int to) {
    return atLineStart && !ignoring ? ignored.skipOtherLines(bytes, from, to) : from;
  }

  private void releaseHeld() throws IOException {
    if (heldLength > 0) {
      judge(held, 0, heldLength);
      emit(held, 0, ignoring ? 0 : heldLength);
      atLineStart = held[heldLength - 1] == '\n';
      heldLength = 0;
    }
  }

  /** A continuation line goes the way of its field. */
  private void judge(byte[] line, int from, int to) {
    byte first = line[from];
    if (first == ' ' || first == '\t') {
      return;
    }
    inHeader = first != '\n';
    ignoring = ignored.of(line, from, to) >= 0;
  }

  /** Takes bytes that are known to count, but holds newlines back, since the last ones do not. */
  void emit(byte[] bytes, int from, int to) throws IOException {
    int end = to;
    while (end > from && bytes[end - 1] == '\n') {
      end--;
    }
    if (end > from) {
      for (; newlines > 0; newlines--) {
        out.write(NEWLINE);
      }
      out.write(bytes, from, end - from);
    }
    newlines += to - end;
  }
}
