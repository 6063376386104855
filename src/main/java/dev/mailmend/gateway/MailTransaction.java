package dev.mailmend.gateway;

import dev.mailmend.gateway.MessageHandler.Carried;
import dev.mailmend.io.Failures;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Envelope;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.smtp.Reply;
import dev.mailmend.store.smtp.TraceFields;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** One message, from MAIL to the verdict, in step with a transaction at the next hop. */
final class MailTransaction {
  /** More Received fields than this mean a loop, as with Postfix's hopcount_limit. */
  private static final int MAX_HOPS = 50;

  /** Mending holds a header in memory, so those over this size take turns. */
  private static final int LARGE_HEADER = 256 << 10;

  private static final Reply UNAVAILABLE =
      new Reply(451, "4.4.0 The next hop cannot take mail now; try again later");
  private static final Reply NO_ROOM =
      new Reply(452, "4.3.1 No room for the message now; try again later");
  private static final Reply LOOP =
      new Reply(554, "5.4.6 Mail loop: more than " + MAX_HOPS + " Received fields");

  private final GatewayServer gateway;
  private final GatewaySettings settings;
  private final ReceivedField trace;
  private final NextHop.Forwarding forwarding;
  private final String id = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong(), 12);
  private final String sender;
  private final List<String> recipients = new ArrayList<>();
  private long size;
  private Duration delay = Duration.ZERO;
  private @Nullable Carried outcome;
  private @Nullable String failure;

  private interface Step {
    Carried take() throws IOException;
  }

  MailTransaction(GatewayServer gateway, ReceivedField trace, String sender) {
    this.gateway = gateway;
    this.trace = trace;
    this.sender = sender;
    settings = gateway.settings();
    forwarding = gateway.hop().begin();
  }

  Reply mail(List<String> xforwards, PathCommand mail, long declaredSize) {
    size = declaredSize;
    if (size > settings.maxSize()) {
      return conclude(Carried.of(tooLarge()));
    }
    return keepRefusal(attempt(() -> Carried.of(forwarding.mail(xforwards, mail))));
  }

  Reply recipient(PathCommand rcpt) {
    if (recipients.size() >= settings.maxRecipients()) {
      return new Reply(452, "4.5.3 Too many recipients: the limit is " + settings.maxRecipients());
    }
    Reply reply = keepRefusal(attempt(() -> Carried.of(forwarding.recipient(rcpt))));
    if (reply.accepted()) {
      recipients.add(rcpt.address());
    }
    return reply;
  }

  /** Why DATA cannot begin, if it cannot. */
  @Nullable Reply obstacle() {
    if (failure != null) {
      return UNAVAILABLE;
    }
    return recipients.isEmpty() ? new Reply(554, "5.5.1 No valid recipients") : null;
  }

  /** Reads the message and delivers it. It throws only if the client's connection fails. */
  Reply data(InputStream client) throws IOException {
    Envelope envelope = new Envelope(sender, recipients);
    byte[] received = settings.received() ? trace.toBytes(id, envelope) : new byte[0];
    try (DataSpool spool = new DataSpool(settings.maxSize() + received.length)) {
      spool.write(received);
      DataReader.copy(client, spool);
      size = spool.size() - received.length;
      long start = System.nanoTime();
      Carried carried = spool.overflowed() ? Carried.of(tooLarge()) : deliver(spool, envelope);
      delay = Duration.ofNanos(System.nanoTime() - start);
      return conclude(carried);
    }
  }

  /** Reports the message, unless the client gave it up without being refused. */
  void end() {
    forwarding.close();
    if (outcome != null) {
      String client = trace.client().getHostAddress();
      gateway
          .handler()
          .report(
              new MessageHandler.Report(
                  id, client, sender, recipients.size(), size, outcome, failure, delay));
    }
  }

  private Carried deliver(DataSpool spool, Envelope envelope) {
    Content content;
    try {
      content = spool.content();
    } catch (IOException e) {
      failure = Failures.describe(e);
      return Carried.of(NO_ROOM);
    }
    Entry entry = new Entry(id, id, spool.size(), Flags.NONE, Instant.now());
    return attempt(() -> carry(new Mail(Folder.TOP, entry, content, envelope, null)));
  }

  private Carried carry(Mail mail) throws IOException {
    TraceFields travelled = TraceFields.of(mail.content(), List.of());
    if (travelled.hops() > MAX_HOPS) {
      return Carried.of(LOOP);
    } else if (travelled.headerSize() > LARGE_HEADER) {
      synchronized (gateway.largeHeaderLock()) {
        return gateway.handler().carry(mail, forwarding);
      }
    }
    return gateway.handler().carry(mail, forwarding);
  }

  /** Once the next hop has failed, so does the rest of the transaction. */
  private Carried attempt(Step step) {
    try {
      if (failure == null) {
        return step.take();
      }
    } catch (IOException e) {
      failure = Failures.describe(e);
    }
    return Carried.of(UNAVAILABLE);
  }

  private Reply keepRefusal(Carried answer) {
    return answer.reply().accepted() ? answer.reply() : conclude(answer);
  }

  private Reply conclude(Carried last) {
    outcome = last;
    return last.reply();
  }

  private Reply tooLarge() {
    return new Reply(552, "5.3.4 Message too large: the limit is " + settings.maxSize() + " bytes");
  }
}
