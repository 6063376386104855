package dev.mailmend.camel.internal;

import dev.mailmend.camel.MailProcessors;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.Mender;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.camel.AsyncCallback;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Route;
import org.jspecify.annotations.Nullable;

/**
 * What an exchange carries beside its body, as a property: mail headers never become Camel headers.
 * It is immutable, so the copies of an exchange can go their own ways.
 *
 * @param original the message as it entered the route
 * @param mending the edits of all steps so far
 * @param owner the consumer's interest in the message; null if a stock consumer made the exchange
 */
public record MailInFlight(Mail original, Mending mending, @Nullable Owner owner) {
  private static final String PROPERTY = "mailmend.mail";

  /** A consumer's hold on one message. */
  public interface Owner {
    /** Whether every destination that the message may reach keeps it, and none sends it on. */
    boolean endsInStores();

    /** Whether anything in the route may read the properties that a step sets. */
    default boolean wantsProperties() {
      return true;
    }

    /** Whether the consumer refuses the message to its sender, and logs that itself. */
    default boolean hasRefused() {
      return false;
    }

    /** Mends the message for a step of the route. */
    default Mending mend(Mending message, Mender mender) throws IOException {
      return message.then(mender);
    }

    /**
     * Takes the message to a destination, and sets a failure on the exchange.
     *
     * @param done called when the exchange may go on
     * @return false if the message is none of this consumer's business there; then nothing was done
     */
    boolean deliver(MailInFlight mail, Endpoint destination, Exchange exchange, AsyncCallback done);
  }

  /** Puts a consumer's message on a new exchange. */
  public static void begin(Exchange exchange, Mail mail, Mending unmended, Owner owner) {
    new MailInFlight(mail, unmended, owner).applyTo(exchange);
  }

  /** The exchange's message as it is now, with what the user's own steps did to the body. */
  public static MailInFlight of(Exchange exchange) throws IOException {
    MailInFlight known = last(exchange);
    if (known == null) {
      Mail mail = ForeignMail.read(exchange);
      return new MailInFlight(mail, Mending.none(mail.content()), null);
    }
    return MessageBody.holds(exchange.getMessage().getBody(), known.mending.content())
        ? known
        : known.with(known.mending.replacedBy(ForeignMail.body(exchange)));
  }

  /** The state after the exchange's last mailmend step, if it has had one. */
  public static @Nullable MailInFlight last(Exchange exchange) {
    return exchange.getProperty(PROPERTY) instanceof MailInFlight known ? known : null;
  }

  /** Takes the message off an exchange whose body is something else from now on. */
  public static void clear(Exchange exchange) {
    exchange.removeProperty(PROPERTY);
  }

  public MailInFlight with(Mending newMending) {
    return new MailInFlight(original, newMending, owner);
  }

  /** The message to deliver. */
  public Mail mended() {
    return mending.changed() ? original.with(mending.content()) : original;
  }

  /** Makes this the exchange's state, and its content the body. */
  public void applyTo(Exchange exchange) {
    attachTo(exchange);
    exchange.getMessage().setBody(MessageBody.of(mending.content()));
  }

  /** Makes this the exchange's state, and leaves the body. */
  public void attachTo(Exchange exchange) {
    exchange.setProperty(PROPERTY, this);
  }

  /** Whether signed fields may be repaired, since nothing will check the signature again. */
  boolean endsInStores(Exchange exchange) {
    if (owner != null) {
      return owner.endsInStores();
    }
    String id = exchange.getFromRouteId();
    Route route = id == null ? null : exchange.getContext().getRoute(id);
    return route != null && ContextState.of(exchange.getContext()).endsInStores(route);
  }

  /** The folder that the route has picked with the property, or null if it has left it alone. */
  public @Nullable Folder pickedFolder(Exchange exchange) {
    Object property = exchange.getProperty(MailProcessors.FOLDER);
    String name = property == null ? "" : property.toString();
    if (name.isBlank() || name.equals(original.folder().name())) {
      return null;
    }
    List<String> path =
        Stream.of(name.split("/", -1)).map(String::strip).filter(part -> !part.isEmpty()).toList();
    return path.size() == 1 && path.get(0).equalsIgnoreCase(Folder.TOP.name())
        ? Folder.TOP
        : Folder.of(path);
  }
}
