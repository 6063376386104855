package dev.mailmend.camel.internal;

import java.io.IOException;
import java.util.Objects;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.support.DefaultProducer;
import org.jspecify.annotations.Nullable;

/**
 * The end of a route: hands the message back to its consumer's job, or else delivers it at once.
 */
final class StoreProducer extends DefaultProducer {
  private final @Nullable DirectDelivery direct;

  /**
   * @param direct null for an endpoint that only its own consumer sends to
   */
  StoreProducer(Endpoint endpoint, @Nullable DirectDelivery direct) {
    super(endpoint);
    this.direct = direct;
  }

  @Override
  public void process(Exchange exchange) throws IOException {
    MailInFlight inFlight = MailInFlight.of(exchange);
    MailInFlight.Handover handover = inFlight.handover();
    if (handover != null && handover.destination() == getEndpoint()) {
      handover.receiver().deliver(inFlight.delivery());
    } else {
      Objects.requireNonNull(direct).deliver(inFlight.delivery().mended());
    }
  }

  @Override
  protected void doStop() throws IOException {
    if (direct != null) {
      direct.close();
    }
  }
}
