package dev.mailmend.camel.internal.kafka;

import static java.util.Objects.requireNonNull;

import dev.mailmend.batch.BatchTask;
import dev.mailmend.batch.Capacity;
import dev.mailmend.batch.JobOutcome;
import dev.mailmend.batch.JobSpec;
import dev.mailmend.batch.QueueRecords;
import dev.mailmend.batch.QueueSettings;
import dev.mailmend.batch.ReceivedRecord;
import dev.mailmend.io.Failures;
import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.camel.Message;
import org.apache.camel.component.kafka.KafkaConstants;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes jobs from the queue, runs them, and publishes how they ended. */
public final class Worker {
  private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
  private static final Duration CAPACITY_POLL = Duration.ofMillis(100);
  private static final Duration BROKER_DELAY = Duration.ofSeconds(5);

  /** A job that brings its worker down must not do so to all of them, for ever. */
  private static final int MOST_DEATHS = 5;

  private final QueueSettings queue;
  private final Settings settings;
  private final Capacity capacity;
  private final Jobs jobs;
  private final CompletableFuture<Boolean> stop = new CompletableFuture<>();

  /**
   * How a worker works.
   *
   * @param name what results call this worker
   * @param attempts how often to run a job whose failure may pass
   * @param session how long the group waits for a silent worker
   */
  public record Settings(
      String name, int parallel, int attempts, Duration retryDelay, Duration session) {}

  /** What the command knows of jobs. */
  public interface Jobs {
    /** The job, ready to run, unless this worker refuses it. */
    BatchTask admit(JobSpec job) throws IOException;

    JobOutcome failed(StoreException failure);

    /** Whether another attempt may end better. */
    boolean mayPass(JobOutcome outcome);
  }

  public Worker(QueueSettings queue, Settings settings, Capacity capacity, Jobs jobs) {
    this.queue = queue;
    this.settings = settings;
    this.capacity = capacity;
    this.jobs = jobs;
  }

  /** Works until {@link #stop}. The jobs in hand then stop, and go back to the group. */
  public void run() throws StoreException, InterruptedException {
    try (Broker broker = Broker.connect(queue)) {
      JobConsumer consumer = new JobConsumer(queue, settings.parallel(), settings.session());
      broker.consume(consumer, exchange -> take(broker, consumer, exchange.getIn()));
      if (CompletableFuture.anyOf(stop, consumer.failure()).join() instanceof StoreException e) {
        throw e;
      }
      consumer.handBack();
    } catch (KafkaException e) {
      throw Broker.failure(queue, e);
    }
  }

  public void stop() {
    stop.complete(true);
  }

  private void take(Broker broker, JobConsumer consumer, Message message) {
    int partition = requireNonNull(message.getHeader(KafkaConstants.PARTITION, Integer.class));
    ReceivedRecord record = new ReceivedRecord(message.getBody(String.class));
    consumer.take(
        partition,
        requireNonNull(message.getHeader(KafkaConstants.OFFSET, Long.class)),
        lease -> new Work(broker, partition, lease, record).finish());
  }

  private interface BrokerCall {
    boolean make() throws StoreException, InterruptedException;
  }

  /** All that is done with one record. */
  private final class Work {
    private final Broker broker;
    private final QueueRecords.Position position;
    private final JobLease lease;
    private final ReceivedRecord record;
    private final QueueRecords.Ticket ticket;

    Work(Broker broker, int partition, JobLease lease, ReceivedRecord record) {
      this.broker = broker;
      this.position = new QueueRecords.Position(broker.jobsTopicId(), partition, lease.offset());
      this.lease = lease;
      this.record = record;
      this.ticket = record.ticket();
    }

    /** Whether the result is published. If not, the record stays for the partition's next owner. */
    boolean finish() {
      try {
        lease.check();
        if (patiently(() -> broker.finished().contains(position, ticket))) {
          log("not run again, since it has a result");
        } else {
          runAndReport();
        }
        return true;
      } catch (Job.Stopped | InterruptedException e) {
        log("stopped, and left to the next worker");
        return false;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private void runAndReport() throws IOException, InterruptedException {
      JobSpec job;
      BatchTask task;
      try {
        job = record.job();
        task = jobs.admit(job);
      } catch (IOException | RuntimeException | StackOverflowError e) {
        report(jobs.failed(Failures.classify(e)), null);
        return;
      }
      if (lease.deaths() >= MOST_DEATHS) {
        String why = "given up: " + lease.deaths() + " workers have died while running this job";
        report(jobs.failed(new StoreException(StoreException.Kind.IO, why)), job);
        return;
      }
      log(lease.deaths() == 0 ? "started" : "taken over");
      lease.onStop(task::stop);
      JobOutcome outcome = attempt(task);
      for (int made = 1; made < settings.attempts() && jobs.mayPass(outcome); made++) {
        log(outcome.line() + "; trying again");
        lease.pause(settings.retryDelay());
        outcome = attempt(task).after(outcome);
      }
      report(outcome, job);
    }

    private JobOutcome attempt(BatchTask task) throws IOException, InterruptedException {
      while (!capacity.take(task.needs())) {
        lease.pause(CAPACITY_POLL);
      }
      try {
        JobOutcome outcome = task.run(lease);
        if (lease.stopped() && !outcome.state().succeeded()) {
          throw new Job.Stopped();
        }
        return outcome;
      } finally {
        capacity.giveBack(task.needs());
      }
    }

    private void report(JobOutcome outcome, @Nullable JobSpec job)
        throws IOException, InterruptedException {
      JobOutcome signed = outcome.by(settings.name());
      if (outcome.state() == JobOutcome.State.FAILED) {
        publish(queue.deadLetters(), QueueRecords.deadLetter(ticket, signed, position, job));
      }
      publish(queue.results(), QueueRecords.result(ticket, signed, position));
      log(outcome.line());
    }

    private void publish(String topic, String value) throws IOException, InterruptedException {
      patiently(
          () -> {
            broker.publish(topic, List.of(Map.entry(ticket.batch(), value)));
            return true;
          });
    }

    private boolean patiently(BrokerCall call) throws IOException, InterruptedException {
      while (true) {
        try {
          return call.make();
        } catch (StoreException e) {
          if (e.kind() != StoreException.Kind.TEMPORARY && !lease.stopped()) {
            throw e;
          }
          log(e.getMessage() + "; trying again");
          lease.pause(BROKER_DELAY);
        }
      }
    }

    private void log(String text) {
      String job =
          ticket.id().isEmpty()
              ? "record " + lease.offset() + " of partition " + position.partition()
              : "job " + ticket.id();
      LOG.info("{}", Printable.of(job + ": " + text));
    }
  }
}
