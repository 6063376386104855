package dev.mailmend.codec;

import dev.mailmend.codec.internal.charset.StrictDecoding;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.text.Normalizer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes text in one charset, and never loses a character silently. Immutable.
 *
 * <pre>{@code
 * Charset jis = CharsetLabels.resolve("iso-2022-jp").orElseThrow();
 * Charset shiftJis = CharsetLabels.resolve("shift_jis").orElseThrow();
 * byte[] mail = Transcoder.to(jis).wideningKana().substituting('〓').transcode(file, shiftJis);
 * }</pre>
 */
public final class Transcoder {
  /** The Japanese charsets all have these signs, but JIS and Windows map them to Unicode apart. */
  private static final String JIS_SIGNS = "〜‖−¢£¬—";

  private static final String WINDOWS_SIGNS = "～∥－￠￡￢―";

  private static final Pattern HALF_WIDTH_KANA = Pattern.compile("[\\uFF61-\\uFF9F]++");

  private final Charset target;
  private final @Nullable String substitute;
  private final boolean widensKana;

  private Transcoder(Charset target, @Nullable String substitute, boolean widensKana) {
    this.target = target;
    this.substitute = substitute;
    this.widensKana = widensKana;
  }

  /**
   * Returns a transcoder that fails on a character that {@code target} lacks.
   *
   * @throws IllegalArgumentException if the charset can only be read
   */
  public static Transcoder to(Charset target) {
    if (!target.canEncode()) {
      throw new IllegalArgumentException(target + " can be read but not written");
    }
    return new Transcoder(target, null, false);
  }

  /**
   * Returns a transcoder that writes {@code substitute} for each character that the target lacks.
   *
   * @throws IllegalArgumentException if the target lacks the substitute too
   */
  public Transcoder substituting(char substitute) {
    if (!target.newEncoder().canEncode(substitute)) {
      throw lacks(substitute);
    }
    return new Transcoder(target, String.valueOf(substitute), widensKana);
  }

  /** Returns a transcoder that makes half-width kana full-width, as RFC 1468 asks of mail. */
  public Transcoder wideningKana() {
    return new Transcoder(target, substitute, true);
  }

  /**
   * Converts bytes from another charset.
   *
   * @throws IllegalArgumentException if they are not text in {@code source}, or as {@link #encode}
   */
  public byte[] transcode(byte[] bytes, Charset source) {
    String text = StrictDecoding.decode(source, bytes);
    if (text == null) {
      throw new IllegalArgumentException("the bytes are not text in " + source);
    }
    return encode(text);
  }

  /**
   * Encodes text.
   *
   * @throws IllegalArgumentException if the target lacks a character and there is no substitute
   */
  public byte[] encode(String text) {
    CharsetEncoder encoder = target.newEncoder();
    StringBuilder writable = new StringBuilder();
    (widensKana ? widen(text) : text).codePoints().forEach(c -> writable.append(fit(c, encoder)));
    return writable.toString().getBytes(target);
  }

  private String fit(int codePoint, CharsetEncoder encoder) {
    String character = Character.toString(codePoint);
    int sign = Math.max(JIS_SIGNS.indexOf(codePoint), WINDOWS_SIGNS.indexOf(codePoint));
    if (sign >= 0 && isJapanese(encoder)) {
      char jis = JIS_SIGNS.charAt(sign);
      return String.valueOf(encoder.canEncode(jis) ? jis : WINDOWS_SIGNS.charAt(sign));
    }
    if (encoder.canEncode(character)) {
      return character;
    }
    if (substitute == null) {
      throw lacks(codePoint);
    }
    return substitute;
  }

  private static boolean isJapanese(CharsetEncoder encoder) {
    return encoder.canEncode('ｱ') && !encoder.canEncode('가');
  }

  private IllegalArgumentException lacks(int codePoint) {
    return new IllegalArgumentException(String.format("%s has no U+%04X", target, codePoint));
  }

  /**
   * Widens half-width kana. NFKC leaves a lone voicing mark in its combining form, which JIS lacks,
   * so it is replaced by the spacing form.
   */
  private static String widen(String text) {
    return HALF_WIDTH_KANA
        .matcher(text)
        .replaceAll(
            kana ->
                Normalizer.normalize(kana.group(), Normalizer.Form.NFKC)
                    .replace('\u3099', '゛')
                    .replace('\u309A', '゜'));
  }
}
