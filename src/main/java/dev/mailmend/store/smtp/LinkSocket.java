package dev.mailmend.store.smtp;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.ConnectionTrace;
import dev.mailmend.io.net.Link;
import dev.mailmend.io.net.Tls;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ProtocolException;
import java.net.Socket;
import org.jspecify.annotations.Nullable;

/** A {@link Link} as the socket that Angus wants, so that we can go on where Angus stops. */
final class LinkSocket extends Socket {
  /** No server says this much in one turn, and Angus would keep it all in memory. */
  private static final int MOST_BYTES_A_TURN = 4 << 20;

  private final Link link;
  private final Tls tls;
  private final @Nullable SmtpTrace trace;
  private final byte[] buffer = new byte[1024];
  private int position;
  private int limit;
  private int heard;
  private boolean failedWrite;
  private int patience = 1;

  LinkSocket(Link link, Tls tls) {
    this.link = link;
    this.tls = tls;
    ConnectionTrace lines = link.trace();
    this.trace = lines == null ? null : new SmtpTrace(lines);
  }

  /** What was read ahead came unprotected, and is dropped (RFC 3207 §4.2). */
  void startTls() throws StoreException {
    position = limit;
    link.startTls();
  }

  /** Lets each read wait so many times as long as the time-out. */
  void setPatience(int times) {
    patience = times;
  }

  void yieldToInput(boolean on) {
    link.yieldToInput(on);
  }

  boolean hasFailedWrite() {
    return failedWrite;
  }

  boolean hasInput() {
    return position < limit || link.hasInput();
  }

  /** Gives one byte a call, so that no buffer of Angus's can read ahead. */
  @Override
  public InputStream getInputStream() {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        endData();
        if (position == limit) {
          limit = link.read(buffer, 0, buffer.length, patience);
          position = 0;
        }
        if (++heard > MOST_BYTES_A_TURN) {
          throw tls.failure(new ProtocolException("its answer has no end"));
        }
        int b = buffer[position++] & 0xff;
        if (trace != null) {
          trace.received(b);
        }
        return b;
      }

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        return super.read(bytes, offset, Math.min(length, 1));
      }
    };
  }

  @Override
  public OutputStream getOutputStream() {
    OutputStream out = trace == null ? link.output() : trace.watching(link.output());
    return new BulkOutputStream() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        heard = 0;
        failedWrite = true;
        out.write(bytes, offset, length);
        failedWrite = false;
      }
    };
  }

  private void endData() {
    if (trace != null) {
      trace.endData();
    }
  }

  /** Angus wants a name for its debug log only, and this one needs no look-up. */
  @Override
  public InetAddress getInetAddress() {
    return InetAddress.getLoopbackAddress();
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // It is no longer so in later JDKs.
  public void close() {
    endData();
    link.close();
  }
}
