package dev.mailmend.codec.internal.charset;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * Text, and the charset that it was read in.
 *
 * @param charset null if none is known, and the text holds {@link UnknownBytes}
 */
public record DecodedText(String text, @Nullable Charset charset) {

  public static DecodedText of(String text) {
    return new DecodedText(text, UTF_8);
  }

  /** Returns the text of bytes, or null if they refute the charset. */
  static @Nullable DecodedText read(Charset charset, byte[] bytes) {
    String text = StrictDecoding.decode(charset, bytes);
    return text == null ? null : new DecodedText(text, charset);
  }

  /** Returns the bytes that a piece of this text had. One that the charset lacks was UTF-8. */
  public byte[] bytesOf(String piece) {
    return charset == null
            || charset.equals(UTF_8)
            || !charset.canEncode()
            || !charset.newEncoder().canEncode(piece)
        ? UnknownBytes.toBytes(piece)
        : piece.getBytes(charset);
  }

  /** Tells whether the bytes were well-formed UTF-8, which ASCII is too. */
  public boolean isUtf8() {
    return UTF_8.equals(charset) && !UnknownBytes.occurIn(text);
  }
}
