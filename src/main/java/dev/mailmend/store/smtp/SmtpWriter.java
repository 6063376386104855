package dev.mailmend.store.smtp;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Envelope;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends messages over one kept connection. A message goes to all its recipients or to none, as far
 * as the protocol allows; where only some got it, the next try leaves those out.
 */
final class SmtpWriter implements FolderWriter {
  private static final int TOO_MANY_RECIPIENTS = 452;
  private static final int LOGIN_REQUIRED = 530;
  private static final int TOO_LARGE = 552;

  private final SmtpClient client;
  private final Consumer<SmtpConnection> onClose;
  private final @Nullable Envelope envelope;
  private final boolean utf8Headers;
  private SmtpConnection connection;
  private @Nullable Attempt deferred;
  private boolean closed;

  SmtpWriter(
      SmtpClient client,
      SmtpConnection connection,
      Consumer<SmtpConnection> onClose,
      @Nullable Envelope envelope,
      boolean utf8Headers) {
    this.client = client;
    this.onClose = onClose;
    this.connection = connection;
    this.envelope = envelope;
    this.utf8Headers = utf8Headers;
  }

  @Override
  public String validity() {
    return "smtp";
  }

  @Override
  public boolean created() {
    return false;
  }

  @Override
  public List<Outcome> write(List<Mail> group, Guard guard) throws IOException {
    guard.check();
    List<Outcome> outcomes = new ArrayList<>();
    for (Mail mail : group) {
      Attempt attempt = deferred != null && deferred.isFor(mail) ? deferred : new Attempt(mail);
      deferred = attempt;
      outcomes.add(attempt.run(mail));
      deferred = null;
    }
    return outcomes;
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      onClose.accept(connection);
    }
  }

  /** The delivery of one message, which may take several transactions and several tries. */
  private final class Attempt {
    private final Mail first;
    private final String sender;
    private final List<String> waiting;
    private final List<String> reached = new ArrayList<>();

    Attempt(Mail mail) throws StoreException {
      Envelope own = mail.envelope() != null ? mail.envelope() : new Envelope("", List.of());
      Envelope chosen = envelope != null ? envelope : Addresses.checked(own);
      first = mail;
      sender = chosen.sender();
      waiting = new ArrayList<>(chosen.recipients());
    }

    boolean isFor(Mail mail) {
      return !reached.isEmpty()
          && mail.entry().equals(first.entry())
          && Objects.equals(mail.envelope(), first.envelope());
    }

    Outcome run(Mail mail) throws IOException {
      TraceFields trace = TraceFields.of(mail.content(), waiting);
      if (!trace.reached().isEmpty()) {
        return new Outcome.Refused(
            "its Delivered-To field names the recipient "
                + trace.reached().get(0)
                + ", so a server would accept it and then bounce it as a loop");
      }
      MessageMeasurer measured = MessageMeasurer.of(mail.content());
      long limit = connection.extensions().sizeLimit();
      if (measured.size() > limit) {
        return new Outcome.Refused(
            "it has "
                + measured.size()
                + " bytes, and "
                + client.server()
                + " takes only "
                + limit);
      }
      while (!waiting.isEmpty()) {
        Outcome refusal = transact(mail, measured, utf8Headers && trace.eightBit());
        if (refusal != null) {
          return refusal;
        }
      }
      return new Outcome.Stored("");
    }

    /** Delivers to as many as the server takes at once, or says why it never will. */
    private @Nullable Outcome transact(Mail mail, MessageMeasurer measured, boolean utf8Header)
        throws IOException {
      List<Reply> replies = begin(measured, utf8Header);
      if (!replies.get(0).accepted()) {
        connection.reset();
        return refusedSender(replies.get(0));
      }
      List<String> accepted = new ArrayList<>();
      for (int i = 0; i < waiting.size(); i++) {
        Reply reply = replies.get(i + 1);
        if (reply.accepted()) {
          accepted.add(waiting.get(i));
        } else if (reply.code() != TOO_MANY_RECIPIENTS || accepted.isEmpty()) {
          connection.reset();
          return refused("the recipient " + waiting.get(i), reply);
        }
      }
      List<Reply> verdicts =
          connection.data(mail.content(), accepted.size(), measured.crEndsLines());
      Reply refusal = null;
      for (int i = 0; i < accepted.size(); i++) {
        Reply verdict = verdicts.get(i);
        if (verdict.accepted()) {
          waiting.remove(accepted.get(i));
          reached.add(accepted.get(i));
        } else if (refusal == null || refusal.permanent()) {
          refusal = verdict;
        }
      }
      return refusal == null ? null : refused("the message", refusal);
    }

    /** MAIL and each RCPT. A kept connection that the server has closed is replaced. */
    private List<Reply> begin(MessageMeasurer measured, boolean utf8Header) throws IOException {
      try {
        if (connection.isOpen()) {
          return connection.ask(commands(measured, utf8Header));
        }
      } catch (StoreException e) {
        if (!SmtpConnection.wasClosedByServer(e)) {
          throw e;
        }
      }
      connection = client.connect();
      return connection.ask(commands(measured, utf8Header));
    }

    private List<String> commands(MessageMeasurer measured, boolean utf8Header)
        throws StoreException {
      Extensions offered = connection.extensions();
      boolean utf8 =
          utf8Header
              || !Addresses.isAscii(sender)
              || !waiting.stream().allMatch(Addresses::isAscii);
      List<String> commands = new ArrayList<>();
      commands.add(
          "MAIL FROM:"
              + path(sender)
              + (offered.has(Extensions.SIZE) ? " SIZE=" + measured.size() : "")
              + (offered.has(Extensions.EIGHT_BIT) && measured.eightBit() ? " BODY=8BITMIME" : "")
              + (offered.has(Extensions.UTF8) && utf8 ? " SMTPUTF8" : ""));
      for (String recipient : waiting) {
        commands.add("RCPT TO:" + path(recipient));
      }
      return commands;
    }

    private String path(String address) throws StoreException {
      if (Addresses.isAscii(address) || connection.extensions().has(Extensions.UTF8)) {
        return "<" + address + ">";
      }
      String ascii = Addresses.withAsciiDomain(address);
      if (!Addresses.isAscii(ascii)) {
        throw StoreException.usage(
            client.server() + " has no SMTPUTF8, which the address " + address + " needs");
      }
      return "<" + ascii + ">";
    }

    private Outcome refusedSender(Reply reply) throws StoreException {
      return refused(
          reply.code() == TOO_LARGE ? "the message" : "the sender <" + sender + ">", reply);
    }

    private Outcome refused(String what, Reply reply) throws StoreException {
      if (reply.code() == LOGIN_REQUIRED) {
        throw new StoreException(Kind.LOGIN, client.server() + " wants TLS or a login: " + reply);
      }
      String reason =
          client.server()
              + (reply.permanent() ? " refused " : " put off ")
              + what
              + ": "
              + reply
              + (reached.isEmpty() ? "" : "; it did reach " + String.join(", ", reached));
      if (!reply.permanent()) {
        throw new StoreException(Kind.DEFERRED, reason);
      }
      return new Outcome.Refused(reason);
    }
  }
}
