package dev.mailmend.gateway;

import dev.mailmend.io.ByteSearch;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/**
 * Reads the text after DATA (RFC 5321 §4.5.2). Only CRLF.CRLF ends it. After CRLF a dot is removed.
 * After a bare LF only a doubled one is, since clients that send such lines double it too.
 */
final class DataReader {
  static final int CHUNK = 16 << 10;

  private enum State {
    LINE_START,
    TEXT,
    CR,
    DOT,
    DOT_CR,
    BARE_LF,
    BARE_LF_DOT
  }

  private final OutputStream out;
  private State state = State.LINE_START;

  private DataReader(OutputStream out) {
    this.out = out;
  }

  /** Copies the message, and leaves what follows it in the stream, which must support marks. */
  static void copy(InputStream in, OutputStream out) throws IOException {
    DataReader reader = new DataReader(out);
    byte[] chunk = new byte[CHUNK];
    int used = -1;
    while (used < 0) {
      in.mark(CHUNK);
      int count = in.read(chunk);
      if (count < 0) {
        throw new EOFException("the client left in the middle of its message");
      }
      used = reader.take(chunk, count);
    }
    in.reset();
    in.skipNBytes(used);
  }

  /** How many of the bytes reach to the end of the message, or -1 if it goes on. */
  private int take(byte[] chunk, int count) throws IOException {
    int unwritten = 0;
    for (int i = 0; i < count; i++) {
      if (state == State.TEXT) {
        i = ByteSearch.either('\r', '\n', chunk, i, count);
        if (i < 0) {
          break;
        }
      }
      byte b = chunk[i];
      if (state == State.DOT_CR) {
        if (b == '\n') {
          return i + 1;
        }
        out.write('\r');
      }
      boolean doubled = state == State.BARE_LF_DOT && b == '.';
      state = next(b);
      if (doubled || state == State.DOT || state == State.DOT_CR) {
        out.write(chunk, unwritten, i - unwritten);
        unwritten = i + 1;
      }
    }
    out.write(chunk, unwritten, count - unwritten);
    return -1;
  }

  private State next(byte b) {
    return switch (b) {
      case '\r' -> state == State.DOT ? State.DOT_CR : State.CR;
      case '\n' -> state == State.CR ? State.LINE_START : State.BARE_LF;
      case '.' ->
          state == State.LINE_START
              ? State.DOT
              : state == State.BARE_LF ? State.BARE_LF_DOT : State.TEXT;
      default -> State.TEXT;
    };
  }
}
