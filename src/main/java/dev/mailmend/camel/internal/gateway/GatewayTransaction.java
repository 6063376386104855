package dev.mailmend.camel.internal.gateway;

import dev.mailmend.camel.internal.MailInFlight;
import dev.mailmend.codec.Code;
import dev.mailmend.gateway.Handover;
import dev.mailmend.gateway.MessageHandler.Carried;
import dev.mailmend.gateway.MessageHandler.Form;
import dev.mailmend.io.Failures;
import dev.mailmend.io.IoConsumer;
import dev.mailmend.job.Mending;
import dev.mailmend.job.state.changes.ChangeRecord;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.Mender;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import java.io.IOException;
import org.apache.camel.AsyncCallback;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.jspecify.annotations.Nullable;

/**
 * One message's way along the route. Mending never costs a message: where it fails, or its result
 * would not arrive whole, the original goes on. The client hears what the next hop said, whatever
 * the route does afterwards; if the route never gets that far, the client keeps the message.
 */
final class GatewayTransaction implements MailInFlight.Owner {
  /**
   * What the transactions of one gateway have in common.
   *
   * @param record null without {@code --changes}
   */
  record Shared(
      Endpoint nextHop,
      LimitedMenders menders,
      @Nullable RotatingRecord record,
      boolean reportOnly) {}

  private final Shared shared;
  private final Handover handover;
  private final Mail mail;
  private boolean over;
  private Form form = Form.UNCHANGED;

  /** Why the original goes on, if it does for a reason of its own. */
  private @Nullable Finding reason;

  private @Nullable Carried carried;
  private @Nullable IOException failure;

  GatewayTransaction(Shared shared, Handover handover) {
    this.shared = shared;
    this.handover = handover;
    mail = handover.original();
  }

  Carried through(Processor route, Exchange exchange) throws IOException {
    MailInFlight.begin(exchange, mail, Mending.none(mail.content()), this);
    try {
      route.process(exchange);
    } catch (Exception e) {
      exchange.setException(e);
    }
    Exception thrown = exchange.getException();
    return end(
        thrown != null ? thrown : exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Exception.class));
  }

  @Override
  public boolean endsInStores() {
    return false;
  }

  @Override
  public synchronized boolean hasRefused() {
    return !handover.verdict().accepted();
  }

  @Override
  public Mending mend(Mending message, Mender mender) {
    try {
      Mending mended = message.then(shared.menders().of(mender));
      mended.lastFindings().stream()
          .filter(finding -> finding.code() == Code.FIELD_TOO_LARGE)
          .findFirst()
          .ifPresent(finding -> MessageLog.withheld(mail.entry().id(), finding));
      return mended;
    } catch (IOException | RuntimeException | Error e) {
      withhold(Form.UNMENDABLE, "mending failed: " + withoutContent(e));
    }
    return message;
  }

  @Override
  public boolean deliver(
      MailInFlight mended, Endpoint destination, Exchange exchange, AsyncCallback done) {
    if (!destination.equals(shared.nextHop())) {
      return false;
    }
    try {
      arrive(mended.mending());
    } catch (IOException e) {
      exchange.setException(e);
    }
    done.done(true);
    return true;
  }

  /** A refusal fails the exchange, so that no later step takes the message for delivered. */
  private synchronized void arrive(Mending mending) throws IOException {
    if (over) {
      throw new IOException("the gateway's next hop takes a message only once, and at once");
    }
    over = true;
    try {
      send(mending);
    } catch (IOException e) {
      failure = e;
      throw e;
    }
    carried = new Carried(mending.firstFindings().size() + (reason == null ? 0 : 1), form);
    if (!handover.verdict().accepted()) {
      throw new IOException("the next hop answered " + handover.verdict());
    }
  }

  /** A change is recorded before it is sent, so that none can arrive which cannot be undone. */
  private void send(Mending mending) throws IOException {
    IoConsumer<ChangeRecord> change = record -> record.add(mail, mending, Folder.TOP, "");
    if (!mending.changed() || shared.reportOnly()) {
      form = mending.changed() ? Form.WITHHELD : form;
    } else if (mending.changedByUser()) {
      // A route's own step may have removed what must not be sent, so there is no way back.
      form = Form.MENDED;
      record(change);
      handover.send(mending.content());
      return;
    } else if (!handover.fits(mending.content())) {
      withhold(Form.WITHHELD, "mended, it would pass the next hop's SIZE");
    } else if (!tryToRecord(change)) {
      withhold(Form.WITHHELD, "the change record cannot be written");
    } else if (handover.send(mending.content())) {
      form = Form.MENDED;
      return;
    } else {
      withhold(Form.WITHHELD, "the next hop refused the mended form: " + handover.refusal());
    }
    if (mending.hasFindings() || reason != null) {
      tryToRecord(record -> record.addWithheld(mail, mending, reason));
    }
    handover.sendOriginal();
  }

  private void record(IoConsumer<ChangeRecord> lines) throws IOException {
    RotatingRecord record = shared.record();
    if (record != null) {
      record.append(lines);
    }
  }

  private boolean tryToRecord(IoConsumer<ChangeRecord> lines) {
    try {
      record(lines);
      return true;
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      MessageLog.warn("id=" + mail.entry().id() + " " + withoutContent(e));
      return false;
    }
  }

  private synchronized void withhold(Form how, String why) {
    form = how;
    reason = Finding.of(Code.ORIGINAL_FORWARDED, false, why, null);
    MessageLog.withheld(mail.entry().id(), reason);
  }

  /** The text of a bug's exception may quote the message, so only its class and place are given. */
  private static String withoutContent(Throwable failure) {
    if (failure instanceof IOException || failure instanceof OutOfMemoryError) {
      return Failures.describe(failure);
    }
    StackTraceElement[] stack = failure.getStackTrace();
    return failure.getClass().getName() + (stack.length == 0 ? "" : " in " + stack[0]);
  }

  private synchronized Carried end(@Nullable Exception thrown) throws IOException {
    over = true;
    if (carried != null) {
      return carried;
    } else if (failure != null) {
      throw failure;
    }
    throw thrown != null
        ? Failures.cannot("take it along the route", thrown)
        : new IOException("the route ended before its destination");
  }
}
