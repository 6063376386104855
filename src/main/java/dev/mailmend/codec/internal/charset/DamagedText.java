package dev.mailmend.codec.internal.charset;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.EightBitText;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads text that is right but for a few bytes, which become {@link UnknownBytes}. Any other
 * charset would garble all of it.
 */
public final class DamagedText {
  /** How far sound characters must outweigh stray bytes. */
  static final int TRAIL_BYTES_PER_STRAY = 3;

  private static final int MAX_CUT_CHARACTER = 3;

  private static final int PIECE = 8 << 10;

  private int firstStray;
  private int strays;

  /** The number of bytes that follow a lead byte in the well-formed characters. */
  private int trailBytes;

  private char previous;

  private DamagedText() {}

  /** Weighs the damage and drops the text, since most readings are turned down. */
  private static DamagedText weigh(byte[] bytes, Charset charset) {
    DamagedText damage = new DamagedText();
    damage.scan(bytes, charset, null);
    return damage;
  }

  private void scan(byte[] bytes, Charset charset, @Nullable StringBuilder text) {
    CharsetDecoder decoder = charset.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(Math.min(2 * bytes.length, PIECE));
    firstStray = bytes.length;
    trailBytes = bytes.length;
    CoderResult result;
    do {
      result = decoder.decode(in, out.clear(), true);
      for (int i = 0; i < out.position(); i++) {
        take(out.get(i), text);
      }
      if (result.isError()) {
        firstStray = Math.min(firstStray, in.position());
        strays++;
        take(UnknownBytes.escape(in.get()), text);
      }
    } while (result.isError() || (result.isOverflow() && out.position() > 0));
  }

  private void take(char c, @Nullable StringBuilder text) {
    trailBytes -= Character.isSurrogatePair(previous, c) ? 0 : 1;
    previous = c;
    if (text != null) {
      text.append(c);
    }
  }

  private static DecodedText read(byte[] bytes, Charset charset) {
    StringBuilder text = new StringBuilder(bytes.length);
    new DamagedText().scan(bytes, charset, text);
    return new DecodedText(text.toString(), charset);
  }

  /**
   * Returns UTF-8 text with a few stray bytes, or null. Sound characters must far outweigh them,
   * since about one in five of a double-byte charset is well-formed UTF-8 by chance.
   */
  public static @Nullable DecodedText inUtf8(byte[] bytes) {
    return anywhere(bytes, UTF_8);
  }

  /** Returns text that is known to be UTF-8, however much of it is damaged. */
  static DecodedText asUtf8(byte[] bytes) {
    return DecodedText.of(Utf8Sequences.keepingStrays(bytes, 0, bytes.length));
  }

  /** Returns the text if its sound multi-byte characters far outweigh the stray bytes. */
  static @Nullable DecodedText anywhere(byte[] bytes, Charset charset) {
    DamagedText damage = weigh(bytes, charset);
    return damage.strays > 0 && damage.trailBytes >= TRAIL_BYTES_PER_STRAY * damage.strays
        ? read(bytes, charset)
        : null;
  }

  /** Returns multi-byte text whose last character was cut short. */
  static @Nullable DecodedText atEnd(byte[] bytes, Charset charset) {
    DamagedText damage = weigh(bytes, charset);
    boolean cut = damage.strays > 0 && damage.firstStray >= bytes.length - MAX_CUT_CHARACTER;
    return cut && damage.trailBytes >= (charset.equals(UTF_8) ? 1 : 3)
        ? read(bytes, charset)
        : null;
  }

  /** Tells whether bytes are ASCII, and then the start of one UTF-8 character. */
  public static boolean endsInCutCharacter(byte[] bytes) {
    int cut = bytes.length == 0 ? 0 : Utf8Sequences.startOfCut(bytes, 0, bytes.length);
    return cut < bytes.length && !EightBitText.isEightBit(Arrays.copyOf(bytes, cut));
  }

  /** Tells whether bytes could be the remains of one character, and the ASCII after it. */
  public static boolean isCutCharacter(byte[] bytes) {
    int outsideAscii = 0;
    for (byte b : bytes) {
      outsideAscii += b < 0 ? 1 : 0;
    }
    return outsideAscii > 0
        && outsideAscii <= MAX_CUT_CHARACTER
        && bytes[0] < 0
        && !Utf8Sequences.isMultiByte(bytes);
  }
}
