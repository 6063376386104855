package dev.mailmend.camel.internal.gateway;

import dev.mailmend.camel.internal.NormaliseProcessor;
import dev.mailmend.camel.internal.StoreEndpoint;
import dev.mailmend.camel.internal.job.JobRoute;
import dev.mailmend.gateway.GatewaySettings;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.mend.Mender;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.registry.StoreAccess;
import org.apache.camel.CamelContext;
import org.apache.camel.builder.RouteBuilder;

/** The route of the {@code gateway} command: SMTP port, mend, destination. */
public final class GatewayRoute implements AutoCloseable {
  private final CamelContext context = JobRoute.newContext();

  private GatewayRoute() {}

  /** Returns once the gateway listens. */
  public static GatewayRoute start(
      GatewaySettings settings, OptionValues options, Mender mender, StoreAccess destination)
      throws StoreException {
    GatewayRoute gateway = new GatewayRoute();
    var port =
        new GatewayEndpoint(
            "mailmend-gateway:port",
            new GatewayComponent(),
            (endpoint, processor) -> new GatewayConsumer(endpoint, processor, settings, options));
    StoreEndpoint nextHop = StoreEndpoint.destination(destination);
    port.setCamelContext(gateway.context);
    nextHop.setCamelContext(gateway.context);
    try {
      gateway.context.addRoutes(
          new RouteBuilder() {
            @Override
            public void configure() {
              // The client has the queue, so it is the one to try again.
              from(port)
                  .errorHandler(noErrorHandler())
                  .process(new NormaliseProcessor(mender, mender))
                  .to(nextHop);
            }
          });
      gateway.context.start();
      return gateway;
    } catch (Exception e) {
      gateway.close();
      throw Failures.classify(e);
    }
  }

  /** Drains the gateway, and stops it. */
  @Override
  public void close() {
    context.stop();
  }
}
