package dev.mailmend.codec.internal.syntax;

import static dev.mailmend.codec.Syntax.isWhitespace;

import dev.mailmend.codec.internal.word.EncodedWord;
import java.util.ArrayList;
import java.util.List;

/** Cuts a header into fields, and unfolds and folds their lines (RFC 5322 §2.2.3). */
public final class FieldLines {
  /** RFC 5322 §2.1.1: what a line must not exceed. */
  public static final int MAX = 998;

  /** RFC 5322 §2.1.1: what a line should not exceed. */
  public static final int RECOMMENDED = 78;

  /** RFC 2047 §2: what a line with an encoded word must not exceed. */
  public static final int MAX_WITH_WORD = 76;

  private FieldLines() {}

  /** Returns the fields up to the first empty line, each with its folds and its line end. */
  public static List<String> fields(String header) {
    List<String> fields = new ArrayList<>();
    int start = 0;
    while (start < header.length()
        && !header.startsWith("\n", start)
        && !header.startsWith("\r\n", start)) {
      int end = start;
      do {
        end = Math.min(endOfLine(header, end) + 1, header.length());
      } while (end < header.length() && isWhitespace(header.charAt(end)));
      fields.add(header.substring(start, end));
      start = end;
    }
    return fields;
  }

  /** Removes every line break; the whitespace after it stays. */
  public static String unfold(String text) {
    int lineFeed = text.indexOf('\n');
    if (lineFeed < 0) {
      return text;
    }
    StringBuilder unfolded = new StringBuilder(text.length());
    int start = 0;
    while (lineFeed >= 0) {
      unfolded.append(text.substring(start, beforeReturns(text, start, lineFeed)));
      start = lineFeed + 1;
      lineFeed = text.indexOf('\n', start);
    }
    return unfolded.append(text.substring(start)).toString();
  }

  /** Throws {@link IllegalArgumentException} if the text has a line break. */
  public static void requireOneLine(String text) {
    if (text.indexOf('\r') >= 0 || text.indexOf('\n') >= 0) {
      throw new IllegalArgumentException("a line break here would start a new field");
    }
  }

  /**
   * Tells whether a line is over {@code limit}, or holds a word and is over {@code wordLimit}.
   *
   * @param column the length of the first line before the text
   */
  public static boolean exceed(String text, int column, int limit, int wordLimit) {
    int start = 0;
    while (column + text.length() - start > Math.min(limit, wordLimit)) {
      int next = endOfLine(text, start) + 1;
      int end = beforeReturns(text, start, next - 1);
      int length = column + end - start;
      if (length > limit
          || (length > wordLimit
              && EncodedWord.indexOfOpener(text.substring(start, end), 0) >= 0)) {
        return true;
      }
      start = next;
      column = 0;
    }
    return false;
  }

  /**
   * Folds the lines of a value that are over {@code limit} or too long for their words, before
   * whitespace. Other lines and the folds already there stay.
   *
   * @param value all between a field's colon and its final line end
   * @param column the length of the name and colon
   * @param structured whether quoted strings are to be kept on one line where that is allowed
   */
  public static String fold(
      String value, int column, int limit, boolean structured, String lineEnd) {
    String folded = foldLines(value, column, limit, structured, lineEnd);
    return structured ? foldLines(folded, column, MAX, false, lineEnd) : folded;
  }

  /** Like {@link #fold}, where the space after the colon is written already and in the column. */
  public static String foldAfterSpace(
      String value, int column, int limit, boolean structured, String lineEnd) {
    if (!exceed(value, column, limit, MAX_WITH_WORD)) {
      return value;
    }
    String folded = fold(" ".concat(value), column - 1, limit, structured, lineEnd);
    return folded.charAt(0) == ' ' ? folded.substring(1) : folded;
  }

  private static String foldLines(
      String value, int column, int limit, boolean sparingQuotes, String lineEnd) {
    if (!exceed(value, column, limit, MAX_WITH_WORD)) {
      return value;
    }
    StringBuilder out = new StringBuilder(value.length() + value.length() / 16 + 2);
    int start = 0;
    while (start < value.length()) {
      int next = Math.min(endOfLine(value, start) + 1, value.length());
      String line = value.substring(start, next);
      if (line.length() == value.length() || exceed(line, column, limit, MAX_WITH_WORD)) {
        foldLine(out, line, column, sparingQuotes, lineEnd);
      } else {
        out.append(line);
      }
      start = next;
      column = 0;
    }
    return out.toString();
  }

  private static void foldLine(
      StringBuilder out, String line, int column, boolean sparingQuotes, String lineEnd) {
    int end = CharClasses.trimEnd(line).length();
    int width = EncodedWord.indexOfOpener(line, 0) < 0 ? RECOMMENDED : MAX_WITH_WORD;
    int start = 0;
    int lastBreak = 0;
    boolean quoted = false;
    for (int i = 1; i <= end; i++) {
      char c = i < end ? line.charAt(i) : ' ';
      if (c > '"') {
        i += c == '\\' && quoted && i + 1 < end ? 1 : 0;
      } else if (c == '"') {
        quoted = sparingQuotes && !quoted;
      } else if (i == end
          || (isWhitespace(c) && !quoted && !CharClasses.isSpace(line.charAt(i - 1)))) {
        int reach = i < end ? i : beforeReturns(line, end, endOfLine(line, end));
        if (column + reach - start > width
            && (lastBreak > start || mustLeaveColon(line, column, reach))) {
          out.append(line.substring(start, lastBreak)).append(lineEnd);
          start = lastBreak;
          column = 0;
        }
        lastBreak = i;
        // Without quotes to track, the scan can jump to the last space that fits the line.
        i = sparingQuotes ? i : endOfLastWord(line, i, Math.min(end - 1, start + width - column));
      }
    }
    out.append(line.substring(start));
  }

  /** Returns the last index in a range at which whitespace follows a word, or the range's start. */
  private static int endOfLastWord(String line, int from, int to) {
    int at = to - 1;
    while (at > from
        && !(isWhitespace(line.charAt(at + 1)) && !CharClasses.isSpace(line.charAt(at)))) {
      at--;
    }
    return Math.max(at, from);
  }

  /** Some readers show a fold right after the colon as a space, so it is the last resort. */
  private static boolean mustLeaveColon(String line, int column, int end) {
    return column > 0
        && isWhitespace(line.charAt(0))
        && exceed(line.substring(0, end), column, MAX, MAX_WITH_WORD);
  }

  private static int endOfLine(String text, int from) {
    int lineFeed = text.indexOf('\n', from);
    return lineFeed < 0 ? text.length() : lineFeed;
  }

  private static int beforeReturns(String text, int start, int end) {
    while (end > start && text.charAt(end - 1) == '\r') {
      end--;
    }
    return end;
  }
}
