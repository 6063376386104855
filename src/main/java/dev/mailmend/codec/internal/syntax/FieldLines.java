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

  /** A larger header is not mended. */
  public static final int MAX_HEADER = 8 << 20;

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
    String line = " ".concat(value);
    CharSequence folded =
        structured
            ? fold(line, column - 1, limit, true, lineEnd)
            : foldLongLines(line, column - 1, limit, false, lineEnd);
    return folded.subSequence(folded.charAt(0) == ' ' ? 1 : 0, folded.length()).toString();
  }

  private static String foldLines(
      String value, int column, int limit, boolean sparingQuotes, String lineEnd) {
    return exceed(value, column, limit, MAX_WITH_WORD)
        ? foldLongLines(value, column, limit, sparingQuotes, lineEnd).toString()
        : value;
  }

  private static StringBuilder foldLongLines(
      String value, int column, int limit, boolean sparingQuotes, String lineEnd) {
    StringBuilder out = new StringBuilder(value.length() + value.length() / 16 + 2);
    int start = 0;
    while (start < value.length()) {
      int next = Math.min(endOfLine(value, start) + 1, value.length());
      String line = value.substring(start, next);
      if (line.length() < value.length() && !exceed(line, column, limit, MAX_WITH_WORD)) {
        out.append(line);
      } else {
        foldLine(out, line, column, sparingQuotes && line.indexOf('"') >= 0, lineEnd);
      }
      start = next;
      column = 0;
    }
    return out;
  }

  private static void foldLine(
      StringBuilder out, String line, int column, boolean sparingQuotes, String lineEnd) {
    int end = CharClasses.trimmedLength(line);
    int width = EncodedWord.indexOfOpener(line, 0) < 0 ? RECOMMENDED : MAX_WITH_WORD;
    int reach = beforeReturns(line, end, endOfLine(line, end));
    int start = 0;
    while (end > 0 && column + reach - start > width) {
      int full = Math.min(end - 1, start + width - column);
      int fold =
          sparingQuotes
              ? foldOutsideQuotes(line, start, full, end)
              : foldAt(line, start, full, end);
      if (fold > full && mustLeaveColon(line, column, fold < end ? fold : reach)) {
        fold = 0;
      } else if (fold == end) {
        break;
      }
      out.append(line.substring(start, fold)).append(lineEnd);
      start = fold;
      column = 0;
    }
    out.append(line.substring(start));
  }

  /** Returns the last place for a fold up to {@code full}, else the first after it, or the end. */
  private static int foldAt(String line, int start, int full, int end) {
    for (int at = full; at > start; at--) {
      if (mayFoldAt(line, at)) {
        return at;
      }
    }
    int at = Math.max(start, full) + 1;
    while (at < end && !mayFoldAt(line, at)) {
      at++;
    }
    return at;
  }

  private static int foldOutsideQuotes(String line, int start, int full, int end) {
    int fold = end;
    boolean quoted = false;
    for (int at = start + 1; at < end && (at <= full || fold == end); at++) {
      char c = line.charAt(at);
      if (c == '"') {
        quoted = !quoted;
      } else if (quoted) {
        at += c == '\\' ? 1 : 0;
      } else if (mayFoldAt(line, at)) {
        fold = at;
      }
    }
    return fold;
  }

  private static boolean mayFoldAt(String line, int at) {
    char c = line.charAt(at);
    return c <= ' ' && isWhitespace(c) && !CharClasses.isSpace(line.charAt(at - 1));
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
