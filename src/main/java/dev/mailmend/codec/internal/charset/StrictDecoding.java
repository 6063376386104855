package dev.mailmend.codec.internal.charset;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Decoding that never invents a character. */
public final class StrictDecoding {
  /**
   * A longer text is decoded in pieces, which takes half the memory and stops at the first error.
   */
  private static final int PIECE = 64 << 10;

  private StrictDecoding() {}

  public static @Nullable String decode(Charset charset, byte[] bytes) {
    return decode(charset, bytes, 0, bytes.length);
  }

  /**
   * Returns the text of {@code bytes[from, to)}, or null if they refute the charset: they are
   * malformed, unassigned or cut short, or they are C1 controls in a part of ISO 8859, which shows
   * that a Windows code page was meant.
   */
  public static @Nullable String decode(Charset charset, byte[] bytes, int from, int to) {
    if (charset.equals(UTF_8) && to - from < PIECE) {
      // The String constructor is fast, but a U+FFFD from it may be an error or may have been sent.
      String text = new String(bytes, from, to - from, UTF_8);
      if (text.indexOf('\uFFFD') < 0) {
        return text;
      }
    }
    CharsetDecoder decoder = charset.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes, from, to - from);
    CharBuffer out =
        CharBuffer.allocate(
            (int) Math.ceil(Math.min(to - from, PIECE) * (double) decoder.maxCharsPerByte()));
    // decode(ByteBuffer) would report errors by an exception, which costs more than the decoding.
    CoderResult result = decoder.decode(in, out, true);
    StringJoiner pieces = null;
    while (result.isOverflow() && out.position() > 0) {
      pieces = (pieces == null ? new StringJoiner("") : pieces).add(out.flip().toString());
      result = decoder.decode(in, out.clear(), true);
    }
    if (!result.isUnderflow() || decoder.flush(out).isError()) {
      return null;
    }
    String last = new String(out.array(), 0, out.position());
    String text = pieces == null ? last : pieces.add(last).toString();
    return charset.name().startsWith("ISO-8859-") && hasC1Control(text) ? null : text;
  }

  private static boolean hasC1Control(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80 && text.charAt(i) < 0xA0) {
        return true;
      }
    }
    return false;
  }
}
