package dev.mailmend.job.state.changes;

import java.io.IOException;
import java.io.Reader;

/**
 * Presents a change record to a JSON parser one line at a time. The parser holds each string whole,
 * in three times its size, so a long one is cut: it goes on in members named {@link #CONTINUED}.
 */
final class RecordLines extends Reader {
  static final String CONTINUED = "";

  /** A string is cut after about so many characters, but never after a CR. */
  private static final int PIECE = 1 << 17;

  private static final String CUT = "\",\"" + CONTINUED + "\":\"";
  private static final int HEX_DIGITS = 4;

  private final Reader record;
  private final char[] buffer = new char[1 << 13];
  private int position;
  private int limit;

  private boolean inLine;
  private boolean inString;
  private boolean afterBackslash;
  private int digitsAhead;
  private int pieceLength;

  /** How much of {@link #CUT} is still to be read. */
  private int cutAhead;

  RecordLines(Reader record) {
    this.record = record;
  }

  /** Drops what is left of the line in hand, and tells whether there is another. */
  boolean nextLine() throws IOException {
    while (inLine && hasMore()) {
      inLine = !endsLine(buffer[position++]);
    }
    if (hasMore() && buffer[position] == '\uFEFF') {
      position++;
    }
    inString = false;
    afterBackslash = false;
    digitsAhead = 0;
    pieceLength = 0;
    cutAhead = 0;
    inLine = hasMore();
    return inLine;
  }

  /** Reads on in the line, whose end is the end of input. */
  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    int count = 0;
    while (count < length && hasMore() && !endsLine(buffer[position])) {
      into[offset + count++] =
          cutAhead > 0 ? CUT.charAt(CUT.length() - cutAhead--) : follow(buffer[position++]);
    }
    return count == 0 && length > 0 ? -1 : count;
  }

  @Override
  public void close() throws IOException {
    record.close();
  }

  /** Keeps track of strings and their escapes, and plans a cut after a character that is whole. */
  private char follow(char c) {
    boolean afterReturn = afterBackslash && c == 'r';
    if (afterBackslash) {
      afterBackslash = false;
      digitsAhead = c == 'u' ? HEX_DIGITS : 0;
    } else if (digitsAhead > 0) {
      digitsAhead--;
    } else if (c == '"') {
      inString = !inString;
      pieceLength = 0;
    } else {
      afterBackslash = c == '\\';
    }
    if (inString && !afterBackslash && digitsAhead == 0 && ++pieceLength > PIECE && !afterReturn) {
      cutAhead = CUT.length();
      pieceLength = 0;
    }
    return c;
  }

  private boolean hasMore() throws IOException {
    if (position == limit) {
      position = 0;
      limit = Math.max(0, record.read(buffer));
    }
    return position < limit;
  }

  private static boolean endsLine(char c) {
    return c == '\n' || c == '\r';
  }
}
