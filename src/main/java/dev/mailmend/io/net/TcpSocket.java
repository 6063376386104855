package dev.mailmend.io.net;

import dev.mailmend.io.BulkOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import org.jspecify.annotations.Nullable;

/**
 * A TCP connection whose failed writes are reported only by {@link #checkWrites}. The JDK's TLS
 * closes a socket whose write fails, and would so discard the server's last words, which say why.
 */
final class TcpSocket extends Socket {
  private volatile @Nullable IOException failure;

  private TcpSocket() {}

  /** Connects to the first of the host's addresses that answers. */
  static TcpSocket connect(ServerAddress server, int millis) throws IOException {
    InetAddress[] addresses = InetAddress.getAllByName(server.host());
    for (int i = 0; ; i++) {
      var socket = new TcpSocket();
      try {
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(millis);
        socket.connect(new InetSocketAddress(addresses[i], server.port()), millis);
        return socket;
      } catch (IOException e) {
        socket.close();
        if (i == addresses.length - 1) {
          throw e;
        }
      }
    }
  }

  @Override
  public OutputStream getOutputStream() throws IOException {
    OutputStream out = super.getOutputStream();
    return new BulkOutputStream() {
      @Override
      public void write(byte[] bytes, int offset, int length) {
        try {
          if (failure == null) {
            out.write(bytes, offset, length);
          }
        } catch (IOException e) {
          failure = e;
        }
      }
    };
  }

  void checkWrites() throws IOException {
    IOException failed = failure;
    if (failed != null) {
      throw failed;
    }
  }
}
