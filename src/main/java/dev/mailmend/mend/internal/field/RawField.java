package dev.mailmend.mend.internal.field;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.internal.charset.CharsetReader;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.FoldedValue;
import dev.mailmend.codec.internal.syntax.LongText;
import dev.mailmend.codec.internal.syntax.TextBuilder;
import dev.mailmend.codec.internal.word.EncodedWord;
import dev.mailmend.mend.FieldBytes;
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
        withoutBlankLines(new String(whole, colon + 1, end - colon - 1, ISO_8859_1)).toString(),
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
  @Nullable FieldBytes withValue(CharSequence newValue, int limit, boolean structured) {
    CharSequence tidy = withoutBlankLines(newValue);
    tidy = value.contentEquals(tidy) ? tidy : tidy.subSequence(0, CharClasses.trimmedLength(tidy));
    boolean spaced =
        tidy.isEmpty()
            || CharClasses.isSpace(tidy.charAt(0))
            || (value.contentEquals(tidy) && !hasLongLine());
    FieldBytes field =
        around(
            new FoldedValue(
                spaced ? tidy : TextBuilder.enclose(" ", tidy, ""),
                column(),
                limit,
                structured,
                foldEnd()));
    return field.length() == whole.length && Arrays.equals(HeldFields.array(field), whole)
        ? null
        : field;
  }

  private FieldBytes around(FoldedValue folded) {
    if (folded.length() >= TextBuilder.LONG) {
      TextBuilder text = new TextBuilder(folded.length()).append(name).append(':');
      folded.appendTo(text);
      return HeldFields.of(text.append(lineEnd).text());
    }
    byte[] field = new byte[column() + folded.length() + lineEnd.length()];
    copy(name, field, 0);
    field[name.length()] = ':';
    folded.copyTo(field, column());
    copy(lineEnd, field, field.length - lineEnd.length());
    return HeldFields.of(field);
  }

  @SuppressWarnings("deprecation") // The method is exact for one character to each byte.
  private static void copy(String text, byte[] into, int at) {
    text.getBytes(0, text.length(), into, at);
  }

  /**
   * Joins each line of whitespace alone (RFC 5322 §4.2) to the line above, since some readers end
   * the header there.
   */
  private static CharSequence withoutBlankLines(CharSequence value) {
    if (!hasBlankLine(value)) {
      return value;
    }
    TextBuilder out = new TextBuilder(value.length());
    int copied = 0;
    int lineFeed = LongText.indexOf(value, '\n', 0);
    while (lineFeed >= 0) {
      int start = FieldLines.beforeReturns(value, copied, lineFeed);
      int next = skipSpace(value, lineFeed);
      String gap = value.subSequence(start, next).toString();
      int joined =
          next == value.length()
              ? gap.length()
              : FieldLines.beforeReturns(gap, 0, gap.lastIndexOf('\n'));
      out.append(value, copied, start).append(FieldLines.unfold(gap.substring(0, joined)));
      copied = start + joined;
      lineFeed = LongText.indexOf(value, '\n', next);
    }
    return out.append(value, copied, value.length()).text();
  }

  private static boolean hasBlankLine(CharSequence value) {
    int lineFeed = LongText.indexOf(value, '\n', 0);
    while (lineFeed >= 0) {
      int text = skipSpace(value, lineFeed);
      lineFeed = LongText.indexOf(value, '\n', lineFeed + 1);
      if (text == value.length() || (lineFeed >= 0 && lineFeed < text)) {
        return true;
      }
    }
    return false;
  }

  private static int skipSpace(CharSequence value, int at) {
    while (at < value.length() && CharClasses.isSpace(value.charAt(at))) {
      at++;
    }
    return at;
  }
}
