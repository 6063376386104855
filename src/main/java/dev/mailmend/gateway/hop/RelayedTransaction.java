package dev.mailmend.gateway.hop;

import dev.mailmend.io.StoreException;
import dev.mailmend.store.Content;
import dev.mailmend.store.Mail;
import dev.mailmend.store.smtp.Addresses;
import dev.mailmend.store.smtp.Extensions;
import dev.mailmend.store.smtp.MessageMeasurer;
import dev.mailmend.store.smtp.Reply;
import dev.mailmend.store.smtp.SmtpClient;
import dev.mailmend.store.smtp.SmtpConnection;
import dev.mailmend.store.smtp.SmtpText;
import dev.mailmend.store.smtp.TraceFields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One message's envelope and data at an SMTP or LMTP server. The envelope is given again, on
 * another connection, if the server has tired of waiting for the client, if MAIL turns out to have
 * said something untrue of the message, and for a second attempt.
 */
final class RelayedTransaction implements NextHop.Forwarding {
  private static final Reply ONE_RECIPIENT =
      new Reply(452, "4.5.3 One recipient a transaction; send the others again");
  private static final Reply NO_UTF8 =
      new Reply(553, "5.6.7 The next hop takes no address outside ASCII");

  private final SmtpClient client;
  private final IdleConnections idle;
  private final boolean verdictForEach;
  private final int traceRoom;
  private final List<PathCommand> accepted = new ArrayList<>();
  private List<String> xforwards = List.of();
  private @Nullable PathCommand mail;
  private @Nullable SmtpConnection connection;
  private Extensions offered = Extensions.of(List.of());

  /** Whether the connection has a transaction that waits for its data. */
  private boolean awaitsData;

  /** The message's size, once it has proved larger than MAIL said; until then 0. */
  private long trueSize;

  /** Whether the client asked for SMTPUTF8, until the message has proved not to need it. */
  private boolean utf8;

  private interface Step<T> {
    T take() throws IOException;
  }

  RelayedTransaction(
      SmtpClient client, IdleConnections idle, boolean verdictForEach, int traceRoom) {
    this.client = client;
    this.idle = idle;
    this.verdictForEach = verdictForEach;
    this.traceRoom = traceRoom;
  }

  @Override
  public Reply mail(List<String> clientsXforwards, PathCommand clientsMail) throws IOException {
    xforwards = clientsXforwards;
    mail = clientsMail;
    utf8 = clientsMail.has(Extensions.UTF8);
    return start();
  }

  /** LMTP answers DATA once for each recipient, and an SMTP client can be given only one answer. */
  @Override
  public Reply recipient(PathCommand rcpt) throws IOException {
    if (client.isLmtp() && !verdictForEach && !accepted.isEmpty()) {
      return ONE_RECIPIENT;
    }
    String line = line(rcpt);
    Reply reply = line == null ? NO_UTF8 : resuming(() -> connection().ask(line));
    if (reply.accepted()) {
      accepted.add(rcpt);
    }
    return reply;
  }

  /** Framing at most doubles a message, so most need not be measured. */
  @Override
  public boolean fits(Content content) throws IOException {
    long limit = offered.sizeLimit();
    return content.size() < limit / 2 || MessageMeasurer.of(content).size() <= limit;
  }

  @Override
  public List<Reply> deliver(Mail message, List<PathCommand> recipients) throws IOException {
    Content content = message.content();
    if (correctMail(content) || !awaitsData || !recipients.equals(accepted)) {
      accepted.clear();
      accepted.addAll(recipients);
      Reply again = restart();
      if (!again.accepted()) {
        return Collections.nCopies(recipients.size(), again);
      }
    }
    // Once the message has begun, a lost connection may have taken it, so only DATA is repeated.
    Optional<Reply> refusal = resuming(() -> connection().openData());
    awaitsData = false;
    if (refusal.isPresent()) {
      return Collections.nCopies(recipients.size(), refusal.get());
    }
    List<Reply> verdicts = connection().sendData(content, recipients.size(), false);
    // No client may inherit the state, the error count or the XCLIENT identity of another.
    if (verdicts.stream().allMatch(Reply::accepted) && !usesXclient()) {
      idle.put(connection());
      connection = null;
    }
    return verdicts;
  }

  @Override
  public void close() {
    if (connection != null) {
      connection.close();
      connection = null;
    }
  }

