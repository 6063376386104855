package dev.mailmend.codec.internal.parameter;

import dev.mailmend.codec.internal.charset.DecodedText;
import dev.mailmend.codec.internal.syntax.CharClasses;
import java.io.ByteArrayOutputStream;

/** The percent escapes of RFC 2231 §4. */
public final class PercentEscapes {
  private PercentEscapes() {}

  public static void encode(StringBuilder out, byte[] bytes, int from, int to) {
    for (int i = from; i < to; i++) {
      byte b = bytes[i];
      if (CharClasses.is(b, CharClasses.ATTRIBUTE)) {
        out.append((char) b);
      } else {
        out.append('%').append(CharClasses.HEX_DIGITS.charAt((b >> 4) & 0xF));
        out.append(CharClasses.HEX_DIGITS.charAt(b & 0xF));
      }
    }
  }

  /** Returns the number of characters that a byte takes. */
  static int length(byte b) {
    return CharClasses.is(b, CharClasses.ATTRIBUTE) ? 1 : 3;
  }

  /** Tells whether text holds only characters that need no escape, and whole escapes. */
  static boolean isWellFormed(String text) {
    int at = CharClasses.skip(text, 0, CharClasses.ATTRIBUTE);
    while (text.startsWith("%", at) && CharClasses.hexPair(text, at + 1, text.length()) >= 0) {
      at = CharClasses.skip(text, at + 3, CharClasses.ATTRIBUTE);
    }
    return at == text.length();
  }

  /** Undoes the escapes. All other text becomes the bytes that it had in the field. */
  public static byte[] decode(String text, DecodedText field) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int copied = 0;
    for (int at = text.indexOf('%'); at >= 0; at = text.indexOf('%', at + 1)) {
      int value = CharClasses.hexPair(text, at + 1, text.length());
      if (value >= 0) {
        if (at > copied) {
          out.writeBytes(field.bytesOf(text.substring(copied, at)));
        }
        out.write(value);
        copied = at + 3;
      }
    }
    out.writeBytes(field.bytesOf(text.substring(copied)));
    return out.toByteArray();
  }
}
