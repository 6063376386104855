package dev.mailmend.codec;

import dev.mailmend.codec.internal.charset.CharsetRecovery;
import dev.mailmend.codec.internal.charset.StrictDecoding;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Text that came without a charset label. */
public final class EightBitText {
  private EightBitText() {}

  /** Tells whether any byte is outside ASCII. */
  public static boolean isEightBit(byte[] bytes) {
    for (byte b : bytes) {
      if (b < 0) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns the likeliest charset of a text as short as a subject or a name, or empty if the bytes
   * look like text in none.
   *
   * @param hints charsets that the same sender named elsewhere; clear evidence outweighs them
   */
  public static Optional<Charset> guessCharset(byte[] bytes, List<Charset> hints) {
    return Optional.ofNullable(CharsetRecovery.likeliest(bytes, hints));
  }

  /**
   * Decodes by best fit: as UTF-8 if it is that, else in the first of the assumed charsets that the
   * bytes do not refute, else in a guessed one. Returns empty rather than lose a byte.
   */
  public static Optional<String> decode(byte[] bytes, List<Charset> assumed) {
    // Every charset would accept 7-bit bytes, but only the guess knows ISO 2022 by its escapes.
    Stream<Charset> preferred =
        isEightBit(bytes)
            ? Stream.concat(Stream.of(StandardCharsets.UTF_8), assumed.stream())
            : Stream.empty();
    return decodeWithFirst(preferred, bytes)
        .or(() -> decodeWithFirst(guessCharset(bytes, assumed).stream(), bytes));
  }

  private static Optional<String> decodeWithFirst(Stream<Charset> charsets, byte[] bytes) {
    return charsets
        .map(charset -> StrictDecoding.decode(charset, bytes))
        .filter(Objects::nonNull)
        .findFirst();
  }
}
