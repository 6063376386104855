package dev.mailmend.codec.internal.word;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.WordEncoding;
import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.charset.Utf8Sequences;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.TextBuilder;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;

/**
 * Writes a run of text as encoded words that are separated by spaces and can each be decoded alone.
 *
 * @param charsets the first that holds the run is used; UTF-8 if none does
 */
public record WordWriter(
    List<Charset> charsets, WordEncoding encoding, int maxLength, boolean lowerCaseLabels) {

  /** Writes the normal form. */
  public static final WordWriter NORMAL =
      new WordWriter(List.of(), WordEncoding.SHORTER, EncodedWord.MAX_LENGTH, false);

  private static final int DELIMITERS = "=??B??=".length();
  private static final byte[] HEX_DIGITS = CharClasses.HEX_DIGITS.getBytes(ISO_8859_1);
  private static final byte[] BASE64_DIGITS = CharClasses.BASE64_DIGITS.getBytes(ISO_8859_1);

  public WordWriter in(Charset charset) {
    return new WordWriter(List.of(charset), encoding, maxLength, lowerCaseLabels);
  }

  /**
   * Appends the words of a run.
   *
   * @param room the most that the first word should take
   * @return the number of words
   */
  public int write(TextBuilder out, String run, WordContext context, int room) {
    if (!UnknownBytes.occurIn(run)) {
      return writeText(out, run, context, room);
    }
    // ASCII after an unknown byte stays with it: it may be the second half of a character.
    int words = 0;
    int start = 0;
    while (start < run.length()) {
      boolean unknown = UnknownBytes.is(run.codePointAt(nextOutsideAscii(run, start)));
      int end = start;
      while (end < run.length()
          && (run.charAt(end) < 0x80 || UnknownBytes.is(run.codePointAt(end)) == unknown)) {
        end += Character.charCount(run.codePointAt(end));
      }
      String part = run.substring(start, end);
      out.append(start == 0 ? "" : " ");
      int first = start == 0 ? room : maxLength;
      words +=
          unknown
              ? writeBytes(out, UnknownBytes.LABEL, UnknownBytes.toBytes(part), context, first)
              : writeText(out, part, context, first);
      start = end;
    }
    return words;
  }

  private static int nextOutsideAscii(String text, int at) {
    while (text.charAt(at) < 0x80) {
      at++;
    }
    return at;
  }

  private int writeText(TextBuilder out, String text, WordContext context, int room) {
    for (int i = 0; i < charsets.size() && !charsets.get(i).equals(UTF_8); i++) {
      if (holds(charsets.get(i), text)) {
        return writeLegacy(out, text, charsets.get(i), context, room);
      }
    }
    return writeBytes(
        out, lowerCaseLabels ? "utf-8" : "UTF-8", Utf8Sequences.encode(text), context, room);
  }

  /** Checks by a round trip, since some encoders accept characters that they only approximate. */
  private static boolean holds(Charset charset, String text) {
    return text.equals(new String(text.getBytes(charset), charset));
  }

  /** Writes UTF-8, or unknown bytes, cutting only between UTF-8 sequences. */
  private int writeBytes(
      TextBuilder out, String label, byte[] bytes, WordContext context, int room) {
    int words = 0;
    int start = 0;
    do {
      int budget = budget(label, context, words == 0 ? room : maxLength);
      int end = endOfWord(bytes, start, budget, context);
      boolean wouldPad =
          encoding == WordEncoding.SHORTER && end < bytes.length && (end - start) % 3 != 0;
      appendWord(
          words++ == 0 ? out : out.append(' '),
          label,
          bytes,
          start,
          end,
          context,
          wouldPad ? WordEncoding.Q : encoding);
      start = end;
    } while (start < bytes.length);
    return words;
  }

  /**
   * Returns where the next word's bytes end. It avoids a cut that needs base64 padding, because
   * GMime drops the B words after a padded one.
   */
  private int endOfWord(byte[] bytes, int start, int budget, WordContext context) {
    int bEnd = encoding == WordEncoding.Q ? start : Math.min(start + budget / 4 * 3, bytes.length);
    int qEnd = start;
    while (encoding != WordEncoding.B
        && bEnd < bytes.length
        && qEnd < bytes.length
        && budget >= context.qLength(bytes[qEnd])) {
      budget -= context.qLength(bytes[qEnd++]);
    }
    int limit = Math.max(bEnd, qEnd);
    if (limit == bytes.length) {
      return limit;
    }
    int best = start;
    for (int end = limit; end > start; end--) {
      if (!Utf8Sequences.isContinuation(bytes[end]) && (end <= qEnd || (end - start) % 3 == 0)) {
        // Some readers show a space between the words of a name, so prefer to cut at a space.
        if (context != WordContext.PHRASE || bytes[end - 1] == ' ') {
          return end;
        }
        best = Math.max(best, end);
      }
    }
    return best > start
        ? best
        : boundaryNear(bytes, start, encoding == WordEncoding.B ? bEnd : qEnd);
  }

  /** Returns the last end of a character up to an index, but passes at least one character. */
  private static int boundaryNear(byte[] bytes, int start, int limit) {
    int end = start;
    while (end < bytes.length) {
      int next = Utf8Sequences.endOfCharacter(bytes, end);
      if (next > limit && end > start) {
        break;
      }
      end = next;
    }
    return end;
  }

  /** Encodes each word afresh, so that a charset with shifts returns to ASCII in each. */
  private int writeLegacy(
      TextBuilder out, String text, Charset charset, WordContext context, int room) {
    String name = CharsetLabels.labelOf(charset);
    String label = lowerCaseLabels ? name.toLowerCase(Locale.ROOT) : name;
    WordEncoding chosen =
        encoding == WordEncoding.SHORTER && name.startsWith("ISO-2022-JP")
            ? WordEncoding.B
            : encoding;
    int words = 0;
    int start = 0;
    do {
      int budget = budget(label, context, words == 0 ? room : maxLength);
      byte[] bytes = {};
      int end = start;
      while (end < text.length()) {
        int next = text.offsetByCodePoints(end, 1);
        byte[] longer = text.substring(start, next).getBytes(charset);
        if (end > start && payloadLength(longer, context, chosen) > budget) {
          break;
        }
        bytes = longer;
        end = next;
      }
      appendWord(
          words++ == 0 ? out : out.append(' '), label, bytes, 0, bytes.length, context, chosen);
      start = end;
    } while (start < text.length());
    return words;
  }

  /**
   * Returns the room for a word's payload. If the current line might not hold even one character
   * (12 characters in Q), the word is sized for a new line.
   */
  private int budget(String label, WordContext context, int room) {
    int full = Math.min(maxLength, context.maxWordLength) - label.length() - DELIMITERS;
    int here = room - label.length() - DELIMITERS;
    return Math.max(0, here < 12 ? full : Math.min(here, full));
  }

  private static int payloadLength(byte[] bytes, WordContext context, WordEncoding encoding) {
    int b = bLength(bytes.length);
    int q = qLength(bytes, 0, bytes.length, context);
    return encoding == WordEncoding.B ? b : encoding == WordEncoding.Q ? q : Math.min(b, q);
  }

  private static void appendWord(
      TextBuilder out,
      String label,
      byte[] bytes,
      int from,
      int to,
      WordContext context,
      WordEncoding encoding) {
    int qLength =
        encoding == WordEncoding.B ? Integer.MAX_VALUE : qLength(bytes, from, to, context);
    boolean q = encoding == WordEncoding.Q || qLength <= bLength(to - from);
    byte[] word = new byte[DELIMITERS + label.length() + (q ? qLength : bLength(to - from))];
    int at = 0;
    word[at++] = '=';
    word[at++] = '?';
    for (int i = 0; i < label.length(); i++) {
      word[at++] = (byte) label.charAt(i);
    }
    word[at++] = '?';
    word[at++] = (byte) (q ? 'Q' : 'B');
    word[at++] = '?';
    at = q ? putQ(word, at, bytes, from, to, context) : putB(word, at, bytes, from, to);
    word[at++] = '?';
    word[at] = '=';
    out.append(new String(word, ISO_8859_1));
  }

  private static int putQ(
      byte[] word, int at, byte[] bytes, int from, int to, WordContext context) {
    for (int i = from; i < to; i++) {
      byte b = bytes[i];
      if (context.qLength(b) == 1) {
        word[at++] = b == ' ' ? (byte) '_' : b;
      } else {
        word[at++] = '=';
        word[at++] = HEX_DIGITS[(b >> 4) & 0xF];
        word[at++] = HEX_DIGITS[b & 0xF];
      }
    }
    return at;
  }

  /** The JDK's encoder takes only whole arrays, which would cost two copies for each word. */
  private static int putB(byte[] word, int at, byte[] bytes, int from, int to) {
    for (int i = from; i < to; i += 3) {
      int bits =
          (bytes[i] & 0xFF) << 16
              | (i + 1 < to ? (bytes[i + 1] & 0xFF) << 8 : 0)
              | (i + 2 < to ? bytes[i + 2] & 0xFF : 0);
      word[at++] = BASE64_DIGITS[bits >> 18];
      word[at++] = BASE64_DIGITS[(bits >> 12) & 0x3F];
      word[at++] = i + 1 < to ? BASE64_DIGITS[(bits >> 6) & 0x3F] : (byte) '=';
      word[at++] = i + 2 < to ? BASE64_DIGITS[bits & 0x3F] : (byte) '=';
    }
    return at;
  }

  private static int bLength(int bytes) {
    return (bytes + 2) / 3 * 4;
  }

  private static int qLength(byte[] bytes, int from, int to, WordContext context) {
    int length = 0;
    for (int i = from; i < to; i++) {
      length += context.qLength(bytes[i]);
    }
    return length;
  }
}
