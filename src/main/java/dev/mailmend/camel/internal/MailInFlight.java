package dev.mailmend.camel.internal;

import dev.mailmend.job.Delivery;
import dev.mailmend.job.Mending;
import dev.mailmend.store.Mail;
import java.io.IOException;
import java.util.Objects;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.jspecify.annotations.Nullable;

/**
 * What an exchange carries beside its body, as a property: mail headers never become Camel headers.
 *
 * @param original the message as it entered the route
 * @param mending the result of the latest mending step
 * @param handover set by a consumer that does the delivery to its route's destination itself
 */
public record MailInFlight(Mail original, Mending mending, @Nullable Handover handover) {
  private static final String PROPERTY = "mailmend.inFlight";

  /**
   * Lets a consumer deliver in its own way, such as in groups or into an open SMTP transaction. The
   * destination's producer passes the message to the receiver, and does nothing else.
   *
   * @param stored whether the mail is kept there, not sent on
   */
  public record Handover(Endpoint destination, boolean stored, Receiver receiver) {}

  /** Takes a message at the end of the route. */
  @FunctionalInterface
  public interface Receiver {
    void deliver(Delivery delivery) throws IOException;
  }

  /** Puts a consumer's message on a new exchange. */
  public static void begin(Exchange exchange, Mail mail, @Nullable Handover handover) {
    new MailInFlight(mail, Mending.none(mail.content()), handover).applyTo(exchange);
  }

  /** The exchange's message as it is now, whichever consumer it came from. */
  public static MailInFlight of(Exchange exchange) throws IOException {
    if (!(exchange.getProperty(PROPERTY) instanceof MailInFlight known)) {
      Mail mail = ForeignMail.read(exchange);
      return new MailInFlight(mail, Mending.none(mail.content()), null);
    }
    return MessageBody.holds(exchange.getMessage().getBody(), known.mending.content())
        ? known
        : known.with(Mending.none(ForeignMail.body(exchange)));
  }

  /** The state after the last mailmend step of an exchange that {@link #begin} set up. */
  static MailInFlight last(Exchange exchange) {
    return Objects.requireNonNull(exchange.getProperty(PROPERTY, MailInFlight.class));
  }

  MailInFlight with(Mending newMending) {
    return new MailInFlight(original, newMending, handover);
  }

  /** Makes this the exchange's state, and its content the body. */
  void applyTo(Exchange exchange) {
    exchange.setProperty(PROPERTY, this);
    exchange.getMessage().setBody(MessageBody.of(mending.content()));
  }

  Delivery delivery() {
    return new Delivery(original, mending);
  }
}
