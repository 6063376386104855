package dev.mailmend.camel.internal.gateway;

import dev.mailmend.camel.internal.component.BoundOptions;
import java.io.IOException;
import org.apache.camel.Consumer;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.support.DefaultEndpoint;

/** An SMTP port as the start of a route. */
public final class GatewayEndpoint extends DefaultEndpoint implements BoundOptions.Holder {
  private final BoundOptions options;
  private final ConsumerMaker maker;

  /** Makes the consumer, with settings from the endpoint's options or from a command's. */
  @FunctionalInterface
  interface ConsumerMaker {
    GatewayConsumer make(GatewayEndpoint endpoint, Processor processor) throws IOException;
  }

  GatewayEndpoint(String uri, GatewayComponent component, ConsumerMaker maker) {
    super(uri, component);
    this.options = component.newEndpointOptions();
    this.maker = maker;
  }

  @Override
  public BoundOptions options() {
    return options;
  }

  @Override
  public Consumer createConsumer(Processor processor) throws Exception {
    GatewayConsumer consumer = maker.make(this, processor);
    configureConsumer(consumer);
    return consumer;
  }

  @Override
  public Producer createProducer() {
    throw new UnsupportedOperationException(
        "mailmend-gateway only receives; to send, use mailmend-smtp");
  }
}
