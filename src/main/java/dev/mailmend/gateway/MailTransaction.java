package dev.mailmend.gateway;

import dev.mailmend.gateway.MessageHandler.Carried;
import dev.mailmend.gateway.hop.NextHop;
import dev.mailmend.gateway.hop.PathCommand;
import dev.mailmend.io.Failures;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Envelope;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.smtp.Reply;
import dev.mailmend.store.smtp.SmtpText;
import dev.mailmend.store.smtp.TraceFields;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** One message, from MAIL to the verdict, in step with a transaction at the next hop. */
final class MailTransaction {
  static final Reply UNAVAILABLE =
      new Reply(451, "4.4.0 The next hop cannot take mail now; try again later");

  /** More Received fields than this mean a loop (RFC 5321 §6.3). */
  private static final int MAX_HOPS = 100;

  private static final Reply NO_ROOM =
      new Reply(452, "4.3.1 No room for the message now; try again later");
  private static final Reply LOOP =
      new Reply(554, "5.4.6 Mail loop: more than " + MAX_HOPS + " Received fields");

  private final GatewayServer gateway;
  private final GatewaySettings settings;
  private final ReceivedField received;
  private final PathCommand mail;
  private final NextHop.Forwarding forwarding;
  private final String id = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong(), 12);
  private final List<PathCommand> recipients = new ArrayList<>();
  private long size;
  private Duration delay = Duration.ZERO;
  private Carried carried = Carried.UNTOUCHED;
  private @Nullable Reply outcome;
  private @Nullable String failure;

  private interface Step {
    Reply take() throws IOException;
  }

  MailTransaction(GatewayServer gateway, ReceivedField received, PathCommand mail) {
    this.gateway = gateway;
    this.received = received;
    this.mail = mail;
    settings = gateway.settings();
    forwarding = gateway.hop().begin(settings.listen().lmtp(), settings.traceRoom());
  }

  Reply begin(List<String> xforwards) {
    size = mail.declaredSize();
    return keepRefusal(
        size > settings.maxSize() ? tooLarge() : attempt(() -> forwarding.mail(xforwards, mail)));
  }

  Reply recipient(PathCommand rcpt) {
    if (recipients.size() >= settings.maxRecipients()) {
      return new Reply(452, "4.5.3 Too many recipients: the limit is " + settings.maxRecipients());
    }
    Reply reply = keepRefusal(attempt(() -> forwarding.recipient(rcpt)));
    if (reply.accepted()) {
      recipients.add(rcpt);
    }
    return reply;
  }

  /** Those that were accepted, in their order. */
  List<PathCommand> recipients() {
    return recipients;
  }

  /** Why DATA cannot begin, if it cannot. RFC 2033 §4.2 prescribes LMTP's code. */
  @Nullable Reply obstacle() {
    if (failure != null) {
      return UNAVAILABLE;
    }
    int code = settings.listen().lmtp() ? 503 : 554;
    return recipients.isEmpty() ? new Reply(code, "5.5.1 No valid recipients") : null;
  }

  /**
   * Reads the message and delivers it. It throws only if the client's connection fails.
   *
   * @return the verdict for each recipient
   */
  List<Reply> data(InputStream client) throws IOException {
    try (DataSpool spool = new DataSpool(settings.maxSize())) {
      DataReader.copy(client, spool);
      size = spool.size();
      long start = System.nanoTime();
      List<Reply> verdicts = spool.overflowed() ? refuseAll(tooLarge()) : deliver(spool);
      delay = Duration.ofNanos(System.nanoTime() - start);
      return verdicts;
    }
  }

  /** Reports the message, unless the client gave it up without being refused. */
  void end(String client) {
    forwarding.close();
    if (outcome != null) {
      gateway
          .handler()
          .report(
              new MessageHandler.Report(
                  id,
                  client,
                  mail.address(),
                  recipients.size(),
                  size,
                  carried,
                  outcome,
                  failure,
                  delay));
    }
  }

  private List<Reply> deliver(DataSpool spool) {
    Handover handover;
    try {
      Content asSent = spool.content();
      if (TraceFields.of(asSent, List.of()).hops() > MAX_HOPS) {
        return refuseAll(LOOP);
      }
      handover = new Handover(forwarding, traced(asSent), asSent, recipients);
    } catch (IOException e) {
      failure = Failures.describe(e);
      return refuseAll(NO_ROOM);
    }
    try {
      carried = gateway.handler().carry(handover);
    } catch (IOException e) {
      failure = Failures.describe(e);
    }
    outcome = handover.verdict();
    return handover.verdicts();
  }

  /** At final delivery the envelope ends, so it goes into the header (RFC 5321 §4.4, RFC 9228). */
  private Mail traced(Content asSent) throws IOException {
    var envelope =
        new Envelope(mail.address(), recipients.stream().map(PathCommand::address).toList());
    StringBuilder fields = new StringBuilder();
    if (gateway.hop().isFinal()) {
      fields.append("Return-Path: <").append(envelope.sender()).append(">\r\n");
      envelope.recipients().stream()
          .distinct()
          .forEach(recipient -> fields.append("Delivered-To: ").append(recipient).append("\r\n"));
    }
    if (settings.received()) {
      fields.append(received.text(id, envelope));
    }
    Content content = TracedContent.of(SmtpText.encode(fields.toString()), asSent);
    Entry entry = new Entry(id, id, content.size(), Flags.NONE, Instant.now());
    return new Mail(Folder.TOP, entry, content, envelope, null);
  }

  /** Once the next hop has failed, so does the rest of the transaction. */
  private Reply attempt(Step step) {
    try {
      if (failure == null) {
        return step.take();
      }
    } catch (IOException e) {
      failure = Failures.describe(e);
    }
    return UNAVAILABLE;
  }

  private Reply keepRefusal(Reply reply) {
    outcome = reply.accepted() ? outcome : reply;
    return reply;
  }

  private List<Reply> refuseAll(Reply refusal) {
    return Collections.nCopies(recipients.size(), keepRefusal(refusal));
  }

  private Reply tooLarge() {
    return new Reply(552, "5.3.4 Message too large: the limit is " + settings.maxSize() + " bytes");
  }
}
