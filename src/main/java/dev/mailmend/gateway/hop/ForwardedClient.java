package dev.mailmend.gateway.hop;

import dev.mailmend.store.smtp.Extensions;
import dev.mailmend.store.smtp.Reply;
import dev.mailmend.store.smtp.SmtpConnection;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The first client of a message, which Postfix names with XFORWARD. That command informs only the
 * next hop's log: its milters would take the mail for local, and a DKIM signer would sign it. So a
 * next hop that offers XCLIENT in its place is told with that.
 */
public final class ForwardedClient {
  private static final String XCLIENT = "XCLIENT";
  private static final String UNAVAILABLE = "[UNAVAILABLE]";

  /** Postfix's greeting for a client that it refuses. Its other codes mean a bad command. */
  private static final int CLIENT_REFUSED = 554;

  private ForwardedClient() {}

  /** Dovecot has an XCLIENT of another meaning, which lacks NAME. */
  public static boolean needsXclient(Extensions hop) {
    return !hop.has(Extensions.XFORWARD) && words(hop.parameter(XCLIENT)).contains("NAME");
  }

  /** Tells whether an XFORWARD command sets only attributes that were offered. */
  public static boolean isValid(String command, Extensions offer) {
    List<String> known = words(offer.parameter(Extensions.XFORWARD));
    List<String> words = words(command);
    return words.size() > 1
        && command.chars().noneMatch(Character::isISOControl)
        && words.stream()
            .skip(1)
            .allMatch(word -> word.contains("=") && known.contains(word.split("=", 2)[0]));
  }

  /**
   * Makes the connection that of the client in these XFORWARD commands, for good, and returns the
   * next hop's answer to that client. It throws rather than let the mail pass for the gateway's.
   */
  static Reply assume(List<String> xforwards, SmtpConnection connection) throws IOException {
    Map<String, String> client = new HashMap<>();
    xforwards.stream()
        .flatMap(command -> Stream.of(command.split(" ")).skip(1))
        .map(attribute -> attribute.split("=", 2))
        .forEach(pair -> client.put(pair[0].toUpperCase(Locale.ROOT), pair[1]));
    Reply greeting = connection.ask(xclient(client, "NAME", "ADDR", "PORT"));
    if (greeting.accepted()) {
      return connection.ask("EHLO " + valueOf(client, "HELO"));
    } else if (greeting.code() == CLIENT_REFUSED) {
      return greeting;
    }
    throw new IOException("the next hop answered XCLIENT with " + greeting);
  }

  private static String xclient(Map<String, String> client, String... names) {
    return Stream.of(names)
        .map(name -> name + "=" + valueOf(client, name))
        .collect(Collectors.joining(" ", XCLIENT + " ", ""));
  }

  private static String valueOf(Map<String, String> client, String name) {
    String value = client.getOrDefault(name, "");
    return value.isEmpty() ? UNAVAILABLE : value;
  }

  private static List<String> words(String text) {
    return List.of(text.toUpperCase(Locale.ROOT).split(" +"));
  }
}
