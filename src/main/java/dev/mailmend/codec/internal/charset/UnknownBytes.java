package dev.mailmend.codec.internal.charset;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.internal.syntax.CharClasses;
import java.io.ByteArrayOutputStream;

/**
 * Carries bytes of no known charset through a String, each as the lone surrogate U+DC00 plus the
 * byte, so that one grammar serves decoded and undecodable text and no byte is lost.
 */
public final class UnknownBytes {
  /** RFC 1428. */
  public static final String LABEL = "unknown-8bit";

  private static final int BASE = 0xDC00;

  /**
   * Marks an equals sign of a broken encoded word, so that the writer copies the word. Any other
   * {@code =?} in text would be encoded.
   */
  public static final char KEPT_EQUALS = BASE + '=';

  private UnknownBytes() {}

  static char escape(byte b) {
    return b == '=' ? '=' : (char) (BASE + (b & 0xFF));
  }

  /** Tells whether a code point stands for an unknown byte. */
  public static boolean is(int codePoint) {
    return (codePoint & ~0xFF) == BASE && codePoint != KEPT_EQUALS;
  }

  /**
   * Tells whether text holds an unknown byte.
   *
   * @throws IllegalArgumentException for any other half of a surrogate pair, which nothing encodes
   */
  public static boolean occurIn(String text) {
    boolean found = false;
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        int codePoint = text.codePointAt(i);
        if (codePoint > Character.MAX_VALUE) {
          i++;
        } else if ((codePoint & ~0xFF) != BASE) {
          throw new IllegalArgumentException("cannot encode half a surrogate pair");
        }
        found |= is(codePoint);
      }
    }
    return found;
  }

  /** Carries bytes into a String undecoded. Only ASCII outside ISO-2022 shifts stays itself. */
  public static String escapeAll(byte[] bytes) {
    StringBuilder text = new StringBuilder(bytes.length);
    boolean shifted = false;
    for (int i = 0; i < bytes.length; i++) {
      byte b = bytes[i];
      shifted |= CharsetReader.isShift(bytes, i);
      text.append(
          b < 0 || (shifted && b != '\r' && b != '\n' && !startsLine(bytes, i))
              ? escape(b)
              : (char) b);
      shifted &= !(i >= 2 && bytes[i - 2] == CharsetReader.ESC && bytes[i - 1] == '(' && b != 'I');
    }
    return text.toString();
  }

  /** Returns text as UTF-8, with each unknown byte as itself. */
  public static byte[] toBytes(String text) {
    ByteArrayOutputStream bytes = null;
    int copied = 0;
    for (int i = 0; i < text.length(); i++) {
      if ((text.charAt(i) & ~0xFF) == BASE && isLone(text, i)) {
        bytes = bytes == null ? new ByteArrayOutputStream() : bytes;
        bytes.writeBytes(text.substring(copied, i).getBytes(UTF_8));
        bytes.write(text.charAt(i));
        copied = i + 1;
      }
    }
    if (bytes == null) {
      return Utf8Sequences.encode(text);
    }
    bytes.writeBytes(text.substring(copied).getBytes(UTF_8));
    return bytes.toByteArray();
  }

  /** Returns {@link #toBytes} with one character for each byte. */
  public static String toRaw(String text) {
    return CharClasses.isAscii(text) ? text : new String(toBytes(text), ISO_8859_1);
  }

  /** Turns each {@link #KEPT_EQUALS} back into an equals sign. */
  public static String release(String text) {
    if (text.indexOf(KEPT_EQUALS) < 0) {
      return text;
    }
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      if (chars[i] == KEPT_EQUALS && isLone(text, i)) {
        chars[i] = '=';
      }
    }
    return new String(chars);
  }

  private static boolean startsLine(byte[] bytes, int at) {
    return at > 0 && bytes[at - 1] == '\n';
  }

  private static boolean isLone(String text, int at) {
    return at == 0 || !Character.isHighSurrogate(text.charAt(at - 1));
  }
}
