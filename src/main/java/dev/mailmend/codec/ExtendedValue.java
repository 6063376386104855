package dev.mailmend.codec;

import dev.mailmend.codec.internal.charset.DecodedText;
import dev.mailmend.codec.internal.charset.StrictDecoding;
import dev.mailmend.codec.internal.parameter.PercentEscapes;
import dev.mailmend.codec.internal.syntax.CharClasses;
import java.nio.charset.Charset;
import java.util.Optional;

/**
 * A parameter value with its charset and language (RFC 2231 §4), such as {@code
 * us-ascii'en'This%20is%20fun}.
 *
 * @param charset the label, as it is written
 * @param language a language tag, or empty
 */
public record ExtendedValue(String charset, String language, String text) {
  /** Parses a value; empty if it has no two apostrophes, or is no text in a known charset. */
  public static Optional<ExtendedValue> parse(String value) {
    String[] parts = value.split("'", 3);
    if (parts.length < 3) {
      return Optional.empty();
    }
    byte[] bytes = PercentEscapes.decode(parts[2], DecodedText.of(value));
    return CharsetLabels.resolve(parts[0].isEmpty() ? "utf-8" : parts[0])
        .map(charset -> StrictDecoding.decode(charset, bytes))
        .map(text -> new ExtendedValue(parts[0], parts[1], text));
  }

  /**
   * Returns the value as it stands after {@code name*=}.
   *
   * @throws IllegalArgumentException if the charset is unknown or does not hold the text
   */
  public String format() {
    Charset target = Charset.forName(charset.isEmpty() ? "utf-8" : charset);
    if (!target.canEncode() || !target.newEncoder().canEncode(text)) {
      throw new IllegalArgumentException(target + " does not hold the text");
    }
    if (!CharClasses.all(language, CharClasses.ATTRIBUTE)) {
      throw new IllegalArgumentException("the language is no language tag");
    }
    byte[] bytes = text.getBytes(target);
    StringBuilder out = new StringBuilder(charset + "'" + language + "'");
    PercentEscapes.encode(out, bytes, 0, bytes.length);
    return out.toString();
  }
}
