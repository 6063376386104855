package dev.mailmend.codec.internal.syntax;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;

/**
 * A string that is kept deflated. Encoding makes a field up to ten times as long but adds no
 * information, so packed it is about as small as it came. Unlike a file, this cannot fail.
 */
public final class PackedString {
  private final byte[] packed;
  private final int length;

  /** Whether a character takes two bytes. No charset would carry a lone surrogate. */
  private final boolean wide;

  public PackedString(String text) {
    byte[] bytes = text.getBytes(ISO_8859_1);
    length = text.length();
    wide = !text.equals(new String(bytes, ISO_8859_1));
    if (wide) {
      bytes = new byte[Character.BYTES * length];
      ByteBuffer.wrap(bytes).asCharBuffer().put(text);
    }
    packed = deflate(bytes);
  }

  public int length() {
    return length;
  }

  /** Tells whether a character is outside Latin-1. */
  public boolean isWide() {
    return wide;
  }

  @Override
  public String toString() {
    byte[] bytes = new byte[wide ? Character.BYTES * length : length];
    Inflater inflater = new Inflater();
    try {
      inflater.setInput(packed);
      inflater.inflate(bytes);
    } catch (DataFormatException e) {
      throw new IllegalStateException("what was deflated here can be inflated", e);
    } finally {
      inflater.end();
    }
    return wide ? ByteBuffer.wrap(bytes).asCharBuffer().toString() : new String(bytes, ISO_8859_1);
  }

  private static byte[] deflate(byte[] bytes) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    byte[] buffer = new byte[8 << 10];
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try {
      deflater.setInput(bytes);
      deflater.finish();
      while (!deflater.finished()) {
        out.write(buffer, 0, deflater.deflate(buffer));
      }
    } finally {
      deflater.end();
    }
    return out.toByteArray();
  }
}
