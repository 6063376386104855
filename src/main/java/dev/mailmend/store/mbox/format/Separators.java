package dev.mailmend.store.mbox.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.SlidingBuffer;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.disk.HeaderShape;
import dev.mailmend.store.status.StoreFields;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides which "From " in an mbox begins an entry, by the rule of mailmend 0.1.0. Jobs and change
 * records of that release know mail by it, so it never changes; {@link SeparatorEvidence} refines
 * it.
 */
class Separators {
  static final int FIELD_NAME_LIMIT = 200;

  final SlidingBuffer window;
  private byte[] lastDated = {};
  private @Nullable Instant lastDate;

  Separators(SlidingBuffer window) {
    this.window = window;
  }

  /**
   * Begins an entry with this separator line, which ends there. Returns where its message starts.
   */
  long begin(byte[] separator, long lineEnd) throws IOException {
    return lineEnd;
  }

  /** Two of three signs make a separator: a blank line before, a date in it, a field after. */
  boolean separates(long offset, boolean blankBefore) throws IOException {
    byte[] line = window.line(offset, FromLine.MAX_LENGTH);
    if (line.length == FromLine.MAX_LENGTH || !FromLine.startsAt(line, 0)) {
      return false;
    }
    boolean dated = date(line) != null;
    if (dated && blankBefore) {
      return true;
    }
    return (dated || (blankBefore && FromLine.isPlausible(text(line))))
        && HeaderShape.fieldName(window.line(offset + line.length, FIELD_NAME_LIMIT), 0) != null;
  }

  /** Whether the "From " there begins an entry although it stands within a line. */
  boolean separatesWithinLine(long offset) throws IOException {
    return false;
  }

  /**
   * Has the last word on a separator, once the header of the entry before it is known. Returns its
   * offset if it stands, else the offset up to which the entry surely goes on.
   */
  long confirm(long offset, StoreFields header) throws IOException {
    return offset;
  }

  /** Whether the entry is a store's own record, and no mail. */
  boolean isPseudoMessage(StoreFields header) {
    return false;
  }

  /** What the user should know of the decisions about the current entry. */
  List<String> doubts() {
    return List.of();
  }

  /** The line's date, if it is as ctime writes it. Each separator is asked for twice. */
  final @Nullable Instant date(byte[] line) {
    if (!Arrays.equals(line, lastDated)) {
      lastDated = line;
      lastDate = FromLine.time(text(line));
    }
    return lastDate;
  }

  /** The length of the blank line that starts there, or 0. */
  final int blankLineAt(long offset) throws IOException {
    int length = window.at(offset) == '\r' ? 2 : 1;
    return window.at(offset + length - 1) == '\n' ? length : 0;
  }

  static String text(byte[] line) {
    return new String(line, ISO_8859_1);
  }
}
