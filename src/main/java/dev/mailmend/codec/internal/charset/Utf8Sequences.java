package dev.mailmend.codec.internal.charset;

/** Recognises UTF-8 by its structure (RFC 3629 §4). */
public final class Utf8Sequences {
  private Utf8Sequences() {}

  public static boolean isContinuation(byte b) {
    return (b & 0xC0) == 0x80;
  }

  /** Returns the end of the sequence at an index, or of the byte if none starts there. */
  public static int endOfCharacter(byte[] bytes, int at) {
    return at + Math.max(1, sequenceLength(bytes, at));
  }

  /** Tells whether bytes are well-formed UTF-8 and more than ASCII. */
  static boolean isMultiByte(byte[] bytes) {
    boolean found = false;
    int at = 0;
    while (at < bytes.length) {
      int length = sequenceLength(bytes, at);
      if (length == 0) {
        return false;
      }
      found |= length > 1;
      at += length;
    }
    return found;
  }

  /** Returns the length of the well-formed sequence at an index, or 0. */
  private static int sequenceLength(byte[] bytes, int at) {
    int lead = bytes[at] & 0xFF;
    if (lead < 0x80) {
      return 1;
    }
    int length = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (length == 0 || at + length > bytes.length) {
      return 0;
    }
    for (int i = 1; i < length; i++) {
      if (!isContinuation(bytes[at + i])) {
        return 0;
      }
    }
    int second = bytes[at + 1] & 0xFF;
    int lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    int highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    return second >= lowest && second <= highest ? length : 0;
  }
}
