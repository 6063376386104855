package dev.mailmend.gateway;

import dev.mailmend.gateway.MessageHandler.Refusal;
import dev.mailmend.gateway.hop.ForwardedClient;
import dev.mailmend.gateway.hop.PathCommand;
import dev.mailmend.io.Failures;
import dev.mailmend.store.smtp.Extensions;
import dev.mailmend.store.smtp.Reply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One client's commands, from the greeting to the end (RFC 5321 §4.1, RFC 2033 §4). */
final class ClientSession {
  private static final int MAX_XFORWARDS = 16;
  private static final int MAX_UNKNOWN_COMMANDS = 20;
  private static final Pattern BLANKS = Pattern.compile("\\s+");
  private static final Set<String> NAMED_STEPS =
      Set.of("helo", "ehlo", "lhlo", "starttls", "xforward", "mail", "rcpt", "data");

  private static final Reply OK = new Reply(250, "2.0.0 Ok");
  private static final Reply GO_AHEAD = new Reply(354, "End data with <CR><LF>.<CR><LF>");
  private static final Reply NEED_MAIL = new Reply(503, "5.5.1 Send MAIL first");
  private static final Reply IN_TRANSACTION = new Reply(503, "5.5.1 A transaction is in progress");
  private static final Reply TOO_LONG =
      new Reply(500, "5.5.2 Line too long: the limit is " + ClientLink.MAX_COMMAND + " bytes");

  private final GatewayServer gateway;
  private final GatewaySettings settings;
  private final ClientLink link;
  private final List<String> xforwards = new ArrayList<>();
  private @Nullable Extensions offer;
  private String helo = "";
  private boolean extended;
  private String step = "connect";
  private int unknownCommands;
  private boolean over;
  private volatile @Nullable MailTransaction transaction;

  ClientSession(GatewayServer gateway, ClientLink link) {
    this.gateway = gateway;
    this.link = link;
    settings = gateway.settings();
  }

  boolean inTransaction() {
    return transaction != null;
  }

  /** Refuses the connection. Where TLS comes first, the client is not worth a handshake. */
  void turnAway(Reply refusal) {
    report(refusal, null);
    try (link) {
      if (!settings.listen().implicitTls()) {
        link.write(refusal);
      }
    } catch (IOException gone) {
      // There is nobody left to tell.
    }
  }

  /** Serves the client, and closes the connection. */
  void run() {
    try (link) {
      Reply goodbye = converse();
      if (goodbye != null) {
        reply(goodbye);
      }
    } catch (IOException gone) {
      // There is nobody left to tell.
    } finally {
      endTransaction();
    }
  }

  /** Returns the reason why the gateway ends the session, unless that has been said. */
  private @Nullable Reply converse() {
    try {
      if (settings.listen().implicitTls()) {
        secure();
      }
      String protocol = settings.listen().lmtp() ? " LMTP" : " ESMTP";
      reply(new Reply(220, settings.hostname() + protocol + " mailmend"));
      while (!over) {
        step = "other";
        execute(link.readCommand());
      }
      return null;
    } catch (IOException e) {
      boolean cutShort = link.dismissal() == null && step.equals("data");
      return cutShort ? closing("4.4.2 The message was cut short") : link.dismissal();
    } catch (RuntimeException | OutOfMemoryError e) {
      gateway
          .handler()
          .warn("a session with " + link.name() + " failed: " + e.getClass().getName());
      return closing("4.3.0 Local error; try again later");
    }
  }

  private void execute(@Nullable String line) throws IOException {
    if (line == null) {
      reply(TOO_LONG);
      return;
    }
    List<String> words = List.of(BLANKS.split(line));
    String verb = words.get(0).toLowerCase(Locale.ROOT);
    step = NAMED_STEPS.contains(verb) ? verb : step;
    switch (verb) {
      case "helo", "ehlo", "lhlo" -> reply(hello(verb, words));
      case "starttls" -> startTls();
      case "xforward" -> reply(xforward(String.join(" ", words)));
      case "mail" -> reply(mail(PathCommand.parse(line)));
      case "rcpt" -> recipient(PathCommand.parse(line));
      case "data" -> data();
      case "rset" -> {
        endTransaction();
        reply(OK);
      }
      case "noop" -> reply(OK);
      case "vrfy" -> reply(new Reply(252, "2.0.0 Send mail to find out"));
      case "quit" -> reply(last(new Reply(221, "2.0.0 Bye")));
      // What follows these is a chunk of mail or a web page's request, and must not run as
      // commands.
      case "bdat", "connect", "get", "post", "put" ->
          reply(last(new Reply(502, "5.5.1 " + verb.toUpperCase(Locale.ROOT) + " is not offered")));
      default -> reply(unknown(verb));
    }
  }

  /** A field's name shows a client that sends its message although DATA was refused. */
  private Reply unknown(String verb) {
    return verb.contains(":") || ++unknownCommands > MAX_UNKNOWN_COMMANDS
        ? closing("4.5.2 These lines are no commands")
        : new Reply(500, "5.5.2 Unknown command");
  }

