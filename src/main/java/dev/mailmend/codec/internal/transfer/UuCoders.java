package dev.mailmend.codec.internal.transfer;

import java.util.Arrays;

/** Uuencode, in the historical form of POSIX, with a grave accent for zero. */
final class UuCoders {
  private static final int BYTES_PER_LINE = 45;
  private static final String LINE_END = "\r\n";

  private UuCoders() {}

  /** A line is its count, then four characters for each three bytes. */
  private static int lineLength(int count) {
    return 1 + (count + 2) / 3 * 4;
  }

  static final class Encoder extends ByteCoder {
    private static final String TRAILER = "`" + LINE_END + "end" + LINE_END;

    private final int framingLength;
    private final int[] line = new int[BYTES_PER_LINE];
    private int count;

    Encoder(String fileName) {
      String header = "begin 644 " + fileName + LINE_END;
      framingLength = header.length() + TRAILER.length();
      write(header);
    }

    @Override
    void accept(int b) {
      line[count++] = b;
      if (count == BYTES_PER_LINE) {
        writeLine();
      }
    }

    @Override
    void end() {
      if (count > 0) {
        writeLine();
      }
      write(TRAILER);
    }

    private void writeLine() {
      Arrays.fill(line, count, BYTES_PER_LINE, 0);
      writeDigit(count);
      for (int i = 0; i < count; i += 3) {
        int group = (line[i] << 16) | (line[i + 1] << 8) | line[i + 2];
        for (int shift = 18; shift >= 0; shift -= 6) {
          writeDigit((group >> shift) & 0x3F);
        }
      }
      write(LINE_END);
      count = 0;
    }

    private void writeDigit(int digit) {
      write(digit == 0 ? '`' : ' ' + digit);
    }

    @Override
    public long maxOutput(int inputLength) {
      long lines = ((long) inputLength + count) / BYTES_PER_LINE + 1;
      return framingLength + lines * (lineLength(BYTES_PER_LINE) + LINE_END.length());
    }
  }

  /** Skips lines that are not data, and restores the trailing spaces that gateways strip. */
  static final class Decoder extends ByteCoder {
    private static final int MOST_BYTES = 63;

    /** Room for the longest line and the checksum that some encoders add. */
    private static final int MOST_HELD = lineLength(MOST_BYTES) + 2;

    private final StringBuilder line = new StringBuilder();
    private boolean inFile;
    private boolean ended;

    @Override
    void accept(int b) {
      if (b == '\n') {
        end();
      } else if (b != '\r' && line.length() <= MOST_HELD) {
        line.append((char) b);
      }
    }

    @Override
    void end() {
      String text = line.toString();
      line.setLength(0);
      inFile |= text.startsWith("begin ");
      ended |= text.stripTrailing().equals("end");
      if (!ended && isData(text)) {
        for (int i = 0; i < digit(text, 0); i++) {
          int at = 1 + i / 3 * 4 + i % 3;
          write(((digit(text, at) << 6) | digit(text, at + 1)) >> (4 - 2 * (i % 3)));
        }
      }
    }

    /** Without a begin line, the length must match too, or a heading in capitals would be data. */
    private boolean isData(String text) {
      return !text.isEmpty()
          && text.chars().allMatch(c -> c >= ' ' && c <= '`')
          && (inFile || text.length() == lineLength(digit(text, 0)));
    }

    private static int digit(String text, int index) {
      return index < text.length() ? (text.charAt(index) - ' ') & 0x3F : 0;
    }

    @Override
    public long maxOutput(int inputLength) {
      // At worst two bytes give a full line: zeros whose spaces were stripped leave a count and LF.
      return (inputLength / 2 + 2L) * MOST_BYTES;
    }
  }
}
