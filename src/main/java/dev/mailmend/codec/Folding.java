package dev.mailmend.codec;

import dev.mailmend.codec.internal.FieldValues;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.FoldedValue;

/** Folds and unfolds lines (RFC 5322 §2.2.3). Folds are written as CRLF. */
public final class Folding {
  /** Where {@link #foldLine} may put a line break. */
  public enum Break {
    /** Before whitespace, so that the next line continues a field. */
    BEFORE_SPACE,
    /** After whitespace, as in flowed text (RFC 3676). */
    AFTER_SPACE,
    /** Between any two characters. */
    ANYWHERE
  }

  private Folding() {}

  /** Removes each line break; the whitespace after it stays. */
  public static String unfold(String text) {
    return FieldLines.unfold(text);
  }

  /**
   * Builds a field from a value that needs no encoding or has had it. Lines are at most 78 long, or
   * 76 with an encoded word, where whitespace allows; in a structured field, quoted strings stay on
   * one line. There is no final line end.
   *
   * @throws IllegalArgumentException if the name is none, or a line break in the value is no fold
   */
  public static String foldField(String name, String value) {
    Syntax.requireFieldName(name);
    String line =
        value
            .replace("\r\n ", " ")
            .replace("\r\n\t", "\t")
            .replace("\n ", " ")
            .replace("\n\t", "\t");
    FieldLines.requireOneLine(line);
    boolean structured = !FieldValues.isText(FieldClass.of(name));
    return name
        + ":"
        + new FoldedValue(
            " " + line, name.length() + 1, FieldLines.RECOMMENDED, structured, "\r\n");
  }

  /** Folds a line to 78 characters, before whitespace. */
  public static String foldLine(String line) {
    return foldLine(line, FieldLines.RECOMMENDED, Break.BEFORE_SPACE);
  }

  /**
   * Folds a line to a length. A stretch with no place for a break stays longer.
   *
   * @throws IllegalArgumentException if the length is not positive
   */
  public static String foldLine(String line, int length, Break where) {
    if (length < 1) {
      throw new IllegalArgumentException("a line's length must be positive, not " + length);
    }
    StringBuilder out = new StringBuilder();
    int end = line.stripTrailing().length();
    int start = 0;
    int lastBreak = 0;
    for (int at = 1; at <= line.length(); at++) {
      if (at == line.length()
          || ((at < end || where == Break.ANYWHERE) && allowsBreak(line, at, where))) {
        if (at - start > length && lastBreak > start) {
          out.append(line, start, lastBreak).append("\r\n");
          start = lastBreak;
        }
        lastBreak = at;
      }
    }
    return out.append(line, start, line.length()).toString();
  }

  private static boolean allowsBreak(String line, int at, Break where) {
    boolean spaceBefore = Syntax.isWhitespace(line.charAt(at - 1));
    boolean spaceAfter = Syntax.isWhitespace(line.charAt(at));
    return switch (where) {
      case BEFORE_SPACE -> spaceAfter && !spaceBefore;
      case AFTER_SPACE -> spaceBefore && !spaceAfter;
      case ANYWHERE -> !Character.isSurrogatePair(line.charAt(at - 1), line.charAt(at));
    };
  }
}
