package dev.mailmend.camel.internal.kafka;

import static dev.mailmend.io.StoreException.usage;

import dev.mailmend.batch.QueueSettings;
import dev.mailmend.camel.internal.job.JobRoute;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import java.io.Closeable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.apache.camel.Message;
import org.apache.camel.Processor;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.component.kafka.DefaultKafkaClientFactory;
import org.apache.camel.component.kafka.KafkaComponent;
import org.apache.camel.component.kafka.KafkaConstants;
import org.apache.camel.support.DefaultHeaderFilterStrategy;
import org.apache.camel.support.DefaultMessage;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** The queue's topics, and the camel-kafka endpoints for them. */
final class Broker implements Closeable {
  private final QueueSettings settings;
  private final String jobsTopicId;
  private final CamelContext context = JobRoute.newContext();
  private final Clients clients = new Clients();
  private final ProducerTemplate producer;
  private @Nullable FinishedJobs finished;

  private Broker(QueueSettings settings, String jobsTopicId) {
    this.jobsTopicId = jobsTopicId;
    this.settings = settings;
    DefaultHeaderFilterStrategy noHeaders = new DefaultHeaderFilterStrategy();
    noHeaders.setInFilterPattern(".*");
    noHeaders.setOutFilterPattern(".*");
    KafkaComponent kafka = new KafkaComponent();
    kafka.setKafkaClientFactory(clients);
    kafka.getConfiguration().setBrokers(settings.brokers());
    kafka.getConfiguration().setHeaderFilterStrategy(noHeaders);
    context.addComponent("kafka", kafka);
    context.start();
    producer = context.createProducerTemplate();
  }

  /** Makes first contact, and creates the topics that are missing. */
  static Broker connect(QueueSettings settings) throws StoreException, InterruptedException {
    Properties properties = properties(settings);
    properties.put("default.api.timeout.ms", Long.toString(settings.timeout().toMillis()));
    properties.put("request.timeout.ms", Long.toString(settings.timeout().toMillis()));
    String jobsTopicId;
    try (Admin admin = Admin.create(properties)) {
      createTopics(admin, settings);
      jobsTopicId = jobsTopicId(admin, settings);
    } catch (KafkaException | ExecutionException | IllegalArgumentException e) {
      throw failure(settings, e);
    }
    return new Broker(settings, jobsTopicId);
  }

  synchronized FinishedJobs finished() {
    if (finished == null) {
      finished = new FinishedJobs(settings, jobsTopicId);
    }
    return finished;
  }

  String jobsTopicId() {
    return jobsTopicId;
  }

  private static String jobsTopicId(Admin admin, QueueSettings settings)
      throws ExecutionException, InterruptedException {
    long deadline = System.nanoTime() + settings.timeout().toNanos();
    while (true) {
      try {
        var described = admin.describeTopics(List.of(settings.jobs())).allTopicNames().get();
        return Objects.requireNonNull(described.get(settings.jobs())).topicId().toString();
      } catch (ExecutionException e) {
        // A new topic takes a moment to become known to every broker.
        if (!(e.getCause() instanceof RetriableException) || System.nanoTime() - deadline > 0) {
          throw e;
        }
        Thread.sleep(100);
      }
    }
  }

  private static void createTopics(Admin admin, QueueSettings settings)
      throws ExecutionException, InterruptedException {
    Set<String> existing = admin.listTopics().names().get();
    Optional<Short> replicas = Optional.ofNullable(settings.replicas()).map(Integer::shortValue);
    List<NewTopic> missing =
        Stream.of(
                new NewTopic(settings.jobs(), Optional.of(settings.partitions()), replicas),
                // A result must outlast its job's record, which it keeps from running again.
                new NewTopic(settings.results(), Optional.of(1), replicas)
                    .configs(Map.of("retention.ms", "-1")),
                new NewTopic(settings.deadLetters(), Optional.of(1), replicas))
            .filter(topic -> !existing.contains(topic.name()))
            .toList();
    for (KafkaFuture<?> created : admin.createTopics(missing).values().values()) {
      try {
        created.get();
      } catch (ExecutionException e) {
        // Workers that start together all try.
        if (!(e.getCause() instanceof TopicExistsException)) {
          throw e;
        }
      }
    }
  }

