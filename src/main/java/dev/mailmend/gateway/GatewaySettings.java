package dev.mailmend.gateway;

import dev.mailmend.io.StoreException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * How the gateway faces its clients.
 *
 * @param allowed who may connect; if empty, loopback
 * @param hostname its name in the greeting and in Received
 * @param tls for STARTTLS, which is not offered without it
 * @param received whether to add a Received field
 * @param idleTimeout how long a client may be silent, or leave a reply unread
 */
public record GatewaySettings(
    InetSocketAddress listen,
    List<Network> allowed,
    String hostname,
    @Nullable SSLContext tls,
    boolean received,
    long maxSize,
    int maxRecipients,
    int maxConnections,
    Duration idleTimeout) {

  private static final Pattern HOSTNAME = Pattern.compile("[\\w.-]{1,255}");
  private static final Pattern HOST_AND_PORT =
      Pattern.compile("(\\[[\\p{XDigit}:.]+]|[\\w.-]+):(\\d{1,5})");

  /** Reads HOST:PORT. Port 0 stands for any free one. */
  public static InetSocketAddress address(String text) {
    Matcher parts = HOST_AND_PORT.matcher(text.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "expected HOST:PORT, such as 127.0.0.1:10025, not " + text);
    }
    var address = new InetSocketAddress(parts.group(1), port(parts.group(2)));
    if (address.isUnresolved()) {
      throw new IllegalArgumentException("unknown host " + parts.group(1));
    }
    return address;
  }

  public static int port(String text) {
    if (!text.matches("\\d{1,5}") || Integer.parseInt(text) > 0xffff) {
      throw new IllegalArgumentException("expected a port up to 65535, not " + text);
    }
    return Integer.parseInt(text);
  }

  /** The given name, checked, or else this machine's. */
  public static String hostname(@Nullable String given) {
    if (given != null && !HOSTNAME.matcher(given).matches()) {
      throw new IllegalArgumentException("expected a name such as mx.example.org, not " + given);
    }
    try {
      return given != null ? given : InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException nameless) {
      return "localhost";
    }
  }

  /** Throws if strangers could send through the gateway. */
  public void requireClosedRelay() throws StoreException {
    if (allowed.isEmpty() && !listen.getAddress().isLoopbackAddress()) {
      throw StoreException.usage(
          "off loopback the gateway would be an open relay; name its clients with --allow-from CIDR");
    }
  }

  /** Whether a connection to there would reach this gateway. */
  public boolean isOwnAddress(String host, int port) throws SocketException {
    InetAddress there =
        port == listen.getPort() ? new InetSocketAddress(host, port).getAddress() : null;
    if (there == null || !listen.getAddress().isAnyLocalAddress()) {
      return listen.getAddress().equals(there);
    }
    return there.isLoopbackAddress()
        || there.isAnyLocalAddress()
        || NetworkInterface.getByInetAddress(there) != null;
  }

  boolean admits(InetAddress client) {
    return allowed.isEmpty()
        ? client.isLoopbackAddress()
        : allowed.stream().anyMatch(network -> network.contains(client));
  }
}
