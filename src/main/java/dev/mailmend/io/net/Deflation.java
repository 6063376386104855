package dev.mailmend.io.net;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;

/**
 * Both directions of a link under raw DEFLATE, as RFC 4978 has it. The JDK's streams will not do:
 * they cannot go on after a read has timed out, and would decide when a write is sent.
 */
final class Deflation {
  // The fastest level gets most of the gain, and keeps up with a fast network.
  private final Deflater deflater = new Deflater(Deflater.BEST_SPEED, true);
  private final Inflater inflater = new Inflater(true);
  private final byte[] incoming = new byte[1 << 15];
  private final byte[] outgoing = new byte[1 << 14];

  /** Starts with the compressed bytes that the caller has already read. */
  Deflation(byte[] readAhead) {
    inflater.setInput(readAhead);
  }

  /** Returns all that the other side needs to read these bytes. */
  byte[] deflate(byte[] bytes, int offset, int length) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream(length / 2 + 16);
    deflater.setInput(bytes, offset, length);
    int count;
    do {
      count = deflater.deflate(outgoing, 0, outgoing.length, Deflater.SYNC_FLUSH);
      packed.write(outgoing, 0, count);
    } while (count == outgoing.length);
    return packed.toByteArray();
  }

  /** Gives at least one byte, or -1 at the end. After a time-out it can be called again. */
  int inflate(byte[] bytes, int offset, int length, InputStream wire) throws IOException {
    try {
      int count;
      while ((count = inflater.inflate(bytes, offset, length)) == 0) {
        int read = inflater.finished() ? -1 : wire.read(incoming);
        if (read < 0) {
          return read;
        }
        inflater.setInput(incoming, 0, read);
      }
      return count;
    } catch (DataFormatException e) {
      throw new ProtocolException("its compressed data is damaged; --no-compress goes without");
    }
  }
}
