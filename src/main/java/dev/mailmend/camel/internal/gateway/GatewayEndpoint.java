package dev.mailmend.camel.internal.gateway;

import dev.mailmend.gateway.GatewaySettings;
import org.apache.camel.Component;
import org.apache.camel.Consumer;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.support.DefaultEndpoint;
import org.jspecify.annotations.Nullable;

/** An SMTP port as the start of a route. */
final class GatewayEndpoint extends DefaultEndpoint {
  private final GatewaySettings settings;
  private final @Nullable Integer metricsPort;

  GatewayEndpoint(
      String uri, Component component, GatewaySettings settings, @Nullable Integer metricsPort) {
    super(uri, component);
    this.settings = settings;
    this.metricsPort = metricsPort;
  }

  @Override
  public Consumer createConsumer(Processor processor) throws Exception {
    GatewayConsumer consumer = new GatewayConsumer(this, processor, settings, metricsPort);
    configureConsumer(consumer);
    return consumer;
  }

  @Override
  public Producer createProducer() {
    throw new UnsupportedOperationException(
        "mailmend-gateway only receives; to send, use mailmend-smtp");
  }
}