  /** Brings SIZE= and SMTPUTF8 into line with the message, and tells whether MAIL has changed. */
  private boolean correctMail(Content content) throws IOException {
    PathCommand before = mailCommand();
    if (before.has(Extensions.SIZE)) {
      long measured = MessageMeasurer.of(content).size();
      trueSize = measured > before.declaredSize() || !awaitsData ? measured : 0;
    }
    utf8 =
        clientsMail().has(Extensions.UTF8)
            && (Stream.concat(Stream.of(before), accepted.stream())
                    .anyMatch(command -> SmtpText.needsUtf8(command.line()))
                || TraceFields.of(content, List.of()).eightBit());
    return !mailCommand().equals(before);
  }

  /** Takes the step once more, with the envelope given again, if the server has hung up. */
  private <T> T resuming(Step<T> step) throws IOException {
    try {
      return step.take();
    } catch (StoreException e) {
      if (!SmtpConnection.wasClosedByServer(e)) {
        throw e;
      }
    }
    Reply again = restart();
    if (!again.accepted()) {
      throw new IOException(client.server() + " hung up, and then answered MAIL with " + again);
    }
    return step.take();
  }

  /** The client has been told that these recipients are accepted, so all must be so again. */
  private Reply restart() throws IOException {
    close();
    Reply reply = start();
    if (reply.accepted()) {
      for (PathCommand rcpt : accepted) {
        String line = line(rcpt);
        Reply again = line == null ? NO_UTF8 : connection().ask(line);
        if (!again.accepted()) {
          throw new IOException(client.server() + " took a recipient, and later said " + again);
        }
      }
    }
    return reply;
  }

  private Reply start() throws IOException {
    SmtpConnection kept = idle.take();
    if (kept != null) {
      try {
        return start(kept);
      } catch (StoreException e) {
        if (!SmtpConnection.wasClosedByServer(e)) {
          throw e;
        }
      }
    }
    return start(client.connect());
  }

  /** XFORWARD only informs the next hop's log, so its refusal stops no mail. */
  private Reply start(SmtpConnection chosen) throws IOException {
    connection = chosen;
    offered = chosen.extensions();
    awaitsData = false;
    String line = line(mailCommand());
    if (line == null) {
      return NO_UTF8;
    } else if (usesXclient()) {
      Reply welcome = ForwardedClient.assume(xforwards, chosen);
      if (!welcome.accepted()) {
        return welcome;
      }
    }
    List<String> commands =
        new ArrayList<>(offered.has(Extensions.XFORWARD) ? xforwards : List.of());
    commands.add(line);
    Reply reply = chosen.ask(commands).get(commands.size() - 1);
    awaitsData = reply.accepted();
    return reply;
  }

  private boolean usesXclient() {
    return !xforwards.isEmpty() && ForwardedClient.needsXclient(offered);
  }

  /** MAIL without what the server does not know. The room never makes SIZE= pass its limit. */
  private PathCommand mailCommand() {
    long declared = clientsMail().declaredSize();
    long room = Math.max(0, Math.min(traceRoom, offered.sizeLimit() - declared));
    PathCommand command = clientsMail().withSize(trueSize > 0 ? trueSize : declared + room);
    command = offered.has(Extensions.SIZE) ? command : command.without(Extensions.SIZE);
    command = offered.has(Extensions.EIGHT_BIT) ? command : command.without(PathCommand.BODY);
    return utf8 && offered.has(Extensions.UTF8) ? command : command.without(Extensions.UTF8);
  }

  /** Returns null if the address needs SMTPUTF8, and the server lacks it (RFC 6531 §3.2). */
  private @Nullable String line(PathCommand command) throws IOException {
    if (command.needsDsn() && !offered.has(Extensions.DSN)) {
      throw new IOException(client.server() + " turns out not to support DSN");
    } else if (!utf8 || offered.has(Extensions.UTF8) || !SmtpText.needsUtf8(command.path())) {
      return command.line();
    }
    String path = "<" + Addresses.withAsciiDomain(command.address()) + ">";
    return SmtpText.needsUtf8(path)
        ? null
        : new PathCommand(command.verb(), path, command.parameters()).line();
  }

  private PathCommand clientsMail() {
    return Objects.requireNonNull(mail, "the transaction has not begun");
  }

  private SmtpConnection connection() {
    return Objects.requireNonNull(connection, "the transaction is over");
  }
}
