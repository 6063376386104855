package dev.mailmend.camel.internal.kafka;

import dev.mailmend.batch.QueueSettings;
import dev.mailmend.batch.ReceivedRecord;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Reads the results topic. It is in no group, since every reader must see all results. */
final class ResultFollower implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(200);

  private final QueueSettings queue;
  private final KafkaConsumer<String, String> consumer;

  ResultFollower(QueueSettings queue) {
    this.queue = queue;
    Properties properties = Broker.properties(queue);
    // A fetch that waits at the broker holds up the question where the topic ends.
    properties.put("fetch.max.wait.ms", "50");
    consumer = new KafkaConsumer<>(properties, new StringDeserializer(), new StringDeserializer());
  }

  void skipToEnd() throws InterruptedException {
    ends().forEach(consumer::seek);
  }

  /** Reads what comes within a moment. */
  void poll(Consumer<ReceivedRecord> reader) {
    consumer.poll(POLL).forEach(record -> reader.accept(new ReceivedRecord(record.value())));
  }

  /** Reads all that was published before this call and has not been read yet. */
  void readToEnd(Consumer<ReceivedRecord> reader) throws InterruptedException {
    long deadline = System.nanoTime() + queue.timeout().toNanos();
    for (Map.Entry<TopicPartition, Long> end : ends().entrySet()) {
      while (consumer.position(end.getKey(), queue.timeout()) < end.getValue()) {
        if (System.nanoTime() - deadline > 0) {
          throw new TimeoutException("the results are not all read yet");
        }
        poll(reader);
      }
    }
  }

  private Map<TopicPartition, Long> ends() throws InterruptedException {
    for (long waited = 0; consumer.assignment().isEmpty(); waited += POLL.toMillis()) {
      List<PartitionInfo> known = consumer.partitionsFor(queue.results());
      if (!known.isEmpty()) {
        consumer.assign(
            known.stream().map(of -> new TopicPartition(of.topic(), of.partition())).toList());
      } else if (waited > queue.timeout().toMillis()) {
        throw new UnknownTopicOrPartitionException(queue.results());
      } else {
        // A new topic takes a moment to become known to every broker.
        Thread.sleep(POLL.toMillis());
      }
    }
    return consumer.endOffsets(consumer.assignment(), queue.timeout());
  }

  /** Ends the call that another thread is in. */
  void wakeUp() {
    consumer.wakeup();
  }

  @Override
  public void close() {
    consumer.close();
  }
}
