package dev.mailmend.codec.internal.transfer;

import dev.mailmend.codec.TransferEncoding;
import java.util.Arrays;
import java.util.Objects;

/** A base for coders that take one byte at a time; it buffers their output. */
abstract class ByteCoder implements TransferEncoding.Coder {
  private byte[] output = new byte[64];
  private int size;

  /** Takes the next byte, from 0 to 255. */
  abstract void accept(int b);

  /** Writes what has been held back. */
  void end() {}

  @Override
  public final byte[] update(byte[] input, int from, int to) {
    Objects.checkFromToIndex(from, to, input.length);
    for (int i = from; i < to; i++) {
      accept(input[i] & 0xFF);
    }
    return drain();
  }

  @Override
  public final byte[] finish() {
    end();
    return drain();
  }

  final void write(int b) {
    if (size == output.length) {
      output = Arrays.copyOf(output, size * 2);
    }
    output[size++] = (byte) b;
  }

  final void write(CharSequence ascii) {
    for (int i = 0; i < ascii.length(); i++) {
      write(ascii.charAt(i));
    }
  }

  private byte[] drain() {
    byte[] written = Arrays.copyOf(output, size);
    size = 0;
    return written;
  }
}
