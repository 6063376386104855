package dev.mailmend.store.content;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mailmend.io.ByteSearch;
import java.util.List;

/** Finds the header lines that begin with one of a few texts, in any letter case. */
public final class FieldStarts {
  private final byte[][] starts;

  /** For each first letter, a bit for each third letter that goes with it. Most lines fail here. */
  private final int[] thirdLetters = new int[Integer.SIZE];

  /**
   * @param starts in lower case, and at least three characters long
   */
  public FieldStarts(List<String> starts) {
    this.starts = starts.stream().map(start -> start.getBytes(US_ASCII)).toArray(byte[][]::new);
    for (byte[] start : this.starts) {
      thirdLetters[start[0] & 0x1F] |= 1 << (start[2] & 0x1F);
    }
  }

  /** Returns the number of the first text that a line begins with, or -1. */
  public int of(byte[] line, int from, int to) {
    if (to - from < 3 || (thirdLetters[line[from] & 0x1F] >>> (line[from + 2] & 0x1F) & 1) == 0) {
      return -1;
    }
    for (int i = 0; i < starts.length; i++) {
      if (startsWith(starts[i], line, from, to)) {
        return i;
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
