package dev.mailmend.codec.internal.charset;

import static dev.mailmend.codec.internal.syntax.CharClasses.BASE64_DIGITS;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;

/** UTF-7 (RFC 2152): ASCII, with runs of UTF-16 in base64 after a plus sign. */
final class Utf7Charset extends MailCharset {
  static final Charset CHARSET = new Utf7Charset();

  private Utf7Charset() {
    super("UTF-7", null);
  }

  @Override
  public CharsetDecoder newDecoder() {
    return new Decoder();
  }

  /** The low {@code count} bits of {@code value}, which no character has used yet. */
  private record Bits(int value, int count) {
    static final Bits NONE = new Bits(0, 0);
  }

  private static final class Decoder extends StepDecoder {
    private boolean inRun;
    private Bits spare = Bits.NONE;
    private Bits spareAfterStep = Bits.NONE;

    Decoder() {
      super(CHARSET);
    }

    @Override
    protected void implReset() {
      inRun = false;
      spare = Bits.NONE;
    }

    @Override
    void accepted() {
      spare = spareAfterStep;
    }

    @Override
    int step(ByteBuffer in) {
      spareAfterStep = spare;
      byte b = in.get(in.position());
      if (!inRun) {
        in.get();
        return b == '+' ? startRun(in) : b < 0 ? MALFORMED : b;
      }
      if (BASE64_DIGITS.indexOf(b) >= 0) {
        return character(in);
      }
      boolean cutShort = spare.value() != 0;
      implReset();
      if (b == '-') {
        in.get();
      }
      return cutShort ? MALFORMED : SHIFTED;
    }

    private int startRun(ByteBuffer in) {
      if (!in.hasRemaining()) {
        return INCOMPLETE;
      }
      byte next = in.get(in.position());
      inRun = BASE64_DIGITS.indexOf(next) >= 0;
      if (inRun) {
        return SHIFTED;
      }
      return in.get() == '-' ? '+' : MALFORMED;
    }

    private int character(ByteBuffer in) {
      int first = unit(in);
      if (first < 0 || !Character.isSurrogate((char) first)) {
        return first;
      }
      int second = unit(in);
      if (second < 0) {
        return second;
      }
      return Character.isSurrogatePair((char) first, (char) second)
          ? Character.toCodePoint((char) first, (char) second)
          : MALFORMED;
    }

    private int unit(ByteBuffer in) {
      int value = spareAfterStep.value();
      int count = spareAfterStep.count();
      for (; count < Character.SIZE; count += 6) {
        if (!in.hasRemaining()) {
          return INCOMPLETE;
        }
        int digit = BASE64_DIGITS.indexOf(in.get());
        if (digit < 0) {
          return MALFORMED;
        }
        value = (value << 6) | digit;
      }
      count -= Character.SIZE;
      spareAfterStep = new Bits(value & ((1 << count) - 1), count);
      return value >> count;
    }
  }
}
