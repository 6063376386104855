package dev.mailmend.codec.internal.syntax;

import static dev.mailmend.codec.Syntax.isWhitespace;

import dev.mailmend.codec.internal.word.EncodedWord;
import java.util.ArrayList;
import java.util.List;

/** Cuts a header into fields, and measures and unfolds their lines (RFC 5322 §2.2.3). */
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
    } else if (!text.contains("\r\r")) {
      // This makes a result of just the right size, where a builder would need thrice as much.
      return text.replace("\r\n", "").replace("\n", "");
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
  public static boolean exceed(CharSequence text, int column, int limit, int wordLimit) {
    int start = 0;
    while (column + text.length() - start > Math.min(limit, wordLimit)) {
      int next = endOfLine(text, start) + 1;
      int end = beforeReturns(text, start, next - 1);
      int length = column + end - start;
      if (length > limit
          || (length > wordLimit
              && EncodedWord.indexOfOpener(text.subSequence(start, end), 0) >= 0)) {
        return true;
      }
      start = next;
      column = 0;
    }
    return false;
  }

  /**
   * Folds a value like {@link FoldedValue}, where the space after the colon is written already and
   * in the column.
   */
  public static String foldAfterSpace(
      String value, int column, int limit, boolean structured, String lineEnd) {
    return exceed(value, column, limit, MAX_WITH_WORD)
        ? new FoldedValue(" ".concat(value), column - 1, limit, structured, lineEnd).afterSpace()
        : value;
  }

  static int endOfLine(CharSequence text, int from) {
    int lineFeed = LongText.indexOf(text, '\n', from);
    return lineFeed < 0 ? text.length() : lineFeed;
  }

  /** Returns the end of a range without the CRs that it ends in. */
  public static int beforeReturns(CharSequence text, int start, int end) {
    while (end > start && text.charAt(end - 1) == '\r') {
      end--;
    }
    return end;
  }
}
