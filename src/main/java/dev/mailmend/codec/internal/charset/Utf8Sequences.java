package dev.mailmend.codec.internal.charset;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.internal.syntax.TextBuilder;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;

/** Recognises UTF-8 by its structure (RFC 3629 §4). */
public final class Utf8Sequences {
  private Utf8Sequences() {}

  /** Returns text as UTF-8. For a long one, {@code getBytes} would first take thrice its length. */
  public static byte[] encode(String text) {
    if (text.length() < TextBuilder.LONG) {
      return text.getBytes(UTF_8);
    }
    ByteBuffer bytes =
        ByteBuffer.allocate(
            text.codePoints().map(c -> c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4).sum());
    return UTF_8.newEncoder().encode(CharBuffer.wrap(text), bytes, true).isError()
        ? text.getBytes(UTF_8)
        : bytes.array();
  }

  public static boolean isContinuation(byte b) {
    return (b & 0xC0) == 0x80;
  }

  /** Returns the end of the sequence at an index, or of the byte if none starts there. */
  public static int endOfCharacter(byte[] bytes, int at) {
    return at + Math.max(1, sequenceLength(bytes, at));
  }

  /** Tells whether bytes are well-formed UTF-8 and more than ASCII. */
  static boolean isMultiByte(byte[] bytes) {
    boolean found = false;
    int at = 0;
    while (at < bytes.length) {
      int length = sequenceLength(bytes, at);
      if (length == 0) {
        return false;
      }
      found |= length > 1;
      at += length;
    }
    return found;
  }

  /** Returns where a character begins that {@code to} cuts short, or {@code to} if none does. */
  static int startOfCut(byte[] bytes, int from, int to) {
    int start = to - 1;
    while (start > from && start > to - 3 && isContinuation(bytes[start])) {
      start--;
    }
    // Half of a surrogate pair is a character that was cut too, in UTF-16. The others are short.
    boolean half =
        start == to - 3 && (bytes[start + 1] & 0xFC) == 0xA0 && isSurrogate(bytes, start);
    return half || lengthAfter(bytes[start] & 0xFF) > to - start ? start : to;
  }

  /** Decodes what is well-formed, and carries each other byte as one of {@link UnknownBytes}. */
  static String keepingStrays(byte[] bytes, int from, int to) {
    StringBuilder text = new StringBuilder(to - from);
    int sound = from;
    for (int at = from; at < to; at = endOfCharacter(bytes, at)) {
      if (sequenceLength(bytes, at) == 0) {
        text.append(new String(bytes, sound, at - sound, UTF_8))
            .append(UnknownBytes.escape(bytes[at]));
        sound = at + 1;
      }
    }
    return text.append(new String(bytes, sound, to - sound, UTF_8)).toString();
  }

  /**
   * Returns the bytes with each pair of encoded surrogates (CESU-8) written as one character, or
   * the same array if they have none.
   */
  static byte[] joinSurrogates(byte[] bytes) {
    ByteArrayOutputStream joined = new ByteArrayOutputStream(0);
    int copied = 0;
    for (int at = 0; at + 6 <= bytes.length; at++) {
      char high = surrogateAt(bytes, at);
      if (Character.isHighSurrogate(high) && Character.isLowSurrogate(surrogateAt(bytes, at + 3))) {
        joined.write(bytes, copied, at - copied);
        joined.writeBytes(
            new String(new char[] {high, surrogateAt(bytes, at + 3)}).getBytes(UTF_8));
        copied = at + 6;
      }
    }
    if (copied == 0) {
      return bytes;
    }
    joined.write(bytes, copied, bytes.length - copied);
    return joined.toByteArray();
  }

  /** Tells whether half of a surrogate pair is encoded at an index, as if it were a character. */
  private static boolean isSurrogate(byte[] bytes, int at) {
    return at + 3 <= bytes.length && Character.isSurrogate(surrogateAt(bytes, at));
  }

  private static char surrogateAt(byte[] bytes, int at) {
    return bytes[at] == (byte) 0xED
            && isContinuation(bytes[at + 1])
            && isContinuation(bytes[at + 2])
        ? (char) (0xD000 | (bytes[at + 1] & 0x3F) << 6 | (bytes[at + 2] & 0x3F))
        : 0;
  }

  private static int lengthAfter(int lead) {
    return lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  }

  /** Returns the length of the well-formed sequence at an index, or 0. */
  private static int sequenceLength(byte[] bytes, int at) {
    int lead = bytes[at] & 0xFF;
    if (lead < 0x80) {
      return 1;
    }
    int length = lengthAfter(lead);
    if (length == 0 || at + length > bytes.length) {
      return 0;
    }
    for (int i = 1; i < length; i++) {
      if (!isContinuation(bytes[at + i])) {
        return 0;
      }
    }
    int second = bytes[at + 1] & 0xFF;
    int lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    int highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    return second >= lowest && second <= highest ? length : 0;
  }
}
