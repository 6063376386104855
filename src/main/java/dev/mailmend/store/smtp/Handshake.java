package dev.mailmend.store.smtp;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.io.net.Access;
import dev.mailmend.io.net.Link;
import dev.mailmend.io.net.SecretMask;
import dev.mailmend.io.net.Tls;
import dev.mailmend.store.Location;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Properties;
import org.eclipse.angus.mail.smtp.SMTPTransport;
import org.jspecify.annotations.Nullable;

/**
 * Angus's transport, for the start of a connection: greeting, EHLO or LHLO, STARTTLS and AUTH. Its
 * sending is not used: it goes in one call, and turns a bare CR into a line end.
 */
final class Handshake extends SMTPTransport {
  private final Location.Remote server;
  private final Access access;
  private final Tls tls;
  private final LinkSocket channel;
  private final @Nullable String secret;
  private Extensions extensions = Extensions.of(List.of());
  private boolean secure;

  /** Connects, and says nothing yet. */
  Handshake(Session session, Location.Remote server, Access access, Tls tls) throws IOException {
    super(session, null);
    this.server = server;
    this.access = access;
    this.tls = tls;
    secret = secret(server, access);
    secure = server.implicitTls();
    Link link = Link.open(server, tls, access);
    if (secret != null) {
      link.hide(secret);
    }
    channel = new LinkSocket(link, tls);
  }

  /** Angus's settings for all connections with this access. */
  static Session session(Access access) {
    String mechanisms = access.admin() == null ? "PLAIN LOGIN DIGEST-MD5 NTLM" : "PLAIN";
    Properties settings = new Properties();
    settings.put("mail.smtp.auth.mechanisms", access.oauth2() ? "XOAUTH2" : mechanisms);
    settings.put("mail.smtp.localhost", ownName());
    settings.put("mail.smtp.quitwait", "false");
    return Session.getInstance(settings);
  }

  /** Servers may refuse a name that is not a full domain, but take a literal (RFC 5321 §4.1.4). */
  private static String ownName() {
    try {
      String name = InetAddress.getLocalHost().getHostName();
      return name.matches("[A-Za-z0-9-]+(\\.[A-Za-z0-9-]+)+") ? name : "[127.0.0.1]";
    } catch (UnknownHostException e) {
      return "[127.0.0.1]";
    }
  }

  private static @Nullable String secret(Location.Remote server, Access access) throws IOException {
    if (server.user() == null) {
      return null;
    } else if (access.secret() == null) {
      throw StoreException.usage(server + " needs a password; set MAILMEND_DEST_PASSWORD");
    }
    return access.secret().reveal();
  }

  void perform() throws StoreException {
    try {
      connect(channel);
      if (secret != null && !extensions.has("AUTH") && !extensions.has("AUTH=LOGIN")) {
        throw new AuthenticationFailedException("it offers no AUTH; leave the user name out");
      }
    } catch (MessagingException e) {
      channel.close();
      throw explain(e);
    }
  }

  LinkSocket channel() {
    return channel;
  }

  Extensions extensions() {
    return extensions;
  }

  @Override
  protected synchronized boolean protocolConnect(
      @Nullable String host, int port, @Nullable String user, @Nullable String password)
      throws MessagingException {
    setAuthorizationID(access.admin() == null ? "" : server.user());
    String login = access.admin() == null ? server.user() : access.admin();
    return super.protocolConnect(server.host(), server.port(), login, secret);
  }

  @Override
  protected boolean ehlo(String domain) throws MessagingException {
    boolean extended = greet(domain);
    if (!secure && shouldStartTls()) {
      startTLS();
      return greet(domain);
    }
    return extended;
  }

  @Override
  protected void startTLS() throws MessagingException {
    issueCommand("STARTTLS", 220);
    try {
      channel.startTls();
      secure = true;
    } catch (StoreException e) {
      throw new MessagingException("STARTTLS", e);
    }
  }

  @Override
  protected void sendCommand(String command) throws MessagingException {
    super.sendCommand(isLmtp() ? command.replaceFirst("^EHLO ", "LHLO ") : command);
  }

  private boolean isLmtp() {
    return server.provider() instanceof SmtpProvider provider && provider.isLmtp();
  }

  /** Only an SMTP server that does not know EHLO is tried with HELO. */
  private boolean greet(String domain) throws MessagingException {
    boolean extended = super.ehlo(domain);
    if (!extended && (isLmtp() || getLastReturnCode() < 500)) {
      throw new MessagingException(getLastServerResponse());
    }
    List<String> lines = extended ? getLastServerResponse().lines().toList() : List.of();
    extensions =
        Extensions.of(
            lines.stream().skip(1).filter(l -> l.length() > 4).map(l -> l.substring(4)).toList());
    return extended;
  }

  /** Even on loopback, a server may offer AUTH only under TLS. */
  private boolean shouldStartTls() throws MessagingException {
    boolean offered = extensions.has("STARTTLS");
    try {
      return tls.shouldStart(offered) || (offered && secret != null && !extensions.has("AUTH"));
    } catch (StoreException e) {
      throw new MessagingException("STARTTLS", e);
    }
  }

  private StoreException explain(MessagingException failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof StoreException known) {
        return known;
      }
    }
    int code = getLastReturnCode();
    String answer = String.join(" ", String.valueOf(getLastServerResponse()).lines().toList());
    if (secret != null) {
      answer = SecretMask.apply(secret, answer);
    }
    if (code == 0 || code / 100 == 4) {
      return tls.failure(new IOException(code == 0 ? "the server closed it" : answer));
    } else if (failure instanceof AuthenticationFailedException) {
      String reason = code == 250 ? String.valueOf(failure.getMessage()) : answer;
      return new StoreException(Kind.LOGIN, "cannot log in to " + server + ": " + reason, failure);
    }
    return new StoreException(
        Kind.IO,
        "cannot speak "
            + server.provider().protocol()
            + " with "
            + server
            + ", which answers: "
            + answer,
        failure);
  }
}
