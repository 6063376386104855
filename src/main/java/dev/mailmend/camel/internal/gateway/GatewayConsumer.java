package dev.mailmend.camel.internal.gateway;

import dev.mailmend.camel.internal.StoreEndpoint;
import dev.mailmend.camel.internal.component.UnusedStoreOptions;
import dev.mailmend.camel.internal.tracking.RouteShape;
import dev.mailmend.gateway.GatewayOptions;
import dev.mailmend.gateway.GatewayServer;
import dev.mailmend.gateway.GatewaySettings;
import dev.mailmend.gateway.Handover;
import dev.mailmend.gateway.MessageHandler;
import dev.mailmend.gateway.hop.NextHop;
import dev.mailmend.gateway.hop.Relay;
import dev.mailmend.io.StoreException;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.registry.Providers;
import dev.mailmend.store.registry.StoreAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.support.DefaultConsumer;
import org.jspecify.annotations.Nullable;

/** Makes each message that arrives one exchange, and the route's destination the next hop. */
final class GatewayConsumer extends DefaultConsumer {
  /** Within the 45 seconds that Camel gives a route to stop. */
  private static final Duration DRAIN_TIME = Duration.ofSeconds(30);

  private final GatewaySettings settings;
  private final OptionValues options;
  private @Nullable RotatingRecord record;
  private @Nullable NextHop hop;
  private @Nullable GatewayServer server;
  private volatile @Nullable GatewayMonitor monitor;
  private volatile @Nullable GatewayHealth health;

  GatewayConsumer(
      Endpoint endpoint, Processor processor, GatewaySettings settings, OptionValues options) {
    super(endpoint, processor);
    this.settings = settings;
    this.options = options;
  }

  @Override
  protected void doStart() throws Exception {
    super.doStart();
    settings.check();
    StoreEndpoint destination =
        RouteShape.nextHopOf(getRoute())
            .orElseThrow(
                () ->
                    StoreException.usage(
                        "a gateway's route needs exactly one mailmend destination"));
    UnusedStoreOptions.refuseBehindGateway(destination, destination.options().own());
    StoreAccess place = destination.asDestination();
    hop = nextHop(place);
    Path changes = options.find(GatewayOptions.CHANGES);
    record = changes == null ? null : new RotatingRecord(changes);
    var shared =
        new GatewayTransaction.Shared(
            destination,
            new LimitedMenders(options.get(GatewayOptions.MAX_FIELD_SIZE)),
            record,
            options.get(GatewayOptions.REPORT_ONLY));
    server = new GatewayServer(settings, hop, new RouteHandler(shared));
    health = new GatewayHealth(this, server, hop);
    health.install();
    Integer metricsPort = options.find(GatewayOptions.METRICS_PORT);
    if (metricsPort != null) {
      monitor = monitor(metricsPort, server, hop);
    }
    server.start();
    MessageLog.listening(server.address(), place.location());
  }

  @Override
  protected void doStop() throws Exception {
    try (NextHop lastHop = hop;
        RotatingRecord lastRecord = record;
        GatewayMonitor lastMonitor = monitor) {
      if (server != null) {
        server.drain(DRAIN_TIME);
      }
    } finally {
      hop = null;
      record = null;
      server = null;
      monitor = null;
    }
    super.doStop();
  }

  private NextHop nextHop(StoreAccess place) throws IOException {
    if (place.location() instanceof Location.Remote remote && place.inTransit()) {
      if (settings.listen().isReachedBy(remote)) {
        throw StoreException.usage(remote + " is the gateway's own address, so mail would loop");
      }
      return new Relay(remote, place.access());
    } else if (place.location() instanceof Location.Local local
        && local.is(StoreTrait.FINAL_DELIVERY)) {
      return new FinalDelivery(place, local.provider().arrivals(local.path()));
    }
    Stream<String> schemes =
        Stream.of(StoreTrait.IN_TRANSIT, StoreTrait.FINAL_DELIVERY)
            .flatMap(Providers::with)
            .flatMap(provider -> provider.schemes().stream());
    throw StoreException.usage(
        "the gateway delivers to " + Providers.oneOf(schemes) + ", not to " + place.location());
  }

  private static GatewayMonitor monitor(int port, GatewayServer server, NextHop hop)
      throws IOException {
    try {
      return new GatewayMonitor(port, server, hop);
    } catch (NoClassDefFoundError e) {
      throw StoreException.usage(
          "metrics need io.micrometer:micrometer-registry-prometheus on the class path");
    }
  }

  private final class RouteHandler implements MessageHandler {
    private final GatewayTransaction.Shared shared;

    RouteHandler(GatewayTransaction.Shared shared) {
      this.shared = shared;
    }

    @Override
    public Carried carry(Handover handover) throws IOException {
      Exchange exchange = createExchange(false);
      try {
        return new GatewayTransaction(shared, handover).through(getProcessor(), exchange);
      } finally {
        releaseExchange(exchange, false);
      }
    }

    @Override
    public void report(Report report) {
      MessageLog.message(report);
      Objects.requireNonNull(health).count(report);
      GatewayMonitor current = monitor;
      if (current != null) {
        current.count(report);
      }
    }

    @Override
    public void refused(Refusal refusal) {
      MessageLog.refusal(refusal);
      GatewayMonitor current = monitor;
      if (current != null) {
        current.count(refusal);
      }
    }

    @Override
    public void warn(String trouble) {
      MessageLog.warn(trouble);
    }
  }
}
