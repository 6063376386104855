package dev.mailmend.mend.internal.message;

/** A range of an array that is part of a mended message. It shrinks as it is read. */
public final class OutputChunk {
  final byte[] bytes;
  int from;
  int to;

  OutputChunk(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.from = from;
    this.to = to;
  }

  int length() {
    return to - from;
  }

  /** Copies up to {@code length} bytes off its front, and returns how many. */
  int moveTo(byte[] into, int offset, int length) {
    int count = Math.min(length, length());
    System.arraycopy(bytes, from, into, offset, count);
    from += count;
    return count;
  }
}
