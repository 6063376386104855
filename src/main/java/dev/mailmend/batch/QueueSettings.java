package dev.mailmend.batch;

import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where the queue is.
 *
 * @param name what the names of the topics and of the consumer group start with
 * @param partitions of a new jobs topic
 * @param replicas of new topics, or null for the broker's default
 * @param timeout for the first contact
 * @param client the properties of Kafka's clients, such as those for TLS and SASL
 */
public record QueueSettings(
    String brokers,
    String name,
    int partitions,
    @Nullable Integer replicas,
    Duration timeout,
    Map<String, String> client) {
  public String jobs() {
    return name + ".jobs";
  }

  public String results() {
    return name + ".results";
  }

  public String deadLetters() {
    return name + ".dead";
  }

  public String group() {
    return name + ".workers";
  }

  /** Leaves out the client's properties, which may hold passwords. */
  @Override
  public String toString() {
    return "Kafka at " + brokers;
  }
}
