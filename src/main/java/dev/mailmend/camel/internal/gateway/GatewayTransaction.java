package dev.mailmend.camel.internal.gateway;

import dev.mailmend.camel.internal.MailInFlight;
import dev.mailmend.camel.internal.NormaliseProcessor;
import dev.mailmend.gateway.MessageHandler.Carried;
import dev.mailmend.gateway.MessageHandler.Form;
import dev.mailmend.gateway.NextHop;
import dev.mailmend.io.Failures;
import dev.mailmend.store.Mail;
import dev.mailmend.store.smtp.Reply;
import java.io.IOException;
import org.apache.camel.AsyncCallback;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.jspecify.annotations.Nullable;

/**
 * One message's way along the route. The client hears what the next hop said, whatever the route
 * does afterwards; if the route never gets that far, the client keeps the message.
 */
final class GatewayTransaction implements MailInFlight.Owner {
  private final Mail mail;
  private final NextHop.Forwarding forwarding;
  private final Endpoint nextHop;
  private boolean over;
  private @Nullable Carried carried;
  private @Nullable IOException failure;

  GatewayTransaction(Mail mail, NextHop.Forwarding forwarding, Endpoint nextHop) {
    this.nextHop = nextHop;
    this.mail = mail;
    this.forwarding = forwarding;
  }

  Carried through(Processor route, Exchange exchange) throws IOException {
    MailInFlight.begin(exchange, mail, this);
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
  public boolean deliver(
      MailInFlight mended, Endpoint destination, Exchange exchange, AsyncCallback done) {
    if (!destination.equals(nextHop)) {
      return false;
    }
    try {
      arrive(mended);
    } catch (IOException e) {
      exchange.setException(e);
    }
    done.done(true);
    return true;
  }

  /** A refusal fails the exchange, so that no later step takes the message for delivered. */
  private synchronized void arrive(MailInFlight delivery) throws IOException {
    if (over) {
      throw new IOException("the gateway's next hop takes a message only once, and at once");
    }
    over = true;
    Reply reply;
    try {
      reply = forwarding.deliver(delivery.mended());
    } catch (IOException e) {
      failure = e;
      throw e;
    }
    int findings = delivery.mending().firstFindings().size();
    carried =
        new Carried(reply, findings, delivery.mending().changed() ? Form.MENDED : Form.UNCHANGED);
    if (!reply.accepted()) {
      throw new IOException("the next hop answered " + reply);
    }
  }

  private synchronized Carried end(@Nullable Exception thrown) throws IOException {
    over = true;
    if (carried != null) {
      return carried;
    } else if (failure != null) {
      throw failure;
    } else if (thrown instanceof NormaliseProcessor.Failure unmended) {
      MessageLog.notMended(mail.entry().id(), unmended);
      return new Carried(forwarding.deliver(mail), 0, Form.UNMENDABLE);
    }
    throw thrown != null
        ? Failures.cannot("take it along the route", thrown)
        : new IOException("the route ended before its destination");
  }
}
