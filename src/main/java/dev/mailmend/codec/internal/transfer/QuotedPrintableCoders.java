package dev.mailmend.codec.internal.transfer;

import static dev.mailmend.codec.Syntax.isWhitespace;

import dev.mailmend.codec.TransferEncoding.Layout;
import dev.mailmend.codec.TransferEncoding.Mode;
import dev.mailmend.codec.internal.syntax.FieldLines;
import java.util.HexFormat;

/** Quoted-printable (RFC 2045 §6.7). */
final class QuotedPrintableCoders {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private QuotedPrintableCoders() {}

  static final class Encoder extends ByteCoder {
    private static final int NONE = -1;

    private final Layout layout;
    private int column;

    /** Each byte waits for the next, since the last byte of a line is encoded differently. */
    private int held = NONE;

    private boolean heldCarriageReturn;

    Encoder(Layout layout) {
      this.layout = layout;
    }

    @Override
    void accept(int b) {
      boolean text = layout.mode() == Mode.TEXT;
      if (text && b == '\n') {
        heldCarriageReturn = false;
        end();
        write(layout.delimiter());
        column = 0;
        return;
      }
      releaseCarriageReturn();
      if (text && b == '\r') {
        heldCarriageReturn = true;
      } else {
        hold(b);
      }
    }

    @Override
    void end() {
      releaseCarriageReturn();
      writeHeld(true);
    }

    private void releaseCarriageReturn() {
      if (heldCarriageReturn) {
        heldCarriageReturn = false;
        hold('\r');
      }
    }

    private void hold(int b) {
      writeHeld(false);
      held = b;
    }

    private void writeHeld(boolean lastInLine) {
      if (held == NONE) {
        return;
      }
      boolean literal = isWhitespace(held) ? !lastInLine : held > ' ' && held <= '~' && held != '=';
      int width = literal ? 1 : 3;
      if (column + width > layout.lineLength() - (lastInLine ? 0 : 1)) {
        write("=" + layout.delimiter());
        column = 0;
      }
      if (literal) {
        write(held);
      } else {
        write("=" + HEX.toHexDigits((byte) held));
      }
      column += width;
      held = NONE;
    }

    @Override
    public long maxOutput(int inputLength) {
      long bytes = inputLength + 2L;
      long softBreaks = bytes / ((layout.lineLength() - 1) / 3) + 1;
      return 3 * bytes + softBreaks * (1 + layout.delimiter().length());
    }
  }

  /** Keeps an equals sign that starts no escape, and drops whitespace that a gateway added. */
  static final class Decoder extends ByteCoder {
    /** No line is longer (RFC 5322 §2.1.1), so more whitespace than this is not padding. */
    private static final int MOST_HELD = FieldLines.MAX;

    /** Bytes that may turn out to be an escape, a soft break or trailing whitespace. */
    private final StringBuilder held = new StringBuilder();

    @Override
    void accept(int b) {
      if (b == '\n') {
        if (holdsFirstDigit()) {
          release();
        }
        if (!heldStartsWith('=')) {
          write(heldEndsWith('\r') ? "\r\n" : "\n");
        }
        held.setLength(0);
      } else if (holdsFirstDigit() && HexFormat.isHexDigit(b)) {
        write(HexFormat.fromHexDigit(held.charAt(1)) * 16 + HexFormat.fromHexDigit(b));
        held.setLength(0);
      } else if (held.length() == 1 && heldStartsWith('=') && HexFormat.isHexDigit(b)) {
        held.append((char) b);
      } else {
        acceptOutsideEscape(b);
      }
    }

    private void acceptOutsideEscape(int b) {
      boolean mayEndLine = isWhitespace(b) || b == '\r';
      if (!mayEndLine || holdsFirstDigit() || heldEndsWith('\r') || held.length() > MOST_HELD) {
        release();
      }
      if (mayEndLine || b == '=') {
        held.append((char) b);
      } else {
        write(b);
      }
    }

    @Override
    void end() {
      if (holdsFirstDigit() || heldEndsWith('\r')) {
        release();
      }
      held.setLength(0);
    }

    private void release() {
      write(held);
      held.setLength(0);
    }

    private boolean holdsFirstDigit() {
      return held.length() == 2 && HexFormat.isHexDigit(held.charAt(1));
    }

    private boolean heldStartsWith(char c) {
      return !held.isEmpty() && held.charAt(0) == c;
    }

    private boolean heldEndsWith(char c) {
      return !held.isEmpty() && held.charAt(held.length() - 1) == c;
    }

    @Override
    public long maxOutput(int inputLength) {
      return (long) inputLength + held.length();
    }
  }
}
