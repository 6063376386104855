package dev.mailmend.mend;

/**
 * The bytes of a field, which never change. Those of a long one may be packed or lie in a file, so
 * a few at a time take much less memory than all at once.
 */
public interface FieldBytes {
  /** Returns the number of bytes. */
  int length();

  /** Copies {@code count} bytes, from the index {@code from} on, into an array at an offset. */
  void copyTo(int from, byte[] into, int offset, int count);

  /** Returns a copy of the bytes in a range. */
  default byte[] copy(int from, int to) {
    byte[] bytes = new byte[to - from];
    copyTo(from, bytes, 0, bytes.length);
    return bytes;
  }
}