  private Reply hello(String verb, List<String> words) {
    boolean lmtp = settings.listen().lmtp();
    if (lmtp != verb.equals("lhlo")) {
      return new Reply(500, lmtp ? "5.5.1 This is LMTP: say LHLO" : "5.5.1 This is SMTP: say EHLO");
    } else if (words.size() < 2) {
      return new Reply(501, "5.5.4 Syntax: " + verb.toUpperCase(Locale.ROOT) + " hostname");
    }
    startOver(words.get(1));
    extended = !verb.equals("helo");
    List<String> lines = new ArrayList<>(List.of(settings.hostname()));
    if (extended) {
      new TreeMap<>(offer().parameters()).forEach((k, v) -> lines.add((k + " " + v).strip()));
    }
    return new Reply(250, lines);
  }

  private void startTls() throws IOException {
    if (settings.tls() == null || link.isSecure()) {
      reply(new Reply(502, "5.5.1 STARTTLS is not offered"));
      return;
    }
    startOver("");
    reply(new Reply(220, "2.0.0 Ready to start TLS"));
    secure();
  }

  private void secure() throws IOException {
    ServerIdentity identity = Objects.requireNonNull(settings.tls());
    try {
      link.startTls(identity.current(gateway.handler()::warn));
    } catch (SSLException e) {
      report(new Reply(454, "4.7.0 TLS failed: " + Failures.describe(e)), null);
      throw e;
    }
  }

  private Reply xforward(String command) {
    if (!offer().has(Extensions.XFORWARD)) {
      return new Reply(502, "5.5.1 The next hop has no XFORWARD");
    } else if (inTransaction()) {
      return IN_TRANSACTION;
    } else if (!ForwardedClient.isValid(command, offer()) || xforwards.size() == MAX_XFORWARDS) {
      return new Reply(501, "5.5.4 Syntax: XFORWARD attribute=value ...");
    }
    xforwards.add(command);
    return OK;
  }

  private Reply mail(@Nullable PathCommand mail) {
    if (inTransaction()) {
      return IN_TRANSACTION;
    } else if (!gateway.isAccepting()) {
      return last(GatewayServer.SHUTTING_DOWN);
    } else if (mail == null) {
      return new Reply(501, "5.5.4 Syntax: MAIL FROM:<address>");
    }
    Reply objection = mail.objection(this::offer);
    if (objection != null) {
      return objection;
    }
    MailTransaction begun = new MailTransaction(gateway, received(mail), mail);
    transaction = begun;
    Reply reply = begun.begin(List.copyOf(xforwards));
    if (!reply.accepted()) {
      endTransaction();
    }
    return reply;
  }

  private void recipient(@Nullable PathCommand rcpt) throws IOException {
    MailTransaction current = transaction;
    if (current == null) {
      reply(NEED_MAIL);
    } else if (rcpt == null) {
      reply(new Reply(501, "5.5.4 Syntax: RCPT TO:<address>"));
    } else {
      Reply objection = rcpt.objection(this::offer);
      reply(objection != null ? objection : current.recipient(rcpt), rcpt);
    }
  }

  private void data() throws IOException {
    MailTransaction current = transaction;
    Reply obstacle = current == null ? null : current.obstacle();
    if (current == null || obstacle != null) {
      reply(obstacle != null ? obstacle : NEED_MAIL);
      return;
    }
    reply(GO_AHEAD);
    List<Reply> verdicts = current.data(link.input());
    if (settings.listen().lmtp()) {
      for (int i = 0; i < verdicts.size(); i++) {
        reply(verdicts.get(i), current.recipients().get(i));
      }
    } else {
      reply(verdicts.get(0));
    }
    endTransaction();
  }

  private void startOver(String clientName) {
    endTransaction();
    helo = clientName;
    offer = null;
  }

  private void endTransaction() {
    MailTransaction current = transaction;
    xforwards.clear();
    if (current != null) {
      current.end(link.name());
      transaction = null;
    }
  }

  private Extensions offer() {
    if (offer == null) {
      offer = EhloOffer.of(gateway.hop(), settings, link);
    }
    return offer;
  }

  /** The protocol's name is that of RFC 3848 and RFC 6531 §4.3. */
  private ReceivedField received(PathCommand mail) {
    boolean utf8 = mail.has(Extensions.UTF8);
    String protocol =
        (utf8 ? "UTF8" : !settings.listen().lmtp() && (extended || link.isSecure()) ? "E" : "")
            + (settings.listen().lmtp() ? "LMTP" : "SMTP")
            + (link.isSecure() ? "S" : "");
    return new ReceivedField(helo, link.address(), settings.hostname(), protocol);
  }

  private Reply closing(String text) {
    return last(new Reply(Reply.CLOSING, text));
  }

  /** Makes this reply the session's last. */
  private Reply last(Reply reply) {
    over = true;
    return reply;
  }

  private void reply(Reply reply) throws IOException {
    reply(reply, null);
  }

  /** Every reply passes here, so no refusal can miss the log. */
  private void reply(Reply reply, @Nullable PathCommand recipient) throws IOException {
    if (reply.code() >= 400) {
      report(reply, recipient);
    }
    link.write(reply);
  }

  private void report(Reply refusal, @Nullable PathCommand recipient) {
    String address = recipient == null ? null : recipient.address();
    gateway.handler().refused(new Refusal(link.name(), step, address, refusal));
  }
}
