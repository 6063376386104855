package dev.mailmend.gateway;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.UserPaths;
import dev.mailmend.store.Location;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where the gateway listens, and what it speaks there.
 *
 * @param implicitTls whether TLS begins with the first byte
 */
public record ListenAddress(SocketAddress socket, boolean lmtp, boolean implicitTls) {
  private static final int BACKLOG = 1024;
  private static final int FILE_TYPE = 0xF000;
  private static final int SOCKET_TYPE = 0xC000;
  private static final Pattern UNIX = Pattern.compile("(?i)(smtp|lmtp)\\+unix:(?://(?=/))?(.+)");
  private static final Pattern TCP =
      Pattern.compile("(?i)(?:(smtps?|lmtp)://)?(\\[[\\p{XDigit}:.]+]|[\\w.-]+):(\\d{1,5})/?");

  /** Reads the value of {@code --listen}. Port 0 stands for any free one. */
  public static ListenAddress parse(String text) {
    Matcher unix = UNIX.matcher(text.strip());
    if (unix.matches()) {
      return of(unix.group(1), UnixDomainSocketAddress.of(unix.group(2)));
    }
    Matcher tcp = TCP.matcher(text.strip());
    if (!tcp.matches()) {
      throw new IllegalArgumentException(
          "expected HOST:PORT, such as 127.0.0.1:10025, which may follow lmtp:// or smtps://,"
              + " or else smtp+unix:PATH or lmtp+unix:PATH, not "
              + text);
    }
    var address = new InetSocketAddress(tcp.group(2), port(tcp.group(3)));
    if (address.isUnresolved()) {
      throw new IllegalArgumentException("unknown host " + tcp.group(2));
    }
    return of(tcp.group(1) == null ? "smtp" : tcp.group(1), address);
  }

  private static ListenAddress of(String scheme, SocketAddress socket) {
    String name = scheme.toLowerCase(Locale.ROOT);
    return new ListenAddress(socket, name.equals("lmtp"), name.equals("smtps"));
  }

  static int port(String text) {
    if (!text.matches("\\d{1,5}") || Integer.parseInt(text) > 0xffff) {
      throw new IllegalArgumentException("expected a port up to 65535, not " + text);
    }
    return Integer.parseInt(text);
  }

  /** Whether only this machine can connect. */
  boolean isLocal() {
    return !(socket instanceof InetSocketAddress tcp) || tcp.getAddress().isLoopbackAddress();
  }

  /** Whether a connection to that server would reach this address. */
  public boolean isReachedBy(Location.Remote server) throws IOException {
    Path file = server.socket();
    if (file != null || !(socket instanceof InetSocketAddress tcp)) {
      return file != null
          && socket instanceof UnixDomainSocketAddress unix
          && UserPaths.real(file).equals(UserPaths.real(unix.getPath()));
    }
    InetAddress there =
        server.port() == tcp.getPort()
            ? new InetSocketAddress(server.host(), server.port()).getAddress()
            : null;
    if (there == null || !tcp.getAddress().isAnyLocalAddress()) {
      return tcp.getAddress().equals(there);
    }
    return there.isLoopbackAddress()
        || there.isAnyLocalAddress()
        || NetworkInterface.getByInetAddress(there) != null;
  }

  /** A Unix socket is open to every user, as a loopback port is; its directory can close it. */
  ServerSocketChannel bind() throws StoreException {
    try {
      if (!(socket instanceof UnixDomainSocketAddress unix)) {
        return bound(ServerSocketChannel.open());
      }
      removeIfStale(unix.getPath());
      ServerSocketChannel listener = bound(ServerSocketChannel.open(StandardProtocolFamily.UNIX));
      Files.setPosixFilePermissions(unix.getPath(), PosixFilePermissions.fromString("rw-rw-rw-"));
      return listener;
    } catch (IOException e) {
      throw Failures.cannot("listen on " + this, e);
    }
  }

  private ServerSocketChannel bound(ServerSocketChannel listener) throws IOException {
    try {
      return listener.bind(socket, BACKLOG);
    } catch (IOException e) {
      listener.close();
      throw e;
    }
  }

  /** A kill leaves the socket's file behind. Any other file stays, and so does a live socket. */
  private void removeIfStale(Path file) throws IOException {
    if (!Files.exists(file)) {
      return;
    } else if (((Integer) Files.getAttribute(file, "unix:mode") & FILE_TYPE) != SOCKET_TYPE) {
      throw new IOException("a file that is no socket is in the way");
    }
    try {
      SocketChannel.open(socket).close();
    } catch (ConnectException nobodyListens) {
      Files.delete(file);
    }
  }

  /** Closes what {@link #bind} opened. */
  void unbind(ServerSocketChannel listener) throws IOException {
    listener.close();
    if (socket instanceof UnixDomainSocketAddress unix) {
      Files.deleteIfExists(unix.getPath());
    }
  }

  /** Returns this address with the port that the listener was given. */
  ListenAddress boundBy(ServerSocketChannel listener) {
    return socket instanceof InetSocketAddress tcp
        ? new ListenAddress(
            new InetSocketAddress(tcp.getAddress(), listener.socket().getLocalPort()),
            lmtp,
            implicitTls)
        : this;
  }

  @Override
  public String toString() {
    if (!(socket instanceof InetSocketAddress tcp)) {
      return (lmtp ? "lmtp+unix:" : "smtp+unix:") + socket;
    }
    String scheme = lmtp ? "lmtp://" : implicitTls ? "smtps://" : "";
    String host = tcp.getHostString();
    return scheme + (host.contains(":") ? "[" + host + "]" : host) + ":" + tcp.getPort();
  }
}
