package dev.mailmend.gateway.hop;

import dev.mailmend.io.net.Access;
import dev.mailmend.store.Location;
import dev.mailmend.store.smtp.Extensions;
import dev.mailmend.store.smtp.SmtpClient;
import dev.mailmend.store.smtp.SmtpConnection;
import java.io.IOException;

/** An SMTP or LMTP server as the next hop. Its replies reach the client as they are. */
public final class Relay implements NextHop {
  private final SmtpClient client;
  private final IdleConnections idle = new IdleConnections();

  public Relay(Location.Remote server, Access access) {
    client = new SmtpClient(server, access);
  }

  @Override
  public Extensions extensions() throws IOException {
    Extensions known = idle.extensions();
    if (known != null) {
      return known;
    }
    SmtpConnection connection = client.connect();
    idle.put(connection);
    return connection.extensions();
  }

  @Override
  public void probe() throws IOException {
    client.connect().close();
  }

  @Override
  public boolean isFinal() {
    return false;
  }

  @Override
  public Forwarding begin(boolean verdictForEach, int traceRoom) {
    return new RelayedTransaction(client, idle, verdictForEach, traceRoom);
  }

  @Override
  public void close() {
    idle.close();
  }
}
