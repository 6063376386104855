package dev.mailmend.store.smtp;

import dev.mailmend.io.net.Access;
import dev.mailmend.io.net.Tls;
import dev.mailmend.store.Location;
import jakarta.mail.Session;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Makes connections to one SMTP or LMTP server. Any thread may call it. */
public final class SmtpClient {
  private final Location.Remote server;
  private final Access access;
  private final Tls tls;
  private @Nullable Session session;

  public SmtpClient(Location.Remote server, Access access) {
    this.server = server;
    this.access = access;
    tls = new Tls(server, access);
  }

  public Location.Remote server() {
    return server;
  }

  /** Connects, secures the connection, and logs in if the location has a user. */
  public SmtpConnection connect() throws IOException {
    Handshake handshake = new Handshake(session(), server, access, tls);
    handshake.perform();
    return new SmtpConnection(this, handshake);
  }

  private synchronized Session session() {
    if (session == null) {
      session = Handshake.session(access);
    }
    return session;
  }

  /** Whether the server gives a verdict on a message for each recipient (RFC 2033). */
  public boolean isLmtp() {
    return server.provider() instanceof SmtpProvider provider && provider.isLmtp();
  }
}