  /** The user's properties for any client, to which the caller adds those that it relies on. */
  static Properties properties(QueueSettings settings) {
    Properties properties = new Properties();
    properties.put("enable.metrics.push", "false");
    properties.put("metric.reporters", "");
    properties.putAll(settings.client());
    // Workers share a config, and of those with one group.instance.id or transactional.id the
    // broker would fence all but one.
    properties.keySet().removeIf(key -> key.toString().matches("group\\..*|transactional\\.id"));
    properties.put("bootstrap.servers", settings.brokers());
    properties.put("enable.auto.commit", "false");
    properties.put("allow.auto.create.topics", "false");
    properties.put("auto.offset.reset", "earliest");
    return properties;
  }

  /** One line, and the kind of failure, for what a Kafka client has thrown. */
  static StoreException failure(QueueSettings settings, Throwable thrown) {
    Kind kind = Kind.IO;
    String reason = thrown.toString();
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      reason = cause.getMessage() == null ? reason : cause.getMessage();
      if (cause instanceof RetriableException || reason.startsWith("No resolvable bootstrap")) {
        return new StoreException(
            Kind.TEMPORARY,
            "cannot reach "
                + settings
                + "; check that it runs, and the TLS and SASL settings of --kafka-config",
            thrown);
      } else if (cause instanceof SslAuthenticationException) {
        kind = Kind.IO;
      } else if (cause instanceof AuthenticationException
          || cause instanceof AuthorizationException) {
        kind = Kind.LOGIN;
      } else if (cause instanceof ConfigException) {
        kind = Kind.USAGE;
      } else if (cause instanceof IllegalArgumentException && fromJaas(cause)) {
        // The parser's message quotes the setting, which holds the password.
        return usage("cannot use " + settings + ": sasl.jaas.config is missing or malformed");
      }
    }
    return new StoreException(kind, "cannot use " + settings + ": " + reason, thrown);
  }

  private static boolean fromJaas(Throwable failure) {
    return Stream.of(failure.getStackTrace()).anyMatch(at -> at.getClassName().contains("Jaas"));
  }

  /** Publishes records, as keys and values, and returns once the broker has them all. */
  void publish(String topic, List<Map.Entry<String, String>> records) throws StoreException {
    List<Message> messages = records.stream().map(this::message).toList();
    Exception failure =
        producer
            .send("kafka:" + topic + "?recordMetadata=false", out -> out.getIn().setBody(messages))
            .getException();
    if (failure != null) {
      throw failure(settings, failure);
    }
  }

  /** Starts the route from the jobs topic. Camel polls the consumer, and leaves commits to it. */
  void consume(JobConsumer consumer, Processor take) throws StoreException {
    clients.consumer = consumer;
    String from =
        "kafka:"
            + settings.jobs()
            + "?groupId="
            + settings.group()
            + "&autoCommitEnable=false&allowManualCommit=true&pollOnError=RETRY&pollTimeoutMs=50";
    try {
      RouteBuilder.addRoutes(context, routes -> routes.from(from).process(take));
    } catch (Exception e) {
      throw failure(settings, e);
    }
  }

  @Override
  public void close() {
    producer.stop();
    context.stop();
    synchronized (this) {
      if (finished != null) {
        finished.close();
      }
    }
  }

  private Message message(Map.Entry<String, String> record) {
    Message message = new DefaultMessage(context);
    message.setHeader(KafkaConstants.KEY, record.getKey());
    message.setBody(record.getValue());
    return message;
  }

  /** Gives the clients the user's properties as they are, past Camel's options and placeholders. */
  private final class Clients extends DefaultKafkaClientFactory {
    @Nullable JobConsumer consumer;

    @Override
    public Producer<String, String> getProducer(Properties camels) {
      Properties properties = properties(settings);
      properties.put("acks", "all");
      properties.putIfAbsent("linger.ms", "0");
      return new KafkaProducer<>(properties, new StringSerializer(), new StringSerializer());
    }

    @Override
    public Consumer<String, String> getConsumer(Properties camels) {
      return Objects.requireNonNull(consumer);
    }
  }
}
