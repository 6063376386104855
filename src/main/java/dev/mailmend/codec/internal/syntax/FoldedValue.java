package dev.mailmend.codec.internal.syntax;

import static dev.mailmend.codec.Syntax.isWhitespace;
import static dev.mailmend.codec.internal.syntax.FieldLines.MAX;
import static dev.mailmend.codec.internal.syntax.FieldLines.MAX_WITH_WORD;
import static dev.mailmend.codec.internal.syntax.FieldLines.RECOMMENDED;

import dev.mailmend.codec.internal.word.EncodedWord;
import java.util.Arrays;

/**
 * A value whose lines are folded, before whitespace, if they are over a limit or too long for their
 * words. Other lines and the folds already there stay. It keeps only the places of the new folds,
 * so that the value is copied once.
 */
public final class FoldedValue {
  private static final int[] NONE = {};

  private final CharSequence value;
  private final String lineEnd;
  private int[] folds = NONE;
  private int count;

  /**
   * @param value all between a field's colon and its final line end
   * @param column the length of the name and colon
   * @param structured whether quoted strings are to be kept on one line where that is allowed
   */
  public FoldedValue(
      CharSequence value, int column, int limit, boolean structured, String lineEnd) {
    this.value = value;
    this.lineEnd = lineEnd;
    int start = FieldLines.exceed(value, column, limit, MAX_WITH_WORD) ? 0 : value.length();
    while (start < value.length()) {
      int next = Math.min(FieldLines.endOfLine(value, start) + 1, value.length());
      foldLine(start, next, start == 0 ? column : 0, limit, structured);
      start = next;
    }
  }

  public int length() {
    return value.length() + count * lineEnd.length();
  }

  /** Copies a short value that has one character for each byte into an array. */
  @SuppressWarnings("deprecation") // The method is exact for such text.
  public void copyTo(byte[] into, int offset) {
    String text = value.toString();
    int at = offset;
    int start = 0;
    for (int i = 0; i < count; i++) {
      text.getBytes(start, folds[i], into, at);
      at += folds[i] - start;
      lineEnd.getBytes(0, lineEnd.length(), into, at);
      at += lineEnd.length();
      start = folds[i];
    }
    text.getBytes(start, value.length(), into, at);
  }

  public void appendTo(TextBuilder out) {
    appendFrom(0, out);
  }

  @Override
  public String toString() {
    return appendFrom(0, new TextBuilder(length())).toString();
  }

  /** Returns the text without the space that it starts with, unless a fold comes before that. */
  String afterSpace() {
    return appendFrom(count > 0 && folds[0] == 0 ? 0 : 1, new TextBuilder(length())).toString();
  }

  private TextBuilder appendFrom(int index, TextBuilder out) {
    int start = index;
    for (int i = 0; i < count; i++) {
      out.append(value, start, folds[i]).append(lineEnd);
      start = folds[i];
    }
    return out.append(value, start, value.length());
  }

  /** A structured line is folded outside its quotes first, and then inside where it must be. */
  private void foldLine(int from, int to, int column, int limit, boolean structured) {
    if (column + to - from <= Math.min(limit, MAX_WITH_WORD)) {
      return;
    }
    CharSequence line = value.subSequence(from, to);
    if (!FieldLines.exceed(line, column, limit, MAX_WITH_WORD)) {
      return;
    }
    boolean sparingQuotes = structured && LongText.indexOf(line, '"', 0) >= 0;
    int end = CharClasses.trimmedLength(line);
    int width = EncodedWord.indexOfOpener(line, 0) < 0 ? RECOMMENDED : MAX_WITH_WORD;
    int reach = FieldLines.beforeReturns(line, end, FieldLines.endOfLine(line, end));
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
      if (structured) {
        foldLine(from + start, from + fold, column, MAX, false);
      }
      add(from + fold);
      start = fold;
      column = 0;
    }
    if (structured) {
      foldLine(from + start, to, column, MAX, false);
    }
  }

  private void add(int fold) {
    if (count == folds.length) {
      folds = Arrays.copyOf(folds, Math.max(count + count / 2, value.length() / RECOMMENDED) + 4);
    }
    folds[count++] = fold;
  }

  /** Returns the last place for a fold up to {@code full}, else the first after it, or the end. */
  private static int foldAt(CharSequence line, int start, int full, int end) {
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

  private static int foldOutsideQuotes(CharSequence line, int start, int full, int end) {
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

  private static boolean mayFoldAt(CharSequence line, int at) {
    char c = line.charAt(at);
    return c <= ' ' && isWhitespace(c) && !CharClasses.isSpace(line.charAt(at - 1));
  }

  /** Some readers show a fold right after the colon as a space, so it is the last resort. */
  private static boolean mustLeaveColon(CharSequence line, int column, int end) {
    return column > 0
        && isWhitespace(line.charAt(0))
        && FieldLines.exceed(line.subSequence(0, end), column, MAX, MAX_WITH_WORD);
  }
}
