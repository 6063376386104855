package dev.mailmend.store.content;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mailmend.io.ByteSearch;
import java.util.List;

/** Finds the header lines that begin with one of a few texts, in any letter case. */
public final class FieldStarts {
  private final byte[][] starts;

  /** For each first and third letter, a bit for each text that has them. Most lines have none. */
  private final int[] candidates = new int[1 << 10];

  /**
   * @param starts at most 32 texts in lower case, each at least three characters long
   */
  public FieldStarts(List<String> starts) {
    this.starts = starts.stream().map(start -> start.getBytes(US_ASCII)).toArray(byte[][]::new);
    for (int i = 0; i < this.starts.length; i++) {
      candidates[slot(this.starts[i], 0)] |= 1 << i;
    }
  }

  /** Returns the number of the first text that a line begins with, or -1. */
  public int of(byte[] line, int from, int to) {
    for (int left = to - from < 3 ? 0 : candidates[slot(line, from)]; left != 0; left &= left - 1) {
      int number = Integer.numberOfTrailingZeros(left);
      if (startsWith(starts[number], line, from, to)) {
        return number;
      }
    }
    return -1;
  }

  /**
   * Goes from a line's start to that of the next line which begins with one of the texts, may be
   * blank, or does not end in the range.
   */
  public int skipOtherLines(byte[] bytes, int from, int to) {
    int line = from;
    while (line < to && bytes[line] != '\n' && bytes[line] != '\r' && of(bytes, line, to) < 0) {
      int lineFeed = ByteSearch.lineFeed(bytes, line, to);
      if (lineFeed < 0) {
        break;
      }
      line = lineFeed + 1;
    }
    return line;
  }

  private static int slot(byte[] line, int from) {
    return (line[from] & 0x1F) << 5 | (line[from + 2] & 0x1F);
  }

  private static boolean startsWith(byte[] start, byte[] line, int from, int to) {
    int matched = 0;
    for (int at = from; at < to && matched < start.length; at++, matched++) {
      byte b = line[at];
      if ((b >= 'A' && b <= 'Z' ? b | 0x20 : b) != start[matched]) {
        break;
      }
    }
    return matched == start.length;
  }
}
