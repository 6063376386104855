package dev.mailmend.gateway;

import static dev.mailmend.option.OptionGroup.CLIENTS;
import static dev.mailmend.option.OptionGroup.COMMON;
import static dev.mailmend.option.OptionUse.GATEWAY;
import static dev.mailmend.option.OptionUse.GATEWAY_URI;

import dev.mailmend.io.StoreException;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import dev.mailmend.option.ValueReaders;
import dev.mailmend.option.Values;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The options that say how the gateway faces its clients. */
public final class GatewayOptions {

  public static final Option<InetSocketAddress> LISTEN =
      Option.of(COMMON, "listen", "HOST:PORT", GatewaySettings::address)
          .takenBy(GATEWAY)
          .help("Take mail here.");

  public static final Option<List<List<Network>>> ALLOW_FROM =
      Option.of(CLIENTS, "allow-from", "CIDR", Network::parseAll)
          .repeatable()
          .help("Admit only these networks; needed off loopback.");

  public static final Option<String> HOSTNAME =
      Option.of(CLIENTS, "hostname", "NAME", GatewaySettings::hostname)
          .help("The name in the greeting and in Received. Default: this machine's.");

  public static final Option<Boolean> NO_RECEIVED =
      Option.flag(CLIENTS, "no-received").takenBy(GATEWAY).help("Add no Received field.");

  public static final Option<Boolean> RECEIVED =
      Option.of(CLIENTS, "received", "on|off", ValueReaders.ON_OR_OFF)
          .orElse("on")
          .takenBy(GATEWAY_URI)
          .help("Add a Received field.");

  public static final Option<Path> TLS_CERT =
      Option.path(CLIENTS, "tls-cert", "FILE")
          .help("Offer STARTTLS with this PEM certificate chain.");

  public static final Option<Path> TLS_KEY =
      Option.path(CLIENTS, "tls-key", "FILE")
          .help("The certificate's PEM key, if it is not in the same file.");

  public static final Option<Long> MAX_SIZE =
      Option.of(CLIENTS, "max-size", "SIZE", Values::size)
          .orElse("150M")
          .help("Refuse larger messages.");

  public static final Option<Integer> MAX_RECIPIENTS =
      Option.of(CLIENTS, "max-recipients", "N", Values::positive)
          .orElse("1000")
          .help("Take at most N recipients for one message.");

  public static final Option<Integer> MAX_CONNECTIONS =
      Option.of(CLIENTS, "max-connections", "N", Values::positive)
          .orElse("200")
          .help("Serve at most N clients at once.");

  /** The default is that of RFC 5321 §4.5.3.2.7. */
  public static final Option<Duration> IDLE_TIMEOUT =
      Option.of(CLIENTS, "idle-timeout", "TIME", Values::duration)
          .orElse("5m")
          .help("Dismiss a client that is silent this long.");

  public static final Option<Integer> METRICS_PORT =
      Option.of(CLIENTS, "metrics-port", "PORT", GatewaySettings::port)
          .help("Serve /metrics and /health on this port of 127.0.0.1.");

  private GatewayOptions() {}

  public static GatewaySettings settings(InetSocketAddress listen, OptionValues options)
      throws StoreException {
    return new GatewaySettings(
        listen,
        options.get(ALLOW_FROM).stream().flatMap(List::stream).toList(),
        GatewaySettings.hostname(options.find(HOSTNAME)),
        ServerIdentity.of(options.find(TLS_CERT), options.find(TLS_KEY)),
        options.get(RECEIVED) && !options.get(NO_RECEIVED),
        options.get(MAX_SIZE),
        options.get(MAX_RECIPIENTS),
        options.get(MAX_CONNECTIONS),
        options.get(IDLE_TIMEOUT));
  }
}
