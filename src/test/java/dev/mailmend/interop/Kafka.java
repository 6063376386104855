package dev.mailmend.interop;

import dev.mailmend.store.smtp.SelfSigned;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** The broker of config/local-broker.properties, on free loopback ports, one with TLS and SASL. */
final class Kafka implements AutoCloseable {
  static final String SASL_PASSWORD = "queue-secret";

  private static final String SASL =
      """
      listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,LOGIN:SASL_SSL
      sasl.enabled.mechanisms=PLAIN
      listener.name.login.plain.sasl.jaas.config=\
      org.apache.kafka.common.security.plain.PlainLoginModule required user_ann="%s";
      ssl.keystore.type=PEM
      ssl.keystore.location=%s
      group.min.session.timeout.ms=1000
      """;

  private final String address = "127.0.0.1:" + Dovecot.freePort();
  private final String saslAddress = "127.0.0.1:" + Dovecot.freePort();
  private final Map<String, Object> client = Map.of("bootstrap.servers", address);
  private final Path certificate;
  private final Process process;
  private final Admin admin;

  /** Returns when the broker answers. */
  Kafka(Path directory) throws Exception {
    SelfSigned identity = SelfSigned.in(directory);
    certificate = identity.certificate();
    Path keys = directory.resolve("broker.pem");
    Files.writeString(keys, Files.readString(identity.key()) + Files.readString(certificate));
    String settings =
        Files.readString(Path.of("config/local-broker.properties"))
            .replace("127.0.0.1:9092", address + ",LOGIN://" + saslAddress)
            .replace("127.0.0.1:9093", "127.0.0.1:" + Dovecot.freePort())
            .replace("target/kafka", directory.resolve("data").toString());
    String file =
        Files.writeString(
                directory.resolve("broker.conf"), settings + SASL.formatted(SASL_PASSWORD, keys))
            .toString();
    Path log = directory.resolve("broker.log");
    java(log, "kafka.tools.StorageTool", "format", "-t", "mailmend", "-c", file).waitFor();
    process = java(log, "kafka.Kafka", file);
    admin = Admin.create(client);
    try {
      admin.listTopics().names().get();
    } catch (ExecutionException e) {
      close();
      throw new IOException("Kafka did not start: " + Files.readString(log), e);
    }
  }

  private static Process java(Path log, String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx400m"));
    command.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=warn");
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command)
        .redirectErrorStream(true)
        .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
        .start();
  }

  String address() {
    return address;
  }

  Path certificate() {
    return certificate;
  }

  String saslAddress() {
    return saslAddress;
  }

  /** How many partitions each worker of the queue has. */
  List<Integer> shares(String queue) throws InterruptedException, ExecutionException {
    String group = queue + ".workers";
    try {
      return admin.describeConsumerGroups(List.of(group)).all().get().get(group).members().stream()
          .map(MemberDescription::assignment)
          .map(assignment -> assignment.topicPartitions().size())
          .toList();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof GroupIdNotFoundException) {
        return List.of();
      }
      throw e;
    }
  }

  /** How many records of the queue's jobs topic are committed. */
  long committed(String queue) throws InterruptedException, ExecutionException {
    return admin
        .listConsumerGroupOffsets(queue + ".workers")
        .partitionsToOffsetAndMetadata()
        .get()
        .values()
        .stream()
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
  }

  /** How many workers have started the first job, and not given it back. */
  int starts(String queue) throws InterruptedException, ExecutionException {
    var offsets =
        admin.listConsumerGroupOffsets(queue + ".workers").partitionsToOffsetAndMetadata();
    return Integer.parseInt(offsets.get().get(new TopicPartition(queue + ".jobs", 0)).metadata());
  }

  /** A member of the workers' group. It takes part in a rebalance only while it is polled. */
  KafkaConsumer<String, String> member(String queue) {
    Map<String, Object> settings = new HashMap<>(client);
    settings.put("group.id", queue + ".workers");
    settings.put("partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
    settings.put("enable.auto.commit", "false");
    settings.put("heartbeat.interval.ms", "100");
    var member = new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer());
    member.subscribe(List.of(queue + ".jobs"));
    return member;
  }

  /** Does what the broker does to a group that has been empty for offsets.retention.minutes. */
  void dropGroup(String queue) throws InterruptedException, ExecutionException {
    admin.deleteConsumerGroups(List.of(queue + ".workers")).all().get();
  }

  boolean hasTopic(String topic) throws InterruptedException, ExecutionException {
    return admin.listTopics().names().get().contains(topic);
  }

  /** Leaves the first job as so many workers would that died while running it. */
  void commitStarts(String queue, int starts) throws InterruptedException, ExecutionException {
    var first =
        Map.of(
            new TopicPartition(queue + ".jobs", 0),
            new OffsetAndMetadata(0, Integer.toString(starts)));
    admin.alterConsumerGroupOffsets(queue + ".workers", first).all().get();
  }

  void publish(String topic, byte[]... values) throws InterruptedException, ExecutionException {
    try (var producer =
        new KafkaProducer<>(client, new ByteArraySerializer(), new ByteArraySerializer())) {
      for (byte[] value : values) {
        producer.send(new ProducerRecord<>(topic, 0, null, value)).get();
      }
    }
  }

  /** All that the topic holds now. */
  List<String> records(String topic) {
    try (var consumer =
        new KafkaConsumer<>(client, new StringDeserializer(), new StringDeserializer())) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      long count = consumer.endOffsets(partitions).values().stream().mapToLong(end -> end).sum();
      List<String> values = new ArrayList<>();
      while (values.size() < count) {
        consumer.poll(Duration.ofMillis(100)).forEach(record -> values.add(record.value()));
      }
      return values;
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    process.destroyForcibly().onExit().join();
  }
}
