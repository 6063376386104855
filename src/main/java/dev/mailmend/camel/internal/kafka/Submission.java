package dev.mailmend.camel.internal.kafka;

import dev.mailmend.batch.BatchResults;
import dev.mailmend.batch.Dispatcher;
import dev.mailmend.batch.JobOutcome;
import dev.mailmend.batch.JobSequence;
import dev.mailmend.batch.JobSpec;
import dev.mailmend.batch.QueueRecords;
import dev.mailmend.batch.QueueSettings;
import dev.mailmend.batch.ReceivedRecord;
import dev.mailmend.io.StoreException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes a list's jobs for workers, and follows their results. */
public final class Submission implements Dispatcher {
  private static final Logger LOG = LoggerFactory.getLogger(Submission.class);
  private static final int RECORDS_AT_ONCE = 1000;

  private final QueueSettings queue;
  private final BatchResults results;
  private final String batch = UUID.randomUUID().toString();
  private volatile boolean stopping;

  public Submission(QueueSettings queue, BatchResults results) {
    this.queue = queue;
    this.results = results;
  }

  @Override
  public void run(JobSequence jobs) throws IOException, InterruptedException {
    try (Broker broker = Broker.connect(queue);
        ResultFollower follower = new ResultFollower(queue)) {
      follower.skipToEnd();
      LOG.info(
          "published {} job(s) to {}; waiting for workers", publish(broker, jobs), queue.jobs());
      while (!stopping && results.count(JobOutcome.State.PENDING) > 0) {
        follower.poll(this::note);
      }
    } catch (KafkaException e) {
      throw Broker.failure(queue, e);
    }
  }

  /** Stops following. The jobs that are published stay in the queue. */
  @Override
  public void stop() {
    stopping = true;
  }

  /** Jobs into one account share a key, and so a partition, where they run one after another. */
  private int publish(Broker broker, JobSequence jobs) throws IOException {
    List<Map.Entry<String, String>> records = new ArrayList<>();
    int published = 0;
    for (JobSpec job = jobs.next(); job != null && !stopping; ) {
      records.add(Map.entry(job.destinationKey(), QueueRecords.job(batch, job)));
      job = jobs.next();
      if (job == null || records.size() == RECORDS_AT_ONCE) {
        broker.publish(queue.jobs(), records);
        published += records.size();
        records.clear();
      }
    }
    return published;
  }

  private void note(ReceivedRecord record) {
    QueueRecords.Ticket ticket = record.ticket();
    if (ticket.batch().equals(batch)) {
      try {
        results.add(ticket.number(), ticket.id(), record.outcome());
      } catch (StoreException e) {
        LOG.warn("ignoring a result: {}", e.getMessage());
      }
    }
  }
}
