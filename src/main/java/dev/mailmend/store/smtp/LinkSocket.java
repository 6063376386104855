package dev.mailmend.store.smtp;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.Link;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;

/** A {@link Link} as the socket that Angus wants, so that we can go on where Angus stops. */
final class LinkSocket extends Socket {
  private final Link link;
  private final byte[] buffer = new byte[1024];
  private int position;
  private int limit;

  LinkSocket(Link link) {
    this.link = link;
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
        if (position == limit) {
          limit = link.read(buffer, 0, buffer.length);
          position = 0;
        }
        return buffer[position++] & 0xff;
      }

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        return super.read(bytes, offset, Math.min(length, 1));
      }
    };
  }

  @Override
  public OutputStream getOutputStream() {
    return link.output();
  }

  /** Angus wants a name for its debug log only, and this one needs no look-up. */
  @Override
  public InetAddress getInetAddress() {
    return InetAddress.getLoopbackAddress();
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // It is no longer so in later JDKs.
  public void close() {
    link.close();
  }
}
