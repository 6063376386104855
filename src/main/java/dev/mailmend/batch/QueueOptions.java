package dev.mailmend.batch;

import static dev.mailmend.io.StoreException.usage;
import static dev.mailmend.option.OptionGroup.COMMON;
import static dev.mailmend.option.OptionGroup.QUEUE;
import static dev.mailmend.option.OptionUse.WORKER;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.TextFile;
import dev.mailmend.io.file.UserPaths;
import dev.mailmend.job.option.JobOptions;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import dev.mailmend.option.Values;
import java.io.IOException;
import java.io.StringReader;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The options that say where the queue is, and how a worker takes its jobs from it. */
public final class QueueOptions {

  public static final Option<String> KAFKA =
      Option.text(QUEUE, "kafka", "BROKERS")
          .help("The Kafka that carries jobs and results, as host:port,host:port.");

  public static final Option<Path> KAFKA_CONFIG =
      Option.path(QUEUE, "kafka-config", "FILE")
          .help("Pass the properties in FILE, such as TLS and SASL settings, to Kafka's clients.");

  public static final Option<String> QUEUE_NAME =
      Option.text(QUEUE, "queue", "NAME")
          .orElse("mailmend")
          .help(
              "Use the topics NAME.jobs, NAME.results and NAME.dead, and the group NAME.workers.");

  public static final Option<Integer> PARTITIONS =
      Option.of(QUEUE, "partitions", "N", Values::positive)
          .orElse("64")
          .help(
              "Give a new jobs topic N partitions: the most jobs that all workers together can run at once.");

  public static final Option<Integer> REPLICAS =
      Option.of(QUEUE, "replicas", "N", Values::positive)
          .help("Give new topics N replicas. Default: the broker's.");

  public static final Option<Duration> KAFKA_TIMEOUT =
      Option.of(QUEUE, "kafka-timeout", "TIME", Values::duration)
          .orElse("15s")
          .help("Give up if no broker answers at the start within TIME.");

  public static final Option<Integer> ATTEMPTS =
      Option.of(QUEUE, "attempts", "N", Values::positive)
          .orElse("3")
          .takenBy(WORKER)
          .help(
              "Run a job up to N times while its failure may pass, before it becomes a dead letter.");

  public static final Option<Duration> ATTEMPT_DELAY =
      Option.of(QUEUE, "attempt-delay", "TIME", Values::duration)
          .orElse("30s")
          .takenBy(WORKER)
          .help("Wait TIME between attempts.");

  public static final Option<Duration> SESSION_TIMEOUT =
      Option.of(QUEUE, "session-timeout", "TIME", Values::duration)
          .orElse("45s")
          .takenBy(WORKER)
          .help("Let others take over once this worker is silent for TIME.");

  public static final Option<String> WORKER_NAME =
      Option.text(QUEUE, "name", "NAME")
          .takenBy(WORKER)
          .help("What results call this worker. Default: the host's name.");

  public static final Option<List<String>> ALLOW_HOST =
      Option.text(COMMON, "allow-host", "HOST")
          .repeatable()
          .takenBy(WORKER)
          .help("Let jobs use HOST or HOST:PORT; * is a wildcard.");

  public static final Option<List<Path>> ALLOW_DIR =
      Option.path(COMMON, "allow-dir", "DIR")
          .repeatable()
          .takenBy(WORKER)
          .help("Let jobs read and write mail below DIR.");

  public static final Option<List<Path>> ALLOW_SECRET_DIR =
      Option.path(COMMON, "allow-secret-dir", "DIR")
          .repeatable()
          .takenBy(WORKER)
          .help("Let jobs name password and token files below DIR.");

  public static final Option<List<String>> ALLOW_SECRET_ENV =
      Option.text(COMMON, "allow-secret-env", "NAME")
          .repeatable()
          .takenBy(WORKER)
          .help("Let jobs name this password variable; * is a wildcard.");

  public static final Option<List<String>> ALLOW_OPTION =
      Option.text(COMMON, "allow-option", "NAME")
          .repeatable()
          .takenBy(WORKER)
          .help(
              "Let jobs set this option too, such as source-admin. They may always say how to mend, what to take and how fast.");

  private static final Pattern BROKER =
      Pattern.compile("\\s*([\\w.-]+|\\[[\\p{XDigit}:.]+]):\\d{1,5}\\s*");

  private QueueOptions() {}

  public static AllowList allowList(OptionValues options) throws IOException {
    if (!options.isGiven(ALLOW_HOST) && !options.isGiven(ALLOW_DIR)) {
      throw usage("this worker would refuse every job; give --allow-host or --allow-dir");
    }
    Set<String> more = new HashSet<>();
    for (String given : options.get(ALLOW_OPTION)) {
      more.add(
          JobOptions.ofListedJob(Option.nameOf(given.replaceFirst("^--", "")))
              .filter(option -> option.queueRule() != Option.QueueRule.COMMAND)
              .orElseThrow(
                  () -> usage("--allow-option: " + given + " is no option that a record can set"))
              .name());
    }
    return new AllowList(
        options.get(ALLOW_HOST),
        real(options.get(ALLOW_DIR)),
        real(options.get(ALLOW_SECRET_DIR)),
        options.get(ALLOW_SECRET_ENV),
        more);
  }

  public static QueueSettings settings(OptionValues options) throws StoreException {
    String brokers = options.find(KAFKA);
    String queue = options.get(QUEUE_NAME);
    Path properties = options.find(KAFKA_CONFIG);
    if (brokers == null) {
      throw usage("--kafka BROKERS is missing");
    } else if (!queue.matches("\\w[\\w.-]{0,199}")) {
      throw usage("--queue takes letters, digits, dots, hyphens and underscores, not " + queue);
    }
    Map<String, String> client = properties == null ? Map.of() : read(properties);
    for (String broker : brokers.split(",", -1)) {
      Matcher address = BROKER.matcher(broker);
      if (!address.matches()) {
        throw usage("--kafka takes host:port, or several with commas between them");
      } else if (!client.containsKey("security.protocol") && remote(address.group(1))) {
        throw usage(
            "Kafka at "
                + broker.strip()
                + " would be used without TLS; set security.protocol in"
                + " --kafka-config to SSL or SASL_SSL, or to PLAINTEXT if that is meant");
      }
    }
    return new QueueSettings(
        brokers,
        queue,
        options.get(PARTITIONS),
        options.find(REPLICAS),
        options.get(KAFKA_TIMEOUT),
        client);
  }

  private static boolean remote(String host) {
    try {
      return !Arrays.stream(InetAddress.getAllByName(host))
          .allMatch(InetAddress::isLoopbackAddress);
    } catch (UnknownHostException reportedOnConnecting) {
      return false;
    }
  }

  private static Map<String, String> read(Path file) throws StoreException {
    String text = TextFile.read(file, "Kafka config file");
    Properties loaded = new Properties();
    try {
      loaded.load(new StringReader(text));
    } catch (IOException | IllegalArgumentException e) {
      throw usage(file + ": a backslash starts an escape; write it twice");
    }
    Map<String, String> client = new HashMap<>();
    loaded.forEach((key, value) -> client.put(key.toString(), value.toString().strip()));
    return client;
  }

  private static List<Path> real(List<Path> paths) throws IOException {
    List<Path> real = new ArrayList<>();
    for (Path path : paths) {
      real.add(UserPaths.real(path));
    }
    return real;
  }
}
