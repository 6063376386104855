package dev.mailmend.job.verify;

import java.io.IOException;
import java.io.OutputStream;

/** Passes on the bytes that the body of one binary or base64 part stands for. */
final class PartData {
  private static final String ALPHABET =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  private static final byte[] SEXTETS = sextets();

  private final OutputStream out;
  private final boolean base64;
  private final boolean text;
  private final byte[] buffer = new byte[1024];
  private int buffered;
  private int bits;
  private int bitCount;
  private long heldReturns;

  /** The size of the last line end, which belongs to a delimiter if one follows (RFC 2046). */
  private int heldLineEnd;

  /**
   * @param text whether the CRs before an LF are dropped
   */
  PartData(OutputStream out, boolean base64, boolean text) {
    this.out = out;
    this.base64 = base64;
    this.text = text;
  }

  /** Takes a line, or a piece of one, that is followed by a line end of 0, 1 or 2 bytes. */
  void add(byte[] line, int length, int lineEnd) throws IOException {
    releaseLineEnd();
    for (int i = 0; i < length; i++) {
      if (base64) {
        decode(line[i]);
      } else {
        take(line[i]);
      }
    }
    heldLineEnd = base64 ? 0 : lineEnd;
  }

  void finish(boolean atDelimiter) throws IOException {
    if (atDelimiter) {
      take((byte) '\n');
    } else {
      releaseLineEnd();
      releaseReturns();
    }
    out.write(buffer, 0, buffered);
  }

  private void releaseLineEnd() throws IOException {
    if (heldLineEnd == 2) {
      take((byte) '\r');
    }
    if (heldLineEnd > 0) {
      take((byte) '\n');
    }
  }

  /** A byte that has no place in base64 is passed on, so that it counts as a difference. */
  private void decode(byte b) throws IOException {
    int sextet = SEXTETS[b & 0xff] - 1;
    if (sextet >= 0) {
      bits = (bits << 6) | sextet;
      bitCount += 6;
      if (bitCount >= 8) {
        bitCount -= 8;
        take((byte) (bits >> bitCount));
      }
    } else if (b == '=') {
      bitCount = 0;
    } else {
      take(b);
    }
  }

  private void take(byte b) throws IOException {
    if (text && b == '\r') {
      heldReturns++;
      return;
    }
    if (b == '\n') {
      heldReturns = 0;
    }
    releaseReturns();
    put(b);
  }

  private void releaseReturns() throws IOException {
    for (; heldReturns > 0; heldReturns--) {
      put((byte) '\r');
    }
  }

  private void put(byte b) throws IOException {
    if (buffered == buffer.length) {
      out.write(buffer);
      buffered = 0;
    }
    buffer[buffered++] = b;
  }

  /** Each letter's value plus one, and 0 for other bytes. */
  private static byte[] sextets() {
    byte[] table = new byte[256];
    for (int i = 0; i < ALPHABET.length(); i++) {
      table[ALPHABET.charAt(i)] = (byte) (i + 1);
    }
    return table;
  }
}
