package dev.mailmend.camel.internal.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.mailmend.job.Job;
import java.time.Duration;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class JobLeaseTest {
  private static final Duration TERM = Duration.ofHours(1);

  private final JobLease lease = new JobLease(0, 0, TERM);

  @Test
  void writeWaitsWhileTheProofIsOldAndGoesOnWithANewOne() throws Exception {
    JobLease.Moment now = JobLease.Moment.now();
    lease.prove(new JobLease.Moment(now.nanos() - TERM.toNanos(), now.millis()));
    FutureTask<Boolean> write = waitingWrite();
    lease.prove(JobLease.Moment.now());
    assertThat(write.get()).isTrue();
  }

  @Test
  void writeAfterASuspensionWaitsAndFailsOnceThePartitionIsLost() {
    JobLease.Moment now = JobLease.Moment.now();
    lease.prove(new JobLease.Moment(now.nanos(), now.millis() - TERM.toMillis()));
    FutureTask<Boolean> write = waitingWrite();
    lease.stop();
    lease.prove(JobLease.Moment.now());
    assertThatThrownBy(write::get).hasCauseInstanceOf(Job.Stopped.class);
  }

  private FutureTask<Boolean> waitingWrite() {
    FutureTask<Boolean> write =
        new FutureTask<>(
            () -> {
              lease.check();
              return true;
            });
    Thread writer = new Thread(write);
    writer.start();
    await().until(() -> writer.getState() == Thread.State.WAITING);
    return write;
  }
}
