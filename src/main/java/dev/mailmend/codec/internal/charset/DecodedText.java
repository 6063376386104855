package dev.mailmend.codec.internal.charset;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.internal.syntax.LongText;
import dev.mailmend.codec.internal.syntax.TextBuilder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.Charset;
import java.util.Iterator;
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
    return charset == null || !isLegacy(piece)
        ? UnknownBytes.toBytes(piece)
        : piece.getBytes(charset);
  }

  /** Does as {@link #bytesOf} for a text of any length, and gives one character for each byte. */
  public CharSequence rawOf(CharSequence piece) {
    if (piece.length() < TextBuilder.LONG) {
      return new String(bytesOf(piece.toString()), ISO_8859_1);
    } else if (charset == null || !LongText.pieces(piece).allMatch(this::isLegacy)) {
      return LongText.map(piece, UnknownBytes::toRaw);
    }
    TextBuilder raw = new TextBuilder(piece.length());
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    // One encoder takes all pieces, since a charset with shifts carries its state across them.
    try (Writer encoder = new OutputStreamWriter(bytes, charset)) {
      for (Iterator<String> rest = LongText.pieces(piece).iterator(); rest.hasNext(); ) {
        encoder.write(rest.next());
        raw.append(bytes.toString(ISO_8859_1));
        bytes.reset();
      }
    } catch (IOException e) {
      throw new UncheckedIOException("an array cannot fail to be written", e);
    }
    return raw.append(bytes.toString(ISO_8859_1)).text();
  }

  private boolean isLegacy(String piece) {
    return charset != null
        && !charset.equals(UTF_8)
        && charset.canEncode()
        && charset.newEncoder().canEncode(piece);
  }

  /** Tells whether the bytes were well-formed UTF-8, which ASCII is too. */
  public boolean isUtf8() {
    return UTF_8.equals(charset) && !UnknownBytes.occurIn(text);
  }
}
