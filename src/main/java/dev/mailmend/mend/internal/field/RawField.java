package dev.mailmend.mend.internal.field;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.internal.charset.CharsetReader;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.FoldedValue;
import dev.mailmend.codec.internal.word.EncodedWord;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A field cut into its parts, with one character for each byte.
 *
 * @param whole the field as it came, which is not copied
 * @param name without any whitespace before the colon
 * @param value all between the colon and the last line end, with no line of whitespace alone
 * @param lineEnd the last line end, which the last line of a message may lack
 */
@SuppressWarnings("ArrayRecordComponent")
record RawField(byte[] whole, String name, String value, String lineEnd) {
  /** Returns null for a line without a colon. */
  static @Nullable RawField parse(byte[] whole) {
    int colon = 0;
    while (colon < whole.length && whole[colon] != ':') {
      colon++;
    }
    if (colon == whole.length) {
      return null;
    }
    int end = whole.length - (whole[whole.length - 1] == '\n' ? 1 : 0);
    while (whole[end - 1] == '\r') {
      end--;
    }
    return new RawField(
        whole,
        CharClasses.trimEnd(new String(whole, 0, colon, ISO_8859_1)),
        withoutBlankLines(new String(whole, colon + 1, end - colon - 1, ISO_8859_1)),
        new String(whole, end, whole.length - end, ISO_8859_1));
  }

  /** Returns the length of the line before the value. */
  int column() {
    return name.length() + 1;
  }

  boolean hasObsoleteWhitespace() {
    return column() + value.length() + lineEnd.length() < whole.length;
  }

  boolean hasLongLine() {
    return FieldLines.exceed(value, column(), FieldLines.MAX, FieldLines.MAX);
  }

  boolean hasLongWordLine() {
    return FieldLines.exceed(value, column(), Integer.MAX_VALUE, FieldLines.MAX_WITH_WORD);
  }

  /** Tells whether the value holds 8-bit bytes, ISO-2022 escapes or encoded words. */
  boolean isEncoded() {
    return !CharClasses.isAscii(value)
        || EncodedWord.next(value, 0) != null
        || CharsetReader.hasShift(value.getBytes(ISO_8859_1));
  }

  /** Returns the line end for new folds: the field's own. */
  String foldEnd() {
    int lineFeed = whole.length - 1;
    while (lineFeed > 0 && whole[lineFeed] != '\n') {
      lineFeed--;
    }
    return lineFeed == 0 || whole[lineFeed - 1] == '\r' ? "\r\n" : "\n";
  }

  /** Returns the field with a new value, folded at a limit; null if nothing changes. */
  byte @Nullable [] withValue(String newValue, int limit, boolean structured) {
    String tidy = withoutBlankLines(newValue);
    tidy = tidy.equals(value) ? tidy : CharClasses.trimEnd(tidy);
    String space =
        tidy.isEmpty()
                || CharClasses.isSpace(tidy.charAt(0))
                || (tidy.equals(value) && !hasLongLine())
            ? ""
            : " ";
    FoldedValue folded =
        new FoldedValue(
            space.isEmpty() ? tidy : space.concat(tidy), column(), limit, structured, foldEnd());
    byte[] field = new byte[column() + folded.length() + lineEnd.length()];
    copy(name, field, 0);
    field[name.length()] = ':';
    folded.copyTo(field, column());
    copy(lineEnd, field, field.length - lineEnd.length());
    return Arrays.equals(field, whole) ? null : field;
  }

  @SuppressWarnings("deprecation") // The method is exact for one character to each byte.
  private static void copy(String text, byte[] into, int at) {
    text.getBytes(0, text.length(), into, at);
  }

  /**
   * Joins each line of whitespace alone (RFC 5322 §4.2) to the line above, since some readers end
   * the header there.
   */
  private static String withoutBlankLines(String value) {
    if (!hasBlankLine(value)) {
      return value;
    }
    StringBuilder out = new StringBuilder(value.length());
    int copied = 0;
    int lineFeed = value.indexOf('\n');
    while (lineFeed >= 0) {
      int start = lineFeed;
      while (start > copied && value.charAt(start - 1) == '\r') {
        start--;
      }
      int next = CharClasses.skipSpace(value, lineFeed);
      int keep = next == value.length() ? next : value.lastIndexOf('\n', next);
      while (keep < next && keep > start && value.charAt(keep - 1) == '\r') {
        keep--;
      }
      out.append(value, copied, start).append(FieldLines.unfold(value.substring(start, keep)));
      copied = keep;
      lineFeed = value.indexOf('\n', next);
    }
    return out.append(value, copied, value.length()).toString();
  }

  private static boolean hasBlankLine(String value) {
    int lineFeed = value.indexOf('\n');
    while (lineFeed >= 0) {
      int text = CharClasses.skipSpace(value, lineFeed);
      lineFeed = value.indexOf('\n', lineFeed + 1);
      if (text == value.length() || (lineFeed >= 0 && lineFeed < text)) {
        return true;
      }
    }
    return false;
  }
}
