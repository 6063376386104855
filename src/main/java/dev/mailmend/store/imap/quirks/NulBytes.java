package dev.mailmend.store.imap.quirks;

import dev.mailmend.store.Content;
import dev.mailmend.store.imap.protocol.MimeParts;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;

/**
 * Gets back the NUL bytes of a message. BODY[] cannot carry them, and Dovecot sends 0x80 instead.
 * BINARY[] has them, but also decodes base64 and quoted-printable, so it serves only as a witness.
 */
public final class NulBytes {
  private static final int STAND_IN = 0x80;

  private NulBytes() {}

  /** Whether there is a byte 0x80 that does not continue a character of UTF-8. */
  public static boolean mayBeHiddenIn(Content body) throws IOException {
    var search =
        new OutputStream() {
          boolean found;
          int due;
          boolean inCharacter;

          @Override
          public void write(byte[] bytes, int offset, int length) {
            for (int i = offset; i < offset + length; i++) {
              if (bytes[i] < 0 || due > 0) {
                write(bytes[i] & 0xff);
              }
            }
          }

          @Override
          public void write(int b) {
            if (due > 0 && (b & 0xc0) == 0x80) {
              due--;
              inCharacter = due > 0 && (inCharacter || b == STAND_IN);
            } else {
              found |= inCharacter || b == STAND_IN;
              due = b > 0xf4 || b < 0xc2 ? 0 : b >= 0xf0 ? 3 : b >= 0xe0 ? 2 : 1;
            }
          }
        };
    body.writeTo(search);
    return search.found || search.inCharacter;
  }

  /**
   * Writes the body with NUL wherever the decoded form has one in place of 0x80.
   *
   * @return false if the two forms do not match, so that what was written is of no use
   */
  public static boolean restore(Content body, Content decoded, OutputStream out)
      throws IOException {
    List<MimeParts.Leaf> parts = MimeParts.of(body);
    List<MimeParts.Leaf> decodedParts = MimeParts.of(decoded);
    if (parts == null || decodedParts == null || parts.size() != decodedParts.size()) {
      return false;
    }
    try (InputStream shown = new BufferedInputStream(body.open());
        InputStream witness = new BufferedInputStream(decoded.open())) {
      var buffered = new BufferedOutputStream(out, 1 << 16);
      long at = 0;
      long witnessAt = 0;
      for (int i = 0; i < parts.size(); i++) {
        MimeParts.Leaf part = parts.get(i);
        MimeParts.Leaf decodedPart = decodedParts.get(i);
        if (part.isEncoded()) {
          if (!merge(
              shown, part.start() - at, witness, decodedPart.start() - witnessAt, buffered)) {
            return false;
          }
          MimeParts.copy(shown, part.end() - part.start(), buffered);
          witness.skipNBytes(decodedPart.end() - decodedPart.start());
          at = part.end();
          witnessAt = decodedPart.end();
        }
      }
      boolean matches =
          merge(shown, body.size() - at, witness, decoded.size() - witnessAt, buffered);
      buffered.flush();
      return matches;
    }
  }

  /** Takes a stretch that no decoding has touched, so both forms hold as many such bytes. */
  private static boolean merge(
      InputStream shown, long length, InputStream witness, long witnessLength, OutputStream out)
      throws IOException {
    long left = witnessLength;
    for (long i = 0; i < length; i++) {
      int b = shown.read();
      if (isInQuestion(b)) {
        do {
          if (left-- == 0) {
            return false;
          }
          b = witness.read();
        } while (!isInQuestion(b));
      }
      out.write(b);
    }
    for (; left > 0; left--) {
      if (isInQuestion(witness.read())) {
        return false;
      }
    }
    return true;
  }

  private static boolean isInQuestion(int b) {
    return b == 0 || b == STAND_IN;
  }
}
