package dev.mailmend.gateway;

import dev.mailmend.io.StoreException;
import java.net.InetAddress;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How the gateway faces its clients.
 *
 * @param allowed who may connect; if empty, loopback
 * @param hostname its name in the greeting and in Received
 * @param tls the certificate, without which there is no TLS
 * @param received whether to add a Received field
 * @param idleTimeout how long a client may be silent, or leave a reply unread
 */
public record GatewaySettings(
    ListenAddress listen,
    List<Network> allowed,
    String hostname,
    @Nullable ServerIdentity tls,
    boolean received,
    long maxSize,
    int maxRecipients,
    int maxConnections,
    Duration idleTimeout) {

  private static final Pattern HOSTNAME = Pattern.compile("[\\w.-]{1,255}");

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

  /** Throws if strangers could send through the gateway, or a setting could have no effect. */
  public void check() throws StoreException {
    boolean unix = listen.socket() instanceof UnixDomainSocketAddress;
    if (allowed.isEmpty() && !listen.isLocal()) {
      throw StoreException.usage(
          "off loopback the gateway would be an open relay; name its clients with --allow-from CIDR");
    } else if (listen.implicitTls() && tls == null) {
      throw StoreException.usage("smtps:// needs a certificate; name it with --tls-cert");
    } else if (unix && (tls != null || !allowed.isEmpty())) {
      throw StoreException.usage(
          "a Unix socket takes neither --tls-cert nor --allow-from; protect it by its directory");
    }
  }

  /** How many bytes to keep free for the Received field. Only very long names make it larger. */
  int traceRoom() {
    return received ? 512 : 0;
  }

  /** The client of a Unix socket has no address. */
  boolean admits(@Nullable InetAddress client) {
    return client == null
        || (allowed.isEmpty()
            ? client.isLoopbackAddress()
            : allowed.stream().anyMatch(network -> network.contains(client)));
  }
}
