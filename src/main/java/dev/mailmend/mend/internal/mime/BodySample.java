package dev.mailmend.mend.internal.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.TransferEncoding;
import dev.mailmend.codec.internal.syntax.CharClasses;
import java.io.ByteArrayOutputStream;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a body of any size tells of its charset: the lines that are not plain ASCII, without the
 * transfer encoding, up to a limit.
 */
public final class BodySample {
  private static final int MAX_SAMPLE = 256 << 10;

  /** A longer line is cut at whitespace or a bracket, which is no half of a character. */
  private static final int MAX_LINE = 1 << 10;

  private static final int MAX_LEAD = 60;
  private static final int MAX_START = 4 << 10;
  private static final int STEP = 16 << 10;
  private static final byte ESC = 0x1B;
  private static final byte SO = 0x0E;
  private static final Set<String> AS_THEY_ARE = Set.of("7bit", "8bit", "binary", "identity");

  /** Null for an encoding that leaves the bytes as they are. */
  private final TransferEncoding.@Nullable Coder decoder;

  private final boolean base64;
  private final ByteArrayOutputStream start = new ByteArrayOutputStream();
  private final ByteArrayOutputStream sample = new ByteArrayOutputStream();

  /** The latest plain ASCII of a line that has nothing else so far. */
  private final StringBuilder lead = new StringBuilder();

  /** How much of the present line is in the sample. */
  private int taken;

  private boolean shifting;
  private boolean binary;
  private boolean ended;

  public BodySample(TransferEncoding encoding) {
    decoder = AS_THEY_ARE.contains(encoding.name()) ? null : encoding.newDecoder();
    base64 = encoding.name().equals("base64");
  }

  boolean wantsMore() {
    return !ended && !binary;
  }

  void add(byte[] bytes, int from, int to) {
    for (int at = from; at < to && wantsMore(); at += STEP) {
      int end = Math.min(to, at + STEP);
      if (decoder == null) {
        take(bytes, at, end);
      } else {
        byte[] decoded = decoder.update(bytes, at, base64 ? endOfBase64(bytes, at, end) : end);
        take(decoded, 0, decoded.length);
      }
    }
  }

  /**
   * Ends the body and returns the sample, which is empty for ASCII and for data that is no text.
   */
  public byte[] finish() {
    if (decoder != null) {
      byte[] rest = decoder.finish();
      take(rest, 0, rest.length);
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

  private void take(byte[] bytes, int from, int to) {
    start.write(bytes, from, Math.min(to - from, MAX_START - start.size()));
    for (int at = from; at < to; at++) {
      if (taken == 0 && sample.size() >= MAX_SAMPLE) {
        ended = true;
        return;
      } else if (taken == 0 && (at = skipPlain(bytes, at, to)) == to) {
        return;
      }
      byte b = bytes[at];
      sample.write(b);
      shifting |= b == ESC;
      binary |= b == 0;
      boolean cuts = ++taken > MAX_LINE && !shifting && (b == ' ' || b == '>');
      if (b == '\n' || b == '\r' || cuts || taken == MAX_SAMPLE) {
        taken = 0;
        shifting = false;
      }
    }
  }

  /** Returns where plain ASCII ends. If that is inside the range, its line joins the sample. */
  private int skipPlain(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && (bytes[at] > ESC || (bytes[at] > 0 && bytes[at] != ESC && bytes[at] != SO))) {
      at++;
    }
    for (int i = Math.max(from, at - MAX_LEAD); i < at; i++) {
      lead.append((char) bytes[i]);
    }
    int line = Math.max(lead.lastIndexOf("\n"), lead.lastIndexOf("\r")) + 1;
    lead.delete(0, Math.max(line, lead.length() - MAX_LEAD));
    if (at < to) {
      sample.writeBytes(lead.toString().getBytes(ISO_8859_1));
      lead.setLength(0);
    }
    return at;
  }
}
