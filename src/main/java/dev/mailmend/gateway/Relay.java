package dev.mailmend.gateway;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.Access;
import dev.mailmend.store.Location;
import dev.mailmend.store.Mail;
import dev.mailmend.store.smtp.Extensions;
import dev.mailmend.store.smtp.Reply;
import dev.mailmend.store.smtp.SmtpClient;
import dev.mailmend.store.smtp.SmtpConnection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An SMTP or LMTP server as the next hop. Its replies reach the client as they are. */
public final class Relay implements NextHop {
  private static final Reply ONE_RECIPIENT =
      new Reply(452, "4.5.3 One recipient a transaction; send the others again");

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
  public Forwarding begin() {
    return new RelayedTransaction();
  }

  @Override
  public void close() {
    idle.close();
  }

  private final class RelayedTransaction implements Forwarding {
    private @Nullable SmtpConnection connection;
    private boolean hasRecipient;

    @Override
    public Reply mail(List<String> xforwards, PathCommand mail) throws IOException {
      SmtpConnection kept = idle.take();
      if (kept != null) {
        try {
          return start(kept, xforwards, mail);
        } catch (StoreException e) {
          if (!SmtpConnection.wasClosedByServer(e)) {
            throw e;
          }
        }
      }
      return start(client.connect(), xforwards, mail);
    }

    /** XFORWARD only informs the next hop's log, so its refusal stops no mail. */
    private Reply start(SmtpConnection chosen, List<String> xforwards, PathCommand mail)
        throws IOException {
      connection = chosen;
      Extensions offered = chosen.extensions();
      List<String> commands =
          new ArrayList<>(offered.has(Extensions.XFORWARD) ? xforwards : List.of());
      commands.add(line(offered.has(Extensions.SIZE) ? mail : mail.without(Extensions.SIZE)));
      return chosen.ask(commands).get(commands.size() - 1);
    }

    /** LMTP answers DATA once for each recipient, and our client can be given only one answer. */
    @Override
    public Reply recipient(PathCommand rcpt) throws IOException {
      if (hasRecipient && client.isLmtp()) {
        return ONE_RECIPIENT;
      }
      Reply reply = connection().ask(line(rcpt));
      hasRecipient |= reply.accepted();
      return reply;
    }

    /**
     * Only a connection whose message was accepted serves again, so that no client inherits the
     * state or the error count of another.
     */
    @Override
    public Reply deliver(Mail mail) throws IOException {
      Reply verdict = connection().data(mail.content(), 1, false).get(0);
      if (verdict.accepted()) {
        idle.put(connection());
        connection = null;
      }
      return verdict;
    }

    @Override
    public void close() {
      if (connection != null) {
        connection.close();
      }
    }

    private String line(PathCommand command) throws IOException {
      String parameter = command.unsupported(connection().extensions());
      if (parameter != null) {
        throw new IOException(client.server() + " turns out not to support " + parameter);
      }
      return command.line();
    }

    private SmtpConnection connection() {
      return Objects.requireNonNull(connection, "the transaction is over");
    }
  }
}
