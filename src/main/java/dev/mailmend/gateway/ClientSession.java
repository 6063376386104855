package dev.mailmend.gateway;

import dev.mailmend.store.smtp.Extensions;
import dev.mailmend.store.smtp.Reply;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.subethamail.smtp.DropConnectionException;
import org.subethamail.smtp.internal.command.StartTLSCommand;
import org.subethamail.smtp.server.Session;

/**
 * One client's commands. SubEtha's own drop the parameters of MAIL and RCPT, replace the next hop's
 * replies with theirs, and offer a fixed list of extensions.
 */
final class ClientSession {
  private static final int MAX_XFORWARDS = 16;
  private static final Reply OK = new Reply(250, "2.0.0 Ok");
  private static final Reply GO_AHEAD = new Reply(354, "End data with <CR><LF>.<CR><LF>");
  private static final Reply NEED_MAIL = new Reply(503, "5.5.1 Send MAIL first");
  private static final Reply IN_TRANSACTION = new Reply(503, "5.5.1 A transaction is in progress");

  private final GatewayServer gateway;
  private final Session session;
  private final Socket plainSocket;
  private final List<String> xforwards = new ArrayList<>();
  private @Nullable Extensions offer;
  private boolean extended;
  private volatile boolean dismissed;
  private volatile @Nullable MailTransaction transaction;

  ClientSession(GatewayServer gateway, Session session) {
    this.gateway = gateway;
    this.session = session;
    plainSocket = session.getSocket();
  }

  boolean inTransaction() {
    return transaction != null;
  }

  void hello(String line) throws IOException {
    String[] words = line.strip().split(" +", 3);
    if (words.length < 2) {
      reply(new Reply(501, "5.5.4 Syntax: EHLO hostname"));
      return;
    }
    endTransaction();
    session.setHelo(words[1]);
    extended = words[0].equalsIgnoreCase("EHLO");
    offer = null;
    List<String> lines = new ArrayList<>(List.of(gateway.settings().hostname()));
    if (extended) {
      new TreeMap<>(offer().parameters()).forEach((k, v) -> lines.add((k + " " + v).strip()));
    }
    reply(new Reply(250, lines));
  }

  void xforward(String line) throws IOException {
    if (!offer().has(Extensions.XFORWARD)) {
      reply(new Reply(502, "5.5.1 The next hop has no XFORWARD"));
    } else if (inTransaction()) {
      reply(IN_TRANSACTION);
    } else if (!isXforward(line) || xforwards.size() == MAX_XFORWARDS) {
      reply(new Reply(501, "5.5.4 Syntax: XFORWARD attribute=value ..."));
    } else {
      xforwards.add(line);
      reply(OK);
    }
  }

  private boolean isXforward(String line) {
    List<String> known = words(offer().parameter(Extensions.XFORWARD));
    List<String> words = words(line);
    return words.size() > 1
        && !PathCommand.hasControls(line)
        && words.stream()
            .skip(1)
            .allMatch(word -> word.contains("=") && known.contains(word.split("=", 2)[0]));
  }

  private static List<String> words(String text) {
    return List.of(text.toUpperCase(Locale.ROOT).split(" +"));
  }

  void mail(String line) throws IOException, DropConnectionException {
    if (inTransaction()) {
      reply(IN_TRANSACTION);
      return;
    } else if (!gateway.isAccepting()) {
      throw new DropConnectionException(Reply.CLOSING, GatewayServer.SHUTTING_DOWN);
    }
    PathCommand mail = parse(PathCommand.MAIL, line);
    if (mail == null) {
      return;
    }
    String size = mail.value(Extensions.SIZE);
    if (size != null && !size.matches("\\d{1,20}")) {
      reply(new Reply(501, "5.5.4 SIZE needs a number"));
      return;
    }
    MailTransaction begun = new MailTransaction(gateway, trace(mail), mail.address());
    transaction = begun;
    Reply reply = begun.mail(xforwards, mail, size == null ? 0 : (long) Double.parseDouble(size));
    if (!reply.accepted()) {
      endTransaction();
    }
    reply(reply);
  }

  void recipient(String line) throws IOException {
    MailTransaction current = transaction;
    if (current == null) {
      reply(NEED_MAIL);
      return;
    }
    PathCommand rcpt = parse(PathCommand.RCPT, line);
    if (rcpt != null) {
      reply(current.recipient(rcpt));
    }
  }

  void data() throws IOException, DropConnectionException {
    MailTransaction current = transaction;
    if (current == null) {
      reply(NEED_MAIL);
      return;
    }
    Reply obstacle = current.obstacle();
    if (obstacle != null) {
      reply(obstacle);
      return;
    }
    try {
      reply(GO_AHEAD);
      reply(current.data(session.getRawInput()));
    } catch (EOFException | SocketException gone) {
      throw new DropConnectionException(Reply.CLOSING, "4.4.2 The message was cut short");
    } finally {
      endTransaction();
    }
  }

  void reset() throws IOException {
    endTransaction();
    reply(OK);
  }

  /** Nothing that was said in the clear counts afterwards (RFC 3207 §4.2). */
  void startTls(String line) throws IOException {
    endTransaction();
    offer = null;
    new StartTLSCommand().execute(line, session);
  }

  /** From another thread: makes the session see the end of its input, and so say goodbye. */
  void dismiss() {
    dismissed = true;
    try {
      plainSocket.shutdownInput();
    } catch (IOException closedAlready) {
      // The session is ending by itself.
    }
  }

  void end() {
    endTransaction();
    try {
      if (dismissed) {
        reply(new Reply(Reply.CLOSING, GatewayServer.SHUTTING_DOWN));
      }
    } catch (IOException gone) {
      // There is nobody left to tell.
    }
  }

  private void endTransaction() {
    MailTransaction current = transaction;
    xforwards.clear();
    if (current != null) {
      current.end();
      transaction = null;
    }
  }

  /**
   * The command, or null once it has been refused. AUTH= is dropped: it counts only from a client
   * that has logged in (RFC 4954 §5), and Postfix passes it to a proxy filter unasked.
   */
  private @Nullable PathCommand parse(String verb, String line) throws IOException {
    PathCommand parsed = PathCommand.parse(verb, line);
    if (parsed == null) {
      reply(new Reply(501, "5.5.4 Syntax: " + verb + "<address>"));
      return null;
    }
    PathCommand command = parsed.without("AUTH");
    String unsupported = command.parameters().isEmpty() ? null : command.unsupported(offer());
    if (unsupported != null) {
      reply(new Reply(555, "5.5.4 Unsupported option: " + unsupported));
      return null;
    }
    return command;
  }

  private Extensions offer() {
    if (offer == null) {
      GatewaySettings settings = gateway.settings();
      boolean startTls = settings.tls() != null && !session.isTLSStarted();
      offer = EhloOffer.of(gateway.hop(), settings.maxSize(), startTls);
    }
    return offer;
  }

  private ReceivedField trace(PathCommand mail) {
    String protocol = mail.value(Extensions.UTF8) != null ? "UTF8SMTP" : "ESMTP";
    return new ReceivedField(
        session.getHelo().orElse(""),
        session.getRemoteAddress().getAddress(),
        gateway.settings().hostname(),
        session.isTLSStarted() ? protocol + "S" : extended ? protocol : "SMTP");
  }

  /** Not through SubEtha's writer, which has the platform's charset and hides failures. */
  private void reply(Reply reply) throws IOException {
    session.getSocket().getOutputStream().write(reply.toBytes());
  }
}
