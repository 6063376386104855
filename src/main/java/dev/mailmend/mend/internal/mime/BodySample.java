package dev.mailmend.mend.internal.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.TransferEncoding;
import dev.mailmend.codec.internal.syntax.CharClasses;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/**
 * What a body of any size tells of its charset: the lines that are not plain ASCII, without the
 * transfer encoding, up to a limit.
 */
public final class BodySample {
  private static final int MAX_SAMPLE = 256 << 10;

  /** A longer line is cut at whitespace or a bracket, which is no half of a character. */
  private static final int MAX_LINE = 1 << 10;

  private static final int MAX_START = 4 << 10;
  private static final int STEP = 16 << 10;
  private static final byte ESC = 0x1B;

  private final TransferEncoding.Coder decoder;
  private final boolean base64;
  private final ByteArrayOutputStream start = new ByteArrayOutputStream();
  private final ByteArrayOutputStream sample = new ByteArrayOutputStream();
  private byte[] line = new byte[128];
  private int length;
  private boolean telling;
  private boolean shifting;
  private boolean binary;
  private boolean ended;

  public BodySample(TransferEncoding encoding) {
    decoder = encoding.newDecoder();
    base64 = encoding.name().equals("base64");
  }

  boolean wantsMore() {
    return !ended && !binary && sample.size() < MAX_SAMPLE;
  }

  void add(byte[] bytes, int from, int to) {
    for (int at = from; at < to && wantsMore(); at += STEP) {
      int end = Math.min(to, at + STEP);
      take(decoder.update(bytes, at, base64 ? endOfBase64(bytes, at, end) : end));
    }
  }

  /**
   * Ends the body and returns the sample, which is empty for ASCII and for data that is no text.
   */
  public byte[] finish() {
    if (sample.size() < MAX_SAMPLE) {
      take(decoder.finish());
      endLine();
    }
    return binary ? new byte[0] : sample.toByteArray();
  }

  /** Returns the first bytes of the body, one character for each. */
  public String start() {
    return start.toString(ISO_8859_1);
  }

  /** Mailing lists put their footer below base64, where it would decode to noise. */
  private int endOfBase64(byte[] bytes, int from, int to) {
    for (int at = from; at < to; at++) {
      byte b = bytes[at];
      if (!CharClasses.is(b, CharClasses.BASE64) || b == '-' || b == '_') {
        ended = true;
        return at;
      }
    }
    return to;
  }

  private void take(byte[] decoded) {
    start.write(decoded, 0, Math.min(decoded.length, MAX_START - start.size()));
    for (byte b : decoded) {
      if (length == line.length) {
        line = Arrays.copyOf(line, 2 * length);
      }
      line[length++] = b;
      telling |= b < 0 || b == ESC || b == 0x0E;
      shifting |= b == ESC;
      binary |= b == 0;
      boolean cuts = length > MAX_LINE && (!telling || (!shifting && (b == ' ' || b == '>')));
      if (b == '\n' || b == '\r' || cuts || length == MAX_SAMPLE) {
        endLine();
      }
    }
  }

  private void endLine() {
    if (telling) {
      sample.write(line, 0, length);
    }
    length = 0;
    telling = false;
    shifting = false;
  }
}
