package dev.mailmend.codec.internal.charset;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/** A base for decoders that read one character, or one sequence that changes state, at a time. */
abstract class StepDecoder extends CharsetDecoder {
  /** The step changed the state and gave no character. */
  static final int SHIFTED = -1;

  /** The input ends inside the step. */
  static final int INCOMPLETE = -2;

  static final int MALFORMED = -3;

  StepDecoder(Charset charset) {
    super(charset, 1, 1);
  }

  /**
   * Reads one step from {@code in}, which has at least one byte. A step that gives a character or
   * is incomplete may be asked for again, so it must leave the state as it was.
   *
   * @return a code point, or one of the constants above
   */
  abstract int step(ByteBuffer in);

  @Override
  protected final CoderResult decodeLoop(ByteBuffer in, CharBuffer out) {
    while (in.hasRemaining()) {
      int start = in.position();
      int step = step(in);
      if (step >= 0 && out.remaining() >= Character.charCount(step)) {
        out.put(Character.toChars(step));
        accepted();
      } else if (step != SHIFTED) {
        in.position(start);
        return switch (step) {
          case INCOMPLETE -> CoderResult.UNDERFLOW;
          case MALFORMED -> CoderResult.malformedForLength(1);
          default -> CoderResult.OVERFLOW;
        };
      }
    }
    return CoderResult.UNDERFLOW;
  }

  /** Called once the character of the last step has been written. */
  void accepted() {}
}
