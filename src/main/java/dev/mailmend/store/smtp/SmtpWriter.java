package dev.mailmend.store.smtp;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Envelope;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Sink.PartialDeliveries;
import dev.mailmend.store.content.Digests;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
  private final PartialDeliveries partial;
  private final @Nullable Envelope envelope;
  private final boolean utf8Headers;
  private final boolean force8bit;
  private SmtpConnection connection;
  private boolean closed;

  SmtpWriter(
      SmtpClient client,
      SmtpConnection connection,
      Consumer<SmtpConnection> onClose,
      PartialDeliveries partial,
      @Nullable Envelope envelope,
      boolean utf8Headers,
      boolean force8bit) {
    this.client = client;
    this.onClose = onClose;
    this.connection = connection;
    this.envelope = envelope;
    this.utf8Headers = utf8Headers;
    this.force8bit = force8bit;
    this.partial = partial;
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
      outcomes.add(new Attempt(mail).run());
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

  /** One try at delivering a message, which may take several transactions. */
  private final class Attempt {
    private final Mail mail;
    private final MessageMeasurer measured;
    private final String label;
    private final String sender;
    private final List<String> waiting;
    private final List<String> reached;
    private final TraceFields trace;

    Attempt(Mail mail) throws IOException {
      Envelope own = mail.envelope() != null ? mail.envelope() : new Envelope("", List.of());
      Envelope chosen = envelope != null ? envelope : Addresses.checked(own);
      this.mail = mail;
      measured = MessageMeasurer.of(mail.content());
      // The checksum keeps a message that takes another's key from passing for it.
      label =
          Digests.label(
              String.join(
                  "\n",
                  mail.folder().key(),
                  mail.entry().key(),
                  Long.toString(measured.checksum()),
                  chosen.sender(),
                  chosen.recipients().stream()
                      .map(Envelope::withLowerCaseDomain)
                      .sorted()
                      .collect(Collectors.joining(" "))));
      sender = chosen.sender();
      reached = new ArrayList<>(partial.reached(label, mail.entry().id()));
      waiting = new ArrayList<>(chosen.recipients());
      waiting.removeIf(address -> reached.contains(Envelope.withLowerCaseDomain(address)));
      trace = TraceFields.of(mail.content(), waiting);
    }

    Outcome run() throws IOException {
      String obstacle = obstacle();
      if (obstacle != null) {
        return new Outcome.Refused(obstacle);
      }
      try {
        while (!waiting.isEmpty()) {
          Outcome refusal = transact();
          if (refusal != null) {
            return refusal;
          }
        }
        return new Outcome.Stored("");
      } finally {
        partial.record(label, mail.entry().id(), waiting.isEmpty() ? List.of() : reached);
      }
    }

    /** Says why the message must not be sent at all, if it must not. */
    private @Nullable String obstacle() {
      Extensions offered = connection.extensions();
      if (!trace.reached().isEmpty()) {
        return "its Delivered-To field names the recipient "
            + trace.reached().get(0)
            + ", so a server would accept it and then bounce it as a loop";
      } else if (measured.size() > offered.sizeLimit()) {
        return "it has %s bytes, and %s takes only %s"
            .formatted(measured.size(), client.server(), offered.sizeLimit());
      } else if (measured.eightBit() && !offered.has(Extensions.EIGHT_BIT) && !force8bit) {
        // RFC 6152 §3 leaves this or encoding the body anew, and bodies never change.
        return "it has 8-bit bytes, and "
            + client.server()
            + " does not offer 8BITMIME, so it may damage them; --force-8bit sends it all the same";
      }
      return null;
    }

    /** Delivers to as many as the server takes at once, or says why it never will. */
    private @Nullable Outcome transact() throws IOException {
      List<Reply> replies = begin();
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
          reached.add(Envelope.withLowerCaseDomain(accepted.get(i)));
        } else if (refusal == null || refusal.permanent()) {
          refusal = verdict;
        }
      }
      if (verdicts.contains(SmtpConnection.NO_VERDICT)) {
        throw new StoreException(
            Kind.TEMPORARY,
            "the connection to " + client.server() + " broke between two verdicts" + whoHasIt());
      }
      String what =
          measured.hasBareCr() ? "the message, which has a CR that ends no line" : "the message";
      return refusal == null ? null : refused(what, refusal);
    }

    /** MAIL and each RCPT. A kept connection that the server has closed is replaced. */
    private List<Reply> begin() throws IOException {
      try {
        if (connection.isOpen()) {
          return connection.ask(commands());
        }
      } catch (StoreException e) {
        if (!SmtpConnection.wasClosedByServer(e)) {
          throw e;
        }
      }
      connection = client.connect();
      return connection.ask(commands());
    }

    /**
     * A relay bounces mail under SMTPUTF8 if a later hop lacks it. So it is declared only for what
     * has no other form, and domains go as A-labels without it.
     */
    private List<String> commands() throws StoreException {
      Extensions offered = connection.extensions();
      List<String> given = Stream.concat(Stream.of(sender), waiting.stream()).toList();
      List<String> ascii = given.stream().map(Addresses::withAsciiDomain).toList();
      Optional<String> needy = ascii.stream().filter(SmtpText::needsUtf8).findFirst();
      if (needy.isPresent() && !offered.has(Extensions.UTF8)) {
        throw StoreException.usage(
            client.server() + " has no SMTPUTF8, which the address " + needy.get() + " needs");
      }
      boolean utf8 =
          offered.has(Extensions.UTF8) && (needy.isPresent() || (utf8Headers && trace.eightBit()));
      List<String> addresses = utf8 ? given : ascii;
      List<String> commands = new ArrayList<>();
      commands.add(
          "MAIL FROM:<"
              + addresses.get(0)
              + ">"
              + (offered.has(Extensions.SIZE) ? " SIZE=" + measured.size() : "")
              + (offered.has(Extensions.EIGHT_BIT) && measured.eightBit() ? " BODY=8BITMIME" : "")
              + (utf8 ? " SMTPUTF8" : ""));
      addresses.stream().skip(1).forEach(address -> commands.add("RCPT TO:<" + address + ">"));
      return commands;
    }

    private String whoHasIt() {
      return reached.isEmpty() ? "" : "; it did reach " + String.join(", ", reached);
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
              + whoHasIt();
      if (!reply.permanent()) {
        throw new StoreException(Kind.DEFERRED, reason);
      }
      return new Outcome.Refused(reason);
    }
  }
}
