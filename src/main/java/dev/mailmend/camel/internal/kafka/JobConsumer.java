package dev.mailmend.camel.internal.kafka;

import dev.mailmend.batch.QueueSettings;
import dev.mailmend.io.Failures;
import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The consumer that Camel polls for jobs. Each runs on a thread of its own while its partition is
 * paused, so polling goes on however long it takes. All else here but {@link #handBack} happens on
 * the polling thread.
 *
 * <p>While a job runs, its own offset is committed again and again. That moves nothing, but each
 * success proves to its {@link JobLease} that the partition is still this worker's. The commit's
 * metadata counts the workers that have started the job and not given it back.
 */
final class JobConsumer extends KafkaConsumer<String, String> implements ConsumerRebalanceListener {
  private static final Logger LOG = LoggerFactory.getLogger(JobConsumer.class);
  private static final Duration STOP_GRACE = Duration.ofSeconds(50);
  private static final Duration HAND_BACK_GRACE = Duration.ofSeconds(15);
  private static final Duration BRIEFLY = Duration.ofSeconds(5);

  private final QueueSettings settings;
  private final int parallel;
  private final Duration term;
  private final Map<TopicPartition, Running> running = new HashMap<>();
  private final Map<TopicPartition, OffsetAndMetadata> inherited = new HashMap<>();
  private final Map<TopicPartition, OffsetAndMetadata> uncommitted = new HashMap<>();
  private final CompletableFuture<StoreException> failure = new CompletableFuture<>();
  private final CountDownLatch jobsStopped = new CountDownLatch(1);
  private final CountDownLatch handedBack = new CountDownLatch(1);
  private volatile boolean leaving;
  private JobLease.Moment lastCommit = JobLease.Moment.now();
  private boolean committing;
  private boolean hasNews;

  /**
   * @param ended completes with whether the record is dealt with
   */
  private record Running(JobLease lease, CompletableFuture<Boolean> ended) {}

  /**
   * @param session how long the group waits for a silent worker
   */
  JobConsumer(QueueSettings settings, int parallel, Duration session) {
    super(properties(settings, session), new StringDeserializer(), new StringDeserializer());
    this.settings = settings;
    this.parallel = parallel;
    this.term = session.dividedBy(3);
  }

  private static Properties properties(QueueSettings settings, Duration session) {
    Properties properties = Broker.properties(settings);
    properties.put("group.id", settings.group());
    properties.put("group.protocol", "classic");
    properties.put("partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
    properties.put("session.timeout.ms", Long.toString(session.toMillis()));
    properties.put("heartbeat.interval.ms", Long.toString(session.toMillis() / 15));
    properties.put("max.poll.interval.ms", Long.toString(session.plusMinutes(5).toMillis()));
    properties.put("max.poll.records", "1");
    properties.putIfAbsent("max.partition.fetch.bytes", "16384");
    return properties;
  }

  /** Completes if the worker cannot go on. */
  CompletableFuture<StoreException> failure() {
    return failure;
  }

  /**
   * Starts work on the record that the last poll brought.
   *
   * @param work returns whether it has dealt with the record, which is then committed
   */
  void take(int number, long offset, Predicate<JobLease> work) {
    TopicPartition partition = new TopicPartition(settings.jobs(), number);
    OffsetAndMetadata last = inherited.remove(partition);
    String starts = last != null && last.offset() == offset ? last.metadata() : "";
    JobLease lease =
        new JobLease(offset, starts.matches("\\d{1,9}") ? Integer.parseInt(starts) : 0, term);
    CompletableFuture<Boolean> ended =
        CompletableFuture.supplyAsync(
                () -> work.test(lease), task -> new Thread(task, "mailmend-worker").start())
            .exceptionally(
                thrown -> {
                  failure.complete(Failures.classify(thrown));
                  return false;
                });
    running.put(partition, new Running(lease, ended));
    mark(partition, offset, lease.deaths() + 1);
  }

  /**
   * Has the polling thread stop the jobs and tell the group so, and waits for that. Closing alone
   * does not do: during a rebalance the client takes its partitions for lost and commits nothing,
   * so the next worker would count this one as dead.
   */
  void handBack() throws InterruptedException {
    leaving = true;
    if (!jobsStopped.await(STOP_GRACE.plus(BRIEFLY).toSeconds(), TimeUnit.SECONDS)
        || !handedBack.await(HAND_BACK_GRACE.toSeconds(), TimeUnit.SECONDS)) {
      LOG.warn("leaving without the broker's answer; the next worker counts this one as dead");
    }
  }

  @Override
  public void subscribe(Collection<String> topics, ConsumerRebalanceListener camels) {
    super.subscribe(topics, this);
  }

  @Override
  public ConsumerRecords<String, String> poll(Duration timeout) {
    try {
      List.copyOf(running.keySet()).forEach(this::settleIfDone);
      if (leaving) {
        stopAllJobs();
      }
      commitIfDue();
      pauseBusyPartitions();
      return super.poll(timeout);
    } catch (WakeupException | InterruptException stopping) {
      throw stopping;
    } catch (KafkaException e) {
      StoreException known = Broker.failure(settings, e);
      if (known.kind() == StoreException.Kind.TEMPORARY) {
        LOG.warn("{}; trying again", Printable.of(String.valueOf(known.getMessage())));
      } else {
        failure.complete(known);
      }
      LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
      return ConsumerRecords.empty();
    }
  }

  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    pauseBusyPartitions();
    if (!partitions.isEmpty()) {
      LOG.info("now serving {} partition(s) of {}", assignment().size(), settings.jobs());
      briefly(() -> inherited.putAll(committed(Set.copyOf(partitions), BRIEFLY)));
    }
  }

  /** The next owner starts only after this returns, so the two never write at once. */
  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    stopJobs(partitions);
    briefly(() -> commitSync(Map.copyOf(uncommitted), BRIEFLY));
    uncommitted.keySet().removeAll(Set.copyOf(partitions));
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {
    LOG.warn("the group has dropped this worker; its jobs stop, and it joins again");
    stopJobs(partitions);
    uncommitted.clear();
  }

  private void stopAllJobs() {
    stopJobs(running.keySet());
    jobsStopped.countDown();
    if (uncommitted.isEmpty()) {
      handedBack.countDown();
    }
  }

  private void stopJobs(Collection<TopicPartition> partitions) {
    Map<TopicPartition, Running> stopping = new HashMap<>(running);
    stopping.keySet().retainAll(Set.copyOf(partitions));
    for (Running job : stopping.values()) {
      job.lease().stop();
      var unused = job.ended().completeOnTimeout(false, STOP_GRACE.toSeconds(), TimeUnit.SECONDS);
    }
    stopping.forEach(
        (partition, job) -> {
          if (job.ended().join()) {
            mark(partition, job.lease().offset() + 1, 0);
          } else {
            mark(partition, job.lease().offset(), job.lease().deaths());
          }
          running.remove(partition);
        });
  }

  private void settleIfDone(TopicPartition partition) {
    Running job = running.get(partition);
    if (job != null && job.ended().getNow(false)) {
      running.remove(partition);
      mark(partition, job.lease().offset() + 1, 0);
    }
  }

  private void mark(TopicPartition partition, long offset, int starts) {
    uncommitted.put(partition, new OffsetAndMetadata(offset, Integer.toString(starts)));
    hasNews = true;
  }

  private void commitIfDue() {
    if (committing || uncommitted.isEmpty() || (!hasNews && lastCommit.within(term.dividedBy(8)))) {
      return;
    }
    Map<TopicPartition, OffsetAndMetadata> offsets = Map.copyOf(uncommitted);
    List<Running> jobs = List.copyOf(running.values());
    JobLease.Moment sent = JobLease.Moment.now();
    commitAsync(
        offsets,
        (unused, refusal) -> {
          committing = false;
          if (refusal == null) {
            jobs.forEach(job -> job.lease().prove(sent));
            offsets.forEach(this::forgetUnlessRunning);
          }
        });
    lastCommit = sent;
    committing = true;
    hasNews = false;
  }

  private void forgetUnlessRunning(TopicPartition partition, OffsetAndMetadata committed) {
    if (!running.containsKey(partition)) {
      uncommitted.remove(partition, committed);
    }
  }

  private void pauseBusyPartitions() {
    Set<TopicPartition> busy =
        leaving || running.size() >= parallel ? assignment() : running.keySet();
    if (!busy.equals(paused())) {
      resume(paused());
      pause(busy);
    }
  }

  /** For a call whose failure costs at most a count, or a second look at a finished job. */
  private static void briefly(Runnable call) {
    try {
      try {
        call.run();
      } catch (WakeupException meantForPoll) {
        call.run();
      }
    } catch (KafkaException e) {
      LOG.debug("the broker did not answer during a rebalance", e);
    }
  }
}
