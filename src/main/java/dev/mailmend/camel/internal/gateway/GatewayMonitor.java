package dev.mailmend.camel.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.mailmend.gateway.GatewayServer;
import dev.mailmend.gateway.MessageHandler;
import dev.mailmend.gateway.hop.NextHop;
import dev.mailmend.io.Failures;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Serves /metrics and /health on loopback. No other class needs Micrometer, which is optional. */
final class GatewayMonitor implements AutoCloseable {
  private static final String PREFIX = "mailmend.gateway.";

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Map<String, Counter> byStatus =
      Stream.of("delivered", "deferred", "refused")
          .collect(
              Collectors.toMap(s -> s, s -> registry.counter(PREFIX + "messages", "status", s)));
  private final Counter mended = registry.counter(PREFIX + "mended");
  private final Counter unmendable = registry.counter(PREFIX + "mend.failures");
  private final Counter withheld = registry.counter(PREFIX + "withheld");
  private final Counter findings = registry.counter(PREFIX + "findings");
  private final Counter bytes = registry.counter(PREFIX + "bytes");
  private final Timer delay =
      Timer.builder(PREFIX + "delay")
          .serviceLevelObjectives(
              LongStream.of(1, 5, 25, 100, 500, 2500, 10_000)
                  .mapToObj(Duration::ofMillis)
                  .toArray(Duration[]::new))
          .register(registry);

  /** A health check may wait for the next hop, and must not hold up the metrics. */
  private final ExecutorService threads = Executors.newCachedThreadPool();

  private final GatewayServer gateway;
  private final NextHop hop;
  private final HttpServer http;

  GatewayMonitor(int port, GatewayServer gateway, NextHop hop) throws IOException {
    this.gateway = gateway;
    this.hop = hop;
    Gauge.builder(PREFIX + "connections", gateway::connections).register(registry);
    new JvmMemoryMetrics().bindTo(registry);
    try {
      http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
    } catch (IOException e) {
      throw Failures.cannot("serve metrics on 127.0.0.1:" + port, e);
    }
    http.createContext("/", this::serve);
    http.setExecutor(threads);
    http.start();
    MessageLog.monitoring(http.getAddress().getPort());
  }

  void count(MessageHandler.Report report) {
    Objects.requireNonNull(byStatus.get(report.status())).increment();
    MessageHandler.Carried outcome = report.carried();
    if (report.reply().accepted()) {
      mended.increment(outcome.form() == MessageHandler.Form.MENDED ? 1 : 0);
      unmendable.increment(outcome.form() == MessageHandler.Form.UNMENDABLE ? 1 : 0);
      withheld.increment(outcome.form() == MessageHandler.Form.WITHHELD ? 1 : 0);
      findings.increment(outcome.findings());
      bytes.increment((double) report.size());
      delay.record(report.delay());
    }
  }

  void count(MessageHandler.Refusal refusal) {
    String code = Integer.toString(refusal.reply().code());
    registry.counter(PREFIX + "refusals", "step", refusal.step(), "code", code).increment();
  }

  @Override
  public void close() {
    http.stop(0);
    threads.shutdownNow();
    registry.close();
  }

  private void serve(HttpExchange request) throws IOException {
    try (request) {
      switch (request.getRequestURI().getPath()) {
        case "/metrics" -> answer(request, 200, registry.scrape());
        case "/health" -> {
          String health = GatewayHealth.problem(gateway, hop).orElse("ok");
          answer(request, health.equals("ok") ? 200 : 503, health + "\n");
        }
        default -> answer(request, 404, "try /metrics or /health\n");
      }
    }
  }

  private static void answer(HttpExchange request, int status, String text) throws IOException {
    byte[] body = request.getRequestMethod().equals("HEAD") ? new byte[0] : text.getBytes(UTF_8);
    request.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
    request.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
    request.getResponseBody().write(body);
  }
}
