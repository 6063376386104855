package dev.mailmend.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.StoreException;
import java.net.URLDecoder;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads {@code scheme://user@host:port/folder}. A scheme with an added s asks for implicit TLS. */
final class ServerUrl {
  /** A user name may itself hold an @, so the last one counts. */
  private static final Pattern SERVER =
      Pattern.compile(
          "(?s)(?:([^/]+)@)?(?:\\[([\\p{XDigit}:.]+)]|([\\w.-]+))(?::(\\d{1,5}))?(?:/(.*))?");

  private static final Pattern PASSWORD = Pattern.compile("(?s)[^/:\\[]*:(?!\\d+/).*@.*");

  /** An absolute path, or Postfix's way to name a socket. */
  private static final Pattern SOCKET = Pattern.compile("(//)?(unix:(?!\\d)|/[^/]+/)");

  private ServerUrl() {}

  static Location.Remote read(ServerProvider provider, String scheme, String typed)
      throws StoreException {
    boolean account = !provider.traits().contains(StoreTrait.IN_TRANSIT);
    if (!account && SOCKET.matcher(typed).lookingAt()) {
      throw StoreException.usage(
          "a Unix socket has a scheme of its own; did you mean "
              + provider.scheme()
              + "+unix:PATH?");
    } else if (!typed.startsWith("//")) {
      throw StoreException.usage(
          "a server is written with two slashes; did you mean %s://%shost?"
              .formatted(scheme, account ? "user@" : ""));
    }
    String rest = typed.substring(2);
    if (PASSWORD.matcher(rest).matches()) {
      throw StoreException.usage(
          "a password must not stand in a location, where other users can see it; set MAILMEND_SOURCE_PASSWORD or MAILMEND_DEST_PASSWORD");
    }

    boolean tls = scheme.equals(provider.scheme() + "s");
    Matcher server = SERVER.matcher(rest);
    if (server.matches()) {
      String user = server.group(1) == null ? null : unescape(server.group(1));
      String host = server.group(2) != null ? server.group(2) : server.group(3);
      int port = server.group(4) == null ? provider.port(tls) : Integer.parseInt(server.group(4));
      List<String> folder =
          Pattern.compile("/")
              .splitAsStream(server.group(5) == null ? "" : server.group(5))
              .filter(part -> !part.isEmpty())
              .map(ServerUrl::unescape)
              .toList();

      if (port > 0 && port <= 65535 && (account ? user != null : folder.isEmpty())) {
        return new Location.Remote(provider, tls, user, host, port, folder);
      }
    }
    String form = account ? "user@host[:port][/folder]" : "[user@]host[:port]";
    throw StoreException.usage(
        "cannot read the location " + scheme + ":" + typed + ": expected " + scheme + "://" + form);
  }

  /** Undoes percent escapes; a percent sign that starts none is itself. */
  private static String unescape(String text) {
    return URLDecoder.decode(
        text.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
  }
}
