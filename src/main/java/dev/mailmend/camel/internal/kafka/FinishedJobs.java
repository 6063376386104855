package dev.mailmend.camel.internal.kafka;

import dev.mailmend.batch.QueueRecords.Position;
import dev.mailmend.batch.QueueRecords.Ticket;
import dev.mailmend.batch.QueueSettings;
import dev.mailmend.batch.ReceivedRecord;
import dev.mailmend.io.StoreException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.KafkaException;
import org.slf4j.LoggerFactory;

/**
 * The job records that have a result. The group's offsets say the same, but the broker drops them
 * when no worker has run for a week, and a job that ran again would bring deleted mail back.
 */
final class FinishedJobs implements AutoCloseable {
  private final QueueSettings queue;
  private final String jobsTopicId;
  private final ResultFollower follower;

  /** A partition's jobs end in order, so its last offset stands for all before it. */
  private final Map<Integer, Long> lastOffsets = new HashMap<>();

  /** The results of release 0.1.0 name no position. */
  private final Set<Ticket> unplaced = new HashSet<>();

  private boolean forbidden;

  FinishedJobs(QueueSettings queue, String jobsTopicId) {
    this.queue = queue;
    this.jobsTopicId = jobsTopicId;
    follower = new ResultFollower(queue);
  }

  synchronized boolean contains(Position position, Ticket ticket)
      throws StoreException, InterruptedException {
    if (!forbidden && !knows(position, ticket)) {
      try {
        follower.readToEnd(this::note);
      } catch (KafkaException e) {
        StoreException failure = Broker.failure(queue, e);
        if (failure.kind() != StoreException.Kind.LOGIN) {
          throw failure;
        }
        forbidden = true;
        LoggerFactory.getLogger(FinishedJobs.class)
            .warn(
                "this worker may not read {}, so finished jobs run again if the group's offsets expire",
                queue.results());
      }
    }
    return knows(position, ticket);
  }

  private boolean knows(Position position, Ticket ticket) {
    return position.offset() <= lastOffsets.getOrDefault(position.partition(), -1L)
        || unplaced.contains(ticket);
  }

  private void note(ReceivedRecord result) {
    Position position = result.position();
    if (position == null) {
      // A failed job's dead letter may have been published again, under the same ticket.
      if (!result.saysFailed() && !result.ticket().batch().isEmpty()) {
        unplaced.add(result.ticket());
      }
    } else if (position.topicId().equals(jobsTopicId)) {
      lastOffsets.merge(position.partition(), position.offset(), Math::max);
    }
  }

  @Override
  public void close() {
    follower.wakeUp();
    synchronized (this) {
      follower.close();
    }
  }
}
