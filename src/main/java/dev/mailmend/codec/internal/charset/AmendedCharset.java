package dev.mailmend.codec.internal.charset;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/** A charset of the JDK, but for a few characters that browsers and iconv read differently. */
final class AmendedCharset extends MailCharset {
  /** EUC-JP with the NEC and IBM rows, and a horizontal bar where only Java has an em dash. */
  static final Charset EUC_JP = new AmendedCharset("EUC-JP", "x-eucJP-Open", "—", "―", false);

  /** GB18030 with the one-byte euro sign of code page 936. */
  static final Charset GB18030 = new AmendedCharset("GB18030", "GB18030", "", "", true);

  /** KOI8-U with the Belarusian short u. */
  static final Charset KOI8_RU = new AmendedCharset("KOI8-RU", "KOI8-U", "╝╬", "ўЎ", false);

  private static final byte EURO = (byte) 0x80;

  private final String wrong;
  private final String right;
  private final boolean hasEuroByte;

  private AmendedCharset(
      String name, String base, String wrong, String right, boolean hasEuroByte) {
    super(name, base);
    this.wrong = wrong;
    this.right = right;
    this.hasEuroByte = hasEuroByte;
  }

  @Override
  public CharsetDecoder newDecoder() {
    CharsetDecoder decoder = counterpart().newDecoder();
    return new CharsetDecoder(this, decoder.averageCharsPerByte(), decoder.maxCharsPerByte()) {
      @Override
      protected CoderResult decodeLoop(ByteBuffer in, CharBuffer out) {
        while (true) {
          int start = out.position();
          CoderResult result = decoder.decode(in, out, false);
          amend(out, start);
          if (!hasEuroByte || !in.hasRemaining() || in.get(in.position()) != EURO) {
            return result;
          }
          if (!out.hasRemaining()) {
            return CoderResult.OVERFLOW;
          }
          in.get();
          out.put('€');
        }
      }
    };
  }

  private void amend(CharBuffer out, int start) {
    for (int i = start; i < out.position() && !wrong.isEmpty(); i++) {
      int at = wrong.indexOf(out.get(i));
      if (at >= 0) {
        out.put(i, right.charAt(at));
      }
    }
  }
}
