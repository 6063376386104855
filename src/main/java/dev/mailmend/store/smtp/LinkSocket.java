package dev.mailmend.store.smtp;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.ConnectionTrace;
import dev.mailmend.io.net.Link;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import org.jspecify.annotations.Nullable;

/** A {@link Link} as the socket that Angus wants, so that we can go on where Angus stops. */
final class LinkSocket extends Socket {
  private final Link link;
  private final @Nullable SmtpTrace trace;
  private final byte[] buffer = new byte[1024];
  private int position;
  private int limit;

  LinkSocket(Link link) {
    this.link = link;
    ConnectionTrace lines = link.trace();
    this.trace = lines == null ? null : new SmtpTrace(lines);
  }

  /** What was read ahead came unprotected, and is dropped (RFC 3207 §4.2). */
  void startTls() throws StoreException {
    position = limit;
    link.startTls();
  }

  /** Gives one byte a call, so that no buffer of Angus's can read ahead. */
  @Override
  public InputStream getInputStream() {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        endData();
        if (position == limit) {
          limit = link.read(buffer, 0, buffer.length);
          position = 0;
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
    return trace == null ? link.output() : trace.watching(link.output());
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
