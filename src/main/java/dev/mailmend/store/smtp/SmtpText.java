package dev.mailmend.store.smtp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/**
 * Carries a command or a reply through a String, so that it goes on as it came. In a line that is
 * not UTF-8, each 8-bit byte is the lone surrogate U+DC00 plus the byte.
 */
public final class SmtpText {
  private static final int RAW = 0xDC00;

  private SmtpText() {}

  public static String decode(byte[] line) {
    String text = new String(line, UTF_8);
    if (Arrays.equals(text.getBytes(UTF_8), line)) {
      return text;
    }
    StringBuilder raw = new StringBuilder(line.length);
    for (byte b : line) {
      raw.append((char) (b < 0 ? RAW + (b & 0xff) : b));
    }
    return raw.toString();
  }

  public static byte[] encode(String text) {
    if (!hasRawBytes(text)) {
      return text.getBytes(UTF_8);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int c : text.codePoints().toArray()) {
      bytes.writeBytes(isRaw(c) ? new byte[] {(byte) c} : Character.toString(c).getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  /** Whether the text is UTF-8 beyond ASCII, which an envelope may hold only under SMTPUTF8. */
  public static boolean needsUtf8(String text) {
    return text.codePoints().anyMatch(c -> c >= 0x80 && !isRaw(c));
  }

  private static boolean hasRawBytes(String text) {
    return text.codePoints().anyMatch(SmtpText::isRaw);
  }

  private static boolean isRaw(int codePoint) {
    return codePoint >= RAW + 0x80 && codePoint <= RAW + 0xff;
  }
}
