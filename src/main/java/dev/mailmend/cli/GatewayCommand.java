package dev.mailmend.cli;

import dev.mailmend.camel.internal.gateway.GatewayRoute;
import dev.mailmend.job.Place;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Signed;
import dev.mailmend.store.StoreException;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.smtp.gateway.GatewaySettings;
import dev.mailmend.store.smtp.gateway.Network;
import dev.mailmend.store.smtp.gateway.ServerIdentity;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code mailmend gateway}. */
@Command(
    name = "gateway",
    description = {
      "Takes mail over SMTP, mends it and hands it on to DEST.",
      "It has no queue: a message is accepted only once DEST has it. On SIGTERM it finishes the messages in hand and exits."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend gateway --listen 127.0.0.1:10025 smtp://127.0.0.1:10026",
      "  mailmend gateway --listen 127.0.0.1:10025 lmtp://127.0.0.1:24",
      "  mailmend gateway --listen 0.0.0.0:2525 --allow-from 10.0.0.0/8 maildir:In"
    })
final class GatewayCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(
      paramLabel = "DEST",
      description = "The next hop: smtp[s]://[user@]host[:port], lmtp://host:port or maildir:DIR.")
  String destination = "";

  @Option(names = "--listen", paramLabel = "HOST:PORT", description = "Take mail here.")
  @Nullable String listen;

  @Option(
      names = "--allow-from",
      paramLabel = "CIDR",
      description = "Admit only these networks; needed off loopback. Repeatable.")
  List<String> allowFrom = new ArrayList<>();

  @Option(
      names = "--hostname",
      paramLabel = "NAME",
      description = "The name in the greeting and in Received (default: this machine's).")
  @Nullable String hostname;

  @Option(names = "--no-received", description = "Add no Received field.")
  boolean noReceived;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Offer STARTTLS with this PEM certificate chain.")
  @Nullable Path tlsCert;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      description = "Its PEM key (default: in the certificate's file).")
  @Nullable Path tlsKey;

  @Option(
      names = "--max-size",
      paramLabel = "SIZE",
      converter = Converters.Size.class,
      description = "Refuse larger messages (default: 150M).")
  long maxSize = GatewaySettings.DEFAULT_MAX_SIZE;

  @Option(
      names = "--max-recipients",
      paramLabel = "N",
      converter = Converters.Positive.class,
      description = "Recipients of one message (default: 1000).")
  int maxRecipients = GatewaySettings.DEFAULT_MAX_RECIPIENTS;

  @Option(
      names = "--max-connections",
      paramLabel = "N",
      converter = Converters.Positive.class,
      description = "Clients at once (default: 200).")
  int maxConnections = GatewaySettings.DEFAULT_MAX_CONNECTIONS;

  @Option(
      names = "--idle-timeout",
      paramLabel = "TIME",
      description = "Dismiss a client that is silent this long (default: 5m).")
  Duration idleTimeout = GatewaySettings.DEFAULT_IDLE_TIMEOUT;

  @Option(
      names = "--metrics-port",
      paramLabel = "PORT",
      description = "Serve /metrics and /health on this port of 127.0.0.1.")
  @Nullable String metricsPort;

  @Mixin MendOptions mending = new MendOptions();
  @Mixin ConnectionOptions connection = new ConnectionOptions();
  @Mixin Login.OfDestination login = new Login.OfDestination();

  @Override
  public Integer call() throws IOException, InterruptedException {
    Terminal terminal = main.terminal();
    GatewaySettings settings = settings();
    String port = metricsPort;
    Integer metrics =
        port == null ? null : read("--metrics-port", () -> GatewaySettings.port(port));
    Mender mender = mending.mender(Signed.KEEP);
    Place hop = connection.place(Locations.destination(destination, null), login, terminal);
    CountDownLatch signalled = new CountDownLatch(1);
    try (Shutdown shutdown = Shutdown.onSignal(terminal, signalled::countDown);
        GatewayRoute route = GatewayRoute.start(settings, metrics, mender, hop)) {
      signalled.await();
    }
    return ExitStatus.DONE;
  }

  private GatewaySettings settings() throws StoreException {
    String address = listen;
    if (address == null) {
      throw StoreException.usage("gateway needs --listen HOST:PORT, such as 127.0.0.1:10025");
    }
    return new GatewaySettings(
        read("--listen", () -> GatewaySettings.address(address)),
        read("--allow-from", () -> Network.parseAll(String.join(",", allowFrom))),
        read("--hostname", () -> GatewaySettings.hostname(hostname)),
        ServerIdentity.of(tlsCert, tlsKey),
        !noReceived,
        maxSize,
        maxRecipients,
        maxConnections,
        idleTimeout);
  }

  private static <T> T read(String option, Supplier<T> reader) throws StoreException {
    try {
      return reader.get();
    } catch (IllegalArgumentException e) {
      throw new StoreException(StoreException.Kind.USAGE, option + ": " + e.getMessage(), e);
    }
  }
}
