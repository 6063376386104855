package dev.mailmend.codec.internal.syntax;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** The character classes of RFC 5322, 2045, 2047 and 2231, as bits in one table. */
public final class CharClasses {
  /** RFC 5322 §3.2.3. */
  public static final int ATEXT = 1;

  public static final int DOT_ATEXT = 1 << 1;

  /** RFC 2045 §5.1. */
  public static final int TOKEN = 1 << 2;

  /** RFC 2231 §7: needs no percent escape. */
  public static final int ATTRIBUTE = 1 << 3;

  /** Space, tab, and the line breaks of a fold. */
  public static final int FOLDING_SPACE = 1 << 4;

  /** RFC 2047 §5(1): may stand in a Q word in text. */
  public static final int Q_TEXT = 1 << 5;

  /** RFC 2047 §5(2): may stand in a Q word in a comment. */
  public static final int Q_COMMENT = 1 << 6;

  /** RFC 2047 §5(3): may stand in a Q word in a phrase. */
  public static final int Q_PHRASE = 1 << 7;

  /** Printable ASCII. */
  public static final int VISIBLE = 1 << 8;

  /** May stand in a B word that a line wrap has cut, or that is URL-safe (RFC 4648 §5). */
  public static final int BASE64 = 1 << 9;

  /** May stand in the charset label of a word. */
  public static final int LABEL = 1 << 10;

  /** Printable ASCII, a space or a tab. */
  public static final int PRINTABLE = 1 << 11;

  /** {@link #PRINTABLE} without the question mark, so such text can hold no encoded word. */
  public static final int PROSE = 1 << 12;

  public static final String HEX_DIGITS = "0123456789ABCDEF";
  public static final String BASE64_DIGITS =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

  private static final long ONES = 0x0101010101010101L;
  private static final short[] CLASSES = new short[256];

  static {
    allBut("", VISIBLE | PRINTABLE);
    allBut("()<>[]:;@\\,.\"", ATEXT);
    allBut("()<>[]:;@\\,\"", DOT_ATEXT);
    allBut("()<>@,;:\\\"/[]?=", TOKEN);
    allBut("()<>@,;:\\\"/[]?=*'%", ATTRIBUTE);
    allBut("?", Q_TEXT | PROSE);
    allBut("?()\\\"", Q_COMMENT);
    allBut("?()\\\"#$%&',.:;<>@[]^`{|}~", Q_PHRASE);
    allBut("?()\\\"#$%&',.:;<>@[]^`{|}~!*", BASE64);
    allBut("()<>@,;\\\"/[]?=", LABEL);
    CLASSES['\r'] = CLASSES['\n'] = FOLDING_SPACE | BASE64 | LABEL;
    CLASSES[' '] = CLASSES['\t'] = FOLDING_SPACE | BASE64 | LABEL | PRINTABLE | PROSE;
  }

  private CharClasses() {}

  private static void allBut(String excluded, int charClass) {
    for (char c = '!'; c <= '~'; c++) {
      if (excluded.indexOf(c) < 0) {
        CLASSES[c] = (short) (CLASSES[c] | charClass);
      }
    }
  }

  /** Tells whether a character or byte is in any of the given classes. */
  public static boolean is(int c, int classes) {
    return (classesOf(c) & classes) != 0;
  }

  public static int classesOf(int c) {
    return (c & ~0xFF) == 0 ? CLASSES[c] : 0;
  }

  /** Returns the first index whose character is not {@link #PROSE}, eight characters a step. */
  public static int skipProse(String text) {
    if (text.length() < Long.BYTES) {
      return skip(text, 0, PROSE);
    }
    // What Latin-1 lacks becomes a question mark, so the search ends there too.
    byte[] bytes = text.getBytes(ISO_8859_1);
    int last = bytes.length - Long.BYTES;
    int at = 0;
    while (at < last && suspects(EightBytes.at(bytes, at)) == 0) {
      at += Long.BYTES;
    }
    boolean whole = last >= 0 && at >= last && suspects(EightBytes.at(bytes, last)) == 0;
    return whole ? text.length() : skip(text, at, PROSE);
  }

  /** A class of its own, so that only a command that encodes pays for making the handle. */
  private static final class EightBytes {
    private static final VarHandle LONGS =
        MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    static long at(byte[] bytes, int index) {
      return (long) LONGS.get(bytes, index);
    }
  }

  /** Sets the top bit of the lowest byte that is a question mark or not printable, if any is. */
  public static long suspects(long eight) {
    long questionMarks = (eight ^ (ONES * '?')) - ONES;
    return (eight | (eight + ONES) | (eight - ONES * ' ') | questionMarks) & (ONES << 7);
  }

  /** Tells whether a character is a control other than a tab, or separates lines in Unicode. */
  public static boolean isControl(int c) {
    return (c < ' ' && c != '\t') || (c >= 0x7F && c < 0xA0) || c == 0x2028 || c == 0x2029;
  }

  public static boolean all(String text, int classes) {
    return skip(text, 0, classes) == text.length();
  }

  /** Returns the first index from {@code at} on whose character is in none of the classes. */
  public static int skip(String text, int at, int classes) {
    return skip(text, at, text.length(), classes);
  }

  /** Like {@link #skip(String, int, int)}, but stops at {@code end}. */
  public static int skip(String text, int at, int end, int classes) {
    while (at < end && is(text.charAt(at), classes)) {
      at++;
    }
    return at;
  }

  public static boolean isSpace(int c) {
    return c <= ' ' && is(c, FOLDING_SPACE);
  }

  public static boolean isAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0x7F) {
        return false;
      }
    }
    return true;
  }

  public static String trim(String text) {
    int start = skipSpace(text, 0);
    return text.substring(start, Math.max(start, trimmedLength(text)));
  }

  public static String trimEnd(String text) {
    return text.substring(0, trimmedLength(text));
  }

  /** Returns the length of a text without the folding whitespace at its end. */
  public static int trimmedLength(CharSequence text) {
    int end = text.length();
    while (end > 0 && isSpace(text.charAt(end - 1))) {
      end--;
    }
    return end;
  }

  /** Returns the byte that two hexadecimal digits at an index spell, or a negative number. */
  public static int hexPair(String text, int at, int end) {
    return at + 1 < end ? hex(text.charAt(at)) << 4 | hex(text.charAt(at + 1)) : -1;
  }

  private static int hex(char c) {
    int letter = (c | 0x20) - 'a';
    return c >= '0' && c <= '9' ? c - '0' : letter >= 0 && letter < 6 ? letter + 10 : -1;
  }

  /** Returns the first index from {@code at} on that is not folding whitespace. */
  public static int skipSpace(String text, int at) {
    return skip(text, at, FOLDING_SPACE);
  }
}
