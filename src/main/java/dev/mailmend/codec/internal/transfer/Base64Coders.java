package dev.mailmend.codec.internal.transfer;

import static dev.mailmend.codec.internal.syntax.CharClasses.BASE64_DIGITS;

import dev.mailmend.codec.TransferEncoding.Layout;
import dev.mailmend.codec.TransferEncoding.Mode;

/** Incremental base64, which {@link java.util.Base64} offers only through blocking streams. */
final class Base64Coders {

  private Base64Coders() {}

  static final class Encoder extends ByteCoder {
    private final Layout layout;
    private final int groupsPerLine;
    private int groupsInLine;
    private int group;
    private int bytesInGroup;
    private int previous;

    Encoder(Layout layout) {
      this.layout = layout;
      this.groupsPerLine = layout.lineLength() / 4;
    }

    @Override
    void accept(int b) {
      if (layout.mode() == Mode.TEXT && b == '\n' && previous != '\r') {
        accept('\r');
      }
      previous = b;
      group |= b << (16 - 8 * bytesInGroup);
      if (++bytesInGroup == 3) {
        writeGroup();
      }
    }

    @Override
    void end() {
      if (bytesInGroup > 0) {
        writeGroup();
      }
    }

    private void writeGroup() {
      if (groupsInLine == groupsPerLine) {
        write(layout.delimiter());
        groupsInLine = 0;
      }
      for (int i = 0; i < 4; i++) {
        write(i <= bytesInGroup ? BASE64_DIGITS.charAt((group >> (18 - 6 * i)) & 0x3F) : '=');
      }
      groupsInLine++;
      group = 0;
      bytesInGroup = 0;
    }

    @Override
    public long maxOutput(int inputLength) {
      long groups = ((layout.mode() == Mode.TEXT ? 2L : 1L) * inputLength + bytesInGroup + 2) / 3;
      return 4 * groups + (groups + groupsInLine) / groupsPerLine * layout.delimiter().length();
    }
  }

  /** Skips what is no digit (RFC 2045 §6.8), and goes on after padding, as with joined bodies. */
  static final class Decoder extends ByteCoder {
    private int bits;
    private int bitCount;

    @Override
    void accept(int b) {
      int digit = BASE64_DIGITS.indexOf(b);
      if (digit >= 0) {
        bits = (bits << 6) | digit;
        bitCount += 6;
        if (bitCount >= 8) {
          bitCount -= 8;
          write(bits >> bitCount);
        }
      } else if (b == '=') {
        bitCount = 0;
      }
    }

    @Override
    public long maxOutput(int inputLength) {
      return (6L * inputLength + bitCount) / 8;
    }
  }
}
