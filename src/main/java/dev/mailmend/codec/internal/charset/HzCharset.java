package dev.mailmend.codec.internal.charset;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;

/** HZ (RFC 1843): GB 2312 in 7 bits, between a tilde with an opening and a closing brace. */
final class HzCharset extends MailCharset {
  static final Charset CHARSET = new HzCharset();

  private HzCharset() {
    super("HZ-GB-2312", null);
  }

  @Override
  public CharsetDecoder newDecoder() {
    return new StepDecoder(this) {
      private GraphicSet set = GraphicSet.ASCII;

      @Override
      protected void implReset() {
        set = GraphicSet.ASCII;
      }

      @Override
      int step(ByteBuffer in) {
        byte b = in.get(in.position());
        if (b < 0) {
          return MALFORMED;
        }
        if (b != '~') {
          return b <= ' ' ? in.get() : set.read(in);
        }
        in.get();
        return in.hasRemaining() ? escape(in.get()) : INCOMPLETE;
      }

      private int escape(byte b) {
        if (b == '{' || b == '}') {
          set = b == '{' ? GraphicSet.GB_2312 : GraphicSet.ASCII;
          return SHIFTED;
        }
        return switch (b) {
          case '~' -> '~';
          case '\n' -> SHIFTED;
          default -> MALFORMED;
        };
      }
    };
  }
}
