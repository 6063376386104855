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
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The options that say how the gateway faces its clients, and what it does with their mail. */
public final class GatewayOptions {

  public static final Option<ListenAddress> LISTEN =
      Option.of(COMMON, "listen", "ADDRESS", ListenAddress::parse)
          .takenBy(GATEWAY)
          .help(
              "Take mail here: HOST:PORT, lmtp://HOST:PORT, smtps://HOST:PORT, smtp+unix:PATH or lmtp+unix:PATH.");

  public static final Option<Boolean> REPORT_ONLY =
      Option.flag(COMMON, "report-only")
          .takenBy(GATEWAY, GATEWAY_URI)
          .help("Hand all mail on unmended, and only count and record the findings.");

  public static final Option<Path> CHANGES =
      Option.path(COMMON, "changes", "FILE")
          .takenBy(GATEWAY, GATEWAY_URI)
          .help("Append a change record, for restore, to FILE. It may be rotated at any time.");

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
          .help("Offer TLS with this PEM certificate chain. A renewed one is used at once.");

  public static final Option<Path> TLS_KEY =
      Option.path(CLIENTS, "tls-key", "FILE")
          .help("The certificate's PEM key, if it is not in the same file.");

  public static final Option<Long> MAX_SIZE =
      Option.of(CLIENTS, "max-size", "SIZE", Values::size)
          .orElse("150M")
          .help("Refuse larger messages.");

  /** The default is Postfix's header_size_limit, past which it cuts a field off in silence. */
  public static final Option<Long> MAX_FIELD_SIZE =
      Option.of(CLIENTS, "max-field-size", "SIZE", Values::size)
          .orElse("100K")
          .help("Leave a field unmended if it is larger, or would become so.");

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
      Option.of(CLIENTS, "metrics-port", "PORT", ListenAddress::port)
          .help("Serve /metrics and /health on this port of 127.0.0.1.");

  private GatewayOptions() {}

  public static GatewaySettings settings(ListenAddress listen, OptionValues options)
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
