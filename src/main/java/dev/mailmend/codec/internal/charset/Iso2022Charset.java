package dev.mailmend.codec.internal.charset;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;

/**
 * ISO-2022-JP (RFC 1468, 1554 and 2237), ISO-2022-KR (RFC 1557) and ISO-2022-CN (RFC 1922). They
 * differ only in what Shift Out selects before an escape sequence has said so. The three ways in
 * which Windows writes half-width kana are all read.
 */
public final class Iso2022Charset extends MailCharset {
  public static final Charset JAPANESE =
      new Iso2022Charset("ISO-2022-JP", "x-windows-50221", GraphicSet.KATAKANA);
  public static final Charset KOREAN =
      new Iso2022Charset("ISO-2022-KR", "ISO-2022-KR", GraphicSet.KS_X_1001);
  public static final Charset CHINESE =
      new Iso2022Charset("ISO-2022-CN", "x-ISO-2022-CN-GB", GraphicSet.GB_2312);

  private static final byte SHIFT_OUT = 0x0E;
  private static final byte SHIFT_IN = 0x0F;

  private final GraphicSet initialG1;

  private Iso2022Charset(String name, String encodesAs, GraphicSet initialG1) {
    super(name, encodesAs);
    this.initialG1 = initialG1;
  }

  /** Returns the one of the three whose escape sequences some bytes hold. */
  static Charset namedBy(byte[] bytes) {
    String text = new String(bytes, StandardCharsets.ISO_8859_1);
    return text.contains("\u001B$)C") ? KOREAN : text.contains("\u001B$)") ? CHINESE : JAPANESE;
  }

  @Override
  public CharsetDecoder newDecoder() {
    return new Decoder();
  }

  private final class Decoder extends StepDecoder {
    private final GraphicSet[] sets = new GraphicSet[3];
    private boolean shiftedOut;
    private boolean sawEscape;

    Decoder() {
      super(Iso2022Charset.this);
      implReset();
    }

    @Override
    protected void implReset() {
      sets[0] = GraphicSet.ASCII;
      sets[1] = initialG1;
      sets[2] = GraphicSet.CNS_PLANE_2;
      shiftedOut = false;
      sawEscape = false;
    }

    @Override
    int step(ByteBuffer in) {
      byte b = in.get(in.position());
      if (b > ' ') {
        return sets[shiftedOut ? 1 : 0].read(in);
      }
      in.get();
      if (b == CharsetReader.ESC) {
        return escape(in);
      }
      if (b == SHIFT_OUT || b == SHIFT_IN) {
        shiftedOut = b == SHIFT_OUT;
        return SHIFTED;
      }
      return b < 0 ? eightBitKana(b) : b;
    }

    /**
     * Reads an 8-bit kana, but only after an escape sequence. Before one, 8-bit bytes mean
     * Shift_JIS or EUC-JP under a wrong label.
     */
    private int eightBitKana(byte b) {
      return sawEscape && initialG1 == GraphicSet.KATAKANA
          ? GraphicSet.KATAKANA.read(ByteBuffer.wrap(new byte[] {(byte) (b & 0x7F)}))
          : MALFORMED;
    }

    private int escape(ByteBuffer in) {
      if (in.remaining() < 2) {
        return INCOMPLETE;
      }
      byte first = in.get();
      if (first == 'N') {
        return sets[2].read(in);
      }
      byte second = in.get();
      if (first == '&' && second == '@') {
        return SHIFTED; // announces the 1990 revision of JIS X 0208
      }
      if (first != '$') {
        return designate(first, false, second);
      }
      if (second >= '@') {
        return designate('(', true, second);
      }
      return in.hasRemaining() ? designate(second, true, in.get()) : INCOMPLETE;
    }

    private int designate(int intermediate, boolean doubleByte, byte finalByte) {
      int slot =
          switch (intermediate) {
            case '(' -> 0;
            case ')' -> 1;
            case '*', '.' -> 2;
            default -> -1;
          };
      GraphicSet set = GraphicSet.designated(doubleByte, finalByte);
      if (slot < 0 || set == null) {
        return MALFORMED;
      }
      sets[slot] = set;
      // Code page 50222 ends a run of kana with the next designation as well as with Shift In.
      shiftedOut &= slot != 0;
      sawEscape = true;
      return SHIFTED;
    }
  }
}
