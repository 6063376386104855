package dev.mailmend.gateway;

import dev.mailmend.store.Envelope;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's trace field (RFC 5321 §4.4). What the client chose stands in it only where it
 * cannot be read as syntax. {@code restore} finds a message by the id, so the form up to there is
 * fixed.
 *
 * @param client null on a Unix socket
 * @param protocol as RFC 3848 names it
 */
record ReceivedField(String helo, @Nullable InetAddress client, String hostname, String protocol) {
  private static final Pattern DOMAIN = Pattern.compile("[\\w.-]{1,255}|\\[[\\p{Alnum}.:]{1,64}]");
  private static final Pattern ADDRESS = Pattern.compile("[\\w.+=/@-]{0,254}");
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("EEE, d MMM uuuu HH:mm:ss Z", Locale.US);

  String text(String id, Envelope envelope) {
    StringBuilder field = new StringBuilder("Received: from ");
    field.append(DOMAIN.matcher(helo).matches() ? helo : "unknown");
    if (client != null) {
      field.append(client instanceof Inet6Address ? " ([IPv6:" : " ([");
      field.append(client.getHostAddress().split("%", 2)[0]).append("])");
    }
    field.append("\r\n\tby ").append(hostname).append(" (mailmend) with ").append(protocol);
    field.append(" id ").append(id);
    if (isPlain(envelope.sender())) {
      field.append("\r\n\t(envelope-from <").append(envelope.sender()).append(">)");
    }
    // Naming one of several recipients would show it to the others (RFC 5321 §7.2).
    if (envelope.recipients().size() == 1 && isPlain(envelope.recipients().get(0))) {
      field.append("\r\n\tfor <").append(envelope.recipients().get(0)).append('>');
    }
    field.append(";\r\n\t").append(DATE.format(ZonedDateTime.now(ZoneId.systemDefault())));
    return field.append("\r\n").toString();
  }

  /** An encoded word needs a question mark, so none can be in such an address. */
  private static boolean isPlain(String address) {
    return ADDRESS.matcher(address).matches();
  }
}
