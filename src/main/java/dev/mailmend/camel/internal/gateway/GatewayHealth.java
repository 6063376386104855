package dev.mailmend.camel.internal.gateway;

import dev.mailmend.camel.internal.component.ConsumerHealth;
import dev.mailmend.gateway.GatewayServer;
import dev.mailmend.gateway.MessageHandler;
import dev.mailmend.gateway.hop.NextHop;
import dev.mailmend.io.Failures;
import dev.mailmend.io.Printable;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import org.apache.camel.health.HealthCheckResultBuilder;
import org.apache.camel.support.DefaultConsumer;

/** A gateway is DOWN while it could not take a message, as when its next hop does not answer. */
final class GatewayHealth extends ConsumerHealth {
  private final GatewayServer server;
  private final NextHop hop;
  private final Map<String, LongAdder> byStatus =
      Map.of("delivered", new LongAdder(), "deferred", new LongAdder(), "refused", new LongAdder());

  GatewayHealth(DefaultConsumer consumer, GatewayServer server, NextHop hop) {
    super(consumer);
    this.server = server;
    this.hop = hop;
  }

  /** Returns why the gateway could not take mail now, or empty if it could. */
  static Optional<String> problem(GatewayServer server, NextHop hop) {
    if (!server.isAccepting()) {
      return Optional.of("not accepting mail");
    }
    try {
      hop.probe();
      return Optional.empty();
    } catch (IOException e) {
      return Optional.of(Printable.of(Failures.describe(e)));
    }
  }

  void count(MessageHandler.Report report) {
    Objects.requireNonNull(byStatus.get(report.status())).increment();
  }

  @Override
  protected void examine(HealthCheckResultBuilder result) {
    byStatus.forEach((status, count) -> result.detail("mailmend." + status, count.sum()));
    result.detail("mailmend.connections", server.connections());
    problem(server, hop).ifPresent(problem -> result.down().message(problem));
  }
}
