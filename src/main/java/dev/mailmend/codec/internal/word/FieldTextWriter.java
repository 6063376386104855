package dev.mailmend.codec.internal.word;

import dev.mailmend.codec.Segment;
import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.TextBuilder;
import java.nio.charset.Charset;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes text for a place in a field so that none of it becomes syntax. The result is not folded,
 * but can be at its spaces.
 *
 * @param whole whether a text that needs any encoding is encoded from end to end
 * @param forced further text that needs encoding
 */
public record FieldTextWriter(
    OutputForm form, WordWriter words, boolean whole, @Nullable Pattern forced) {
  /** How much text may stand unencoded in the output. */
  public enum OutputForm {
    /** Printable ASCII. */
    SEVEN_BIT,
    /** All that reads back the same (RFC 6532). */
    UTF8,
    /** Everything: the result is for people, not for a header. */
    DISPLAY
  }

  /** Longer text without whitespace is encoded, so that it can fold before the line limit. */
  public static final int MAX_UNBROKEN = 900;

  /** Returns the writer with the default settings for an output form. */
  public static FieldTextWriter of(OutputForm form) {
    return new FieldTextWriter(form, WordWriter.NORMAL, false, null);
  }

  /** Tells whether any part of a text must go into encoded words. */
  public boolean needsWords(String text) {
    int start = 0;
    while (start < text.length()) {
      int end = endOfToken(text, start, WordContext.TEXT);
      if (needsWords(text, start, end)) {
        return true;
      }
      start = end + 1;
    }
    return false;
  }

  /**
   * Returns unstructured text.
   *
   * @param column the length of the line before it
   */
  public String text(String text, int column) {
    return longText(text, column).toString();
  }

  /** Does the same for a text whose result may be too long for a String. */
  public CharSequence longText(String text, int column) {
    return forced == null && isPlain(text)
        ? text
        : tokens(text, WordContext.TEXT, FieldLines.MAX_WITH_WORD - column);
  }

  /** A quick test that most texts pass: short, printable ASCII that starts and ends in a word. */
  private static boolean isPlain(String text) {
    int length = text.length();
    // Text in another script is slow to search, and mostly shows what it is in its middle.
    if (length == 0 || length > MAX_UNBROKEN || text.charAt(length / 2) > '~') {
      return false;
    }
    int prose = CharClasses.skipProse(text);
    return (prose == length
            || (CharClasses.skip(text, prose, CharClasses.PRINTABLE) == length
                && EncodedWord.indexOfOpener(text, 0) < 0))
        && text.charAt(0) > ' '
        && text.charAt(length - 1) > ' ';
  }

  /** Returns unstructured text with each encoded segment in its own charset. */
  public String segments(List<Segment> segments) {
    TextBuilder out = new TextBuilder(EncodedWord.MAX_LENGTH);
    StringBuilder plain = new StringBuilder();
    for (Segment segment : segments) {
      if (segment.kind() != Segment.Kind.ENCODED || segment.text().isEmpty()) {
        plain.append(segment.text());
        continue;
      }
      appendBetweenWords(out, plain.toString(), true);
      plain.setLength(0);
      Charset charset = segment.charset();
      WordWriter writer = charset == null || !charset.canEncode() ? words : words.in(charset);
      writer.write(out, segment.text(), WordContext.TEXT, EncodedWord.MAX_LENGTH);
    }
    appendBetweenWords(out, plain.toString(), false);
    return out.toString();
  }

  /**
   * Appends the text between two encoded segments. It stays unencoded only if it has exactly the
   * spaces that set those words off; any other whitespace would be lost or invented.
   */
  private void appendBetweenWords(TextBuilder out, String plain, boolean wordFollows) {
    String before = !out.isEmpty() ? " " : "";
    String after = wordFollows ? " " : "";
    String inner = CharClasses.trim(plain);
    if (plain.isEmpty()) {
      out.append(wordFollows ? before : "");
    } else if (before.isEmpty() && after.isEmpty()) {
      out.append(text(plain, 0));
    } else if (!inner.isEmpty() && plain.equals(before + inner + after) && !needsWords(inner)) {
      out.append(plain);
    } else {
      words.write(out.append(before), plain, WordContext.TEXT, EncodedWord.MAX_LENGTH);
      out.append(after);
    }
  }

  /** Returns a comment, with its parentheses. */
  public CharSequence comment(String text) {
    return TextBuilder.enclose("(", tokens(text, WordContext.COMMENT, EncodedWord.MAX_LENGTH), ")");
  }

  /** Returns a display name or other phrase: atoms, a quoted string, or encoded words. */
  public CharSequence phrase(String text) {
    if (!needsWords(text)) {
      return UnknownBytes.release(isAtoms(text) ? text : quote(text));
    }
    if (text.length() <= MAX_UNBROKEN && text.indexOf(UnknownBytes.KEPT_EQUALS) < 0) {
      TextBuilder out = new TextBuilder(EncodedWord.MAX_LENGTH);
      if (words.write(out, UnknownBytes.release(text), WordContext.PHRASE, EncodedWord.MAX_LENGTH)
          == 1) {
        return out.text();
      }
    }
    return tokens(text, WordContext.PHRASE, EncodedWord.MAX_LENGTH);
  }

  /** Returns text as a quoted string (RFC 5322 §3.2.4). */
  public static String quote(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  /**
   * Encodes the tokens that need it. Adjacent ones are encoded as one run, with the whitespace
   * between them, since readers drop whitespace between encoded words.
   */
  private CharSequence tokens(String text, WordContext context, int room) {
    int length = text.length();
    TextBuilder out = new TextBuilder(2 * length + 24);
    if (whole && needsWords(text)) {
      words.write(out, text, context, room);
      return out.text();
    }
    int copied = 0;
    int runStart = -1;
    int previousEnd = -1;
    int next = skipSeparators(text, 0, context);
    while (previousEnd < length) {
      int start = next;
      int end = endOfToken(text, start, context);
      next = skipSeparators(text, end, context);
      boolean last = next == length;
      // Readers trim a text and shrink the gaps in a phrase, so such whitespace is encoded.
      boolean spaced =
          (start > previousEnd + 1 && (previousEnd < 0 || context == WordContext.PHRASE))
              || (last && end < length);
      boolean encoded =
          (spaced && form != OutputForm.DISPLAY)
              || needsWords(text, start, end)
              || (context == WordContext.PHRASE && !isAtoms(text.substring(start, end)));
      if (encoded && runStart < 0) {
        runStart = previousEnd + 1;
        appendPlain(out, text.substring(copied, runStart), context);
      } else if (!encoded && runStart >= 0) {
        copied = start - 1;
        appendRun(out, text.substring(runStart, copied), context, room);
        runStart = -1;
      }
      previousEnd = last ? length : end;
    }
    if (runStart < 0) {
      appendPlain(out, text.substring(copied), context);
    } else {
      appendRun(out, text.substring(runStart), context, room);
    }
    return out.text();
  }

  private void appendRun(TextBuilder out, String run, WordContext context, int room) {
    int first = out.isEmpty() ? room : EncodedWord.MAX_LENGTH;
    words.write(out, UnknownBytes.release(run), context, first);
  }

  private static void appendPlain(TextBuilder out, String plain, WordContext context) {
    if (plain.isEmpty()) {
      return;
    }
    String text = UnknownBytes.release(plain);
    out.append(
        context == WordContext.COMMENT
            ? text.replace("\\", "\\\\").replace("(", "\\(").replace(")", "\\)")
            : text);
  }

  private boolean needsWords(String text, int start, int end) {
    if (form == OutputForm.DISPLAY) {
      return false;
    }
    int bytes = end - start;
    for (int i = start; i < end; i++) {
      char c = text.charAt(i);
      if (c == '?' && i > start && text.charAt(i - 1) == '=') {
        return true;
      } else if (c < ' ' || c > '~') {
        int codePoint = text.codePointAt(i);
        if (codePoint != UnknownBytes.KEPT_EQUALS
            && (form == OutputForm.SEVEN_BIT
                || CharClasses.isControl(c)
                || UnknownBytes.is(codePoint))) {
          return true;
        }
        i += Character.charCount(codePoint) - 1;
        bytes += 2;
      }
    }
    return bytes > MAX_UNBROKEN
        || (forced != null && forced.matcher(text).region(start, end).find());
  }

  /** Tells whether a text is atoms with single spaces between them (RFC 6532 §3.2). */
  private static boolean isAtoms(String text) {
    char previous = ' ';
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == ' ' ? previous == ' ' : c < 0x80 && !CharClasses.is(c, CharClasses.ATEXT)) {
        return false;
      }
      previous = c;
    }
    return previous != ' ';
  }

  private static int skipSeparators(String text, int at, WordContext context) {
    while (at < text.length() && separates(text.charAt(at), context)) {
      at++;
    }
    return at;
  }

  private static int endOfToken(String text, int at, WordContext context) {
    while (at < text.length() && !separates(text.charAt(at), context)) {
      at++;
    }
    return at;
  }

  private static boolean separates(char c, WordContext context) {
    return c <= ' ' && (c == ' ' || (c == '\t' && context != WordContext.PHRASE));
  }
}
