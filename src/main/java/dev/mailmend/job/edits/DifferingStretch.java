package dev.mailmend.job.edits;

import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Optional;

/**
 * The lines from the first to the last in which two messages differ.
 *
 * @param offset where they start in the old message
 */
@SuppressWarnings("ArrayRecordComponent")
record DifferingStretch(long offset, byte[] before, byte[] after) {
  /** How far from a difference the ends of its line are looked for. */
  private static final int MARGIN = 1024;

  /** How much of either message is read into memory. */
  private static final int LIMIT = Content.MEMORY_LIMIT + 2 * MARGIN;

  private static final int BLOCK = 1 << 16;

  /** Compares two messages from the given offsets on; gives nothing if the stretch is too long. */
  static Optional<DifferingStretch> find(Content old, long oldFrom, Content fresh, long freshFrom)
      throws IOException {
    long equal = firstMismatch(old, oldFrom, fresh, freshFrom);
    if (equal < 0) {
      return Optional.of(new DifferingStretch(oldFrom, new byte[0], new byte[0]));
    }
    long skipped = Math.max(0, equal - MARGIN);
    long oldRest = old.size() - oldFrom - skipped;
    long freshRest = fresh.size() - freshFrom - skipped;
    // Whatever does not fit into memory must be the same at the end of both messages.
    long tail = Math.max(0, Math.max(oldRest, freshRest) - LIMIT);
    if (tail > Math.min(oldRest, freshRest)) {
      return Optional.empty();
    }
    try (InputStream oldBytes = old.open();
        InputStream freshBytes = fresh.open()) {
      oldBytes.skipNBytes(oldFrom + skipped);
      freshBytes.skipNBytes(freshFrom + skipped);
      byte[] before = oldBytes.readNBytes((int) (oldRest - tail));
      byte[] after = freshBytes.readNBytes((int) (freshRest - tail));
      return firstMismatch(oldBytes, freshBytes) < 0
          ? Optional.of(new DifferingStretch(oldFrom + skipped, before, after).narrowed())
          : Optional.empty();
    }
  }

  /** Returns how many bytes from the offsets on are equal, or -1 if all are, to both ends. */
  static long firstMismatch(Content one, long oneFrom, Content other, long otherFrom)
      throws IOException {
    try (InputStream oneBytes = one.open();
        InputStream otherBytes = other.open()) {
      oneBytes.skipNBytes(oneFrom);
      otherBytes.skipNBytes(otherFrom);
      return firstMismatch(oneBytes, otherBytes);
    }
  }

  boolean isEmpty() {
    return before.length == 0 && after.length == 0;
  }

  private static long firstMismatch(InputStream one, InputStream other) throws IOException {
    for (long position = 0; ; position += BLOCK) {
      byte[] block = one.readNBytes(BLOCK);
      int mismatch = Arrays.mismatch(block, other.readNBytes(BLOCK));
      if (mismatch >= 0 || block.length < BLOCK) {
        return mismatch < 0 ? -1 : position + mismatch;
      }
    }
  }

  /**
   * Leaves out the equal lines at both ends. Some stay if the new ones would be blank: {@code
   * restore} finds an edit by its new lines when a store has moved them.
   */
  private DifferingStretch narrowed() {
    int head = Arrays.mismatch(before, after);
    int tail = 0;
    while (tail < Math.min(before.length, after.length) - head
        && before[before.length - 1 - tail] == after[after.length - 1 - tail]) {
      tail++;
    }
    head = lineStart(head);
    boolean wholeLines =
        startsLine(before, before.length - tail) && startsLine(after, after.length - tail);
    tail = wholeLines ? tail : tailAfterLine(tail);
    while (isBlank(head, after.length - tail) && head + tail > 0) {
      head = lineStart(Math.max(0, head - 1));
      tail = tailAfterLine(tail);
    }
    return new DifferingStretch(
        offset + head,
        Arrays.copyOfRange(before, head, before.length - tail),
        Arrays.copyOfRange(after, head, after.length - tail));
  }

  private int lineStart(int index) {
    int start = index;
    while (!startsLine(after, start)) {
      start--;
    }
    return start;
  }

  /** Returns what is left of an equal tail once its first line is taken off. */
  private int tailAfterLine(int tail) {
    int left = Math.max(0, tail - 1);
    while (left > 0 && tail - left < MARGIN && !startsLine(after, after.length - left)) {
      left--;
    }
    return left;
  }

  private boolean isBlank(int from, int to) {
    int at = from;
    while (at < to && Character.isWhitespace(after[at])) {
      at++;
    }
    return at == to && to - from < MARGIN;
  }

  private static boolean startsLine(byte[] bytes, int index) {
    return index == 0 || bytes[index - 1] == '\n';
  }
}
