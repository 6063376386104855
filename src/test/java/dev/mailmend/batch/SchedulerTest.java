package dev.mailmend.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.mailmend.batch.JobOutcome.State;
import dev.mailmend.job.transfer.WriteLease;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tasks are stand-ins, so nothing here connects or writes. */
class SchedulerTest {
  private static final long HEAP = 1L << 30;

  private final Set<Integer> running = ConcurrentHashMap.newKeySet();
  private final List<Waiting> tasks = new ArrayList<>();

  @ParameterizedTest
  @CsvSource({"8, 4, 1", "16, 4, 2", "5, 2, 1", "1, 1, 1"})
  void jobWithBothSidesOnOneHostAlwaysGetsItsTurn(int cap, int connections, int atOnce)
      throws IOException {
    Capacity capacity = new Capacity(cap, HEAP);
    int admitted = 0;
    for (int i = 0; i < 5; i++) {
      Capacity.Needs needs = capacity.needs(job("imap://a@one", "imap://b" + i + "@ONE"));
      assertThat(needs.connections()).isEqualTo(connections);
      admitted += capacity.take(needs) ? 1 : 0;
    }
    assertThat(admitted).isEqualTo(atOnce);
  }

  @ParameterizedTest
  @CsvSource({
    "maildir:out,        ./out,                 false",
    "maildir:out,        maildir:out/.Sent,     false",
    "out,                out2,                  true",
    "imap://a@one,       imap://A@one/Archive,  false",
    "imap://a@one/2019,  imap://a@one/2020,     true",
    "smtp://one,         smtp://one,            true"
  })
  void jobsShareNoDestination(String first, String second, boolean together) throws IOException {
    Capacity capacity = new Capacity(100, HEAP);
    Capacity.Needs held = capacity.needs(job("a", first));
    assertThat(capacity.take(held)).isTrue();
    assertThat(capacity.take(capacity.needs(job("b", second)))).isEqualTo(together);
  }

  @Test
  void jobsShareNoStateDirectoryAndFitTheHeap() throws IOException {
    Capacity capacity = new Capacity(100, 16 << 20);
    assertThat(capacity.take(capacity.needs(job("a", "b").with("state", "s")))).isTrue();
    assertThat(capacity.take(capacity.needs(job("c", "d").with("state", "./s")))).isFalse();
    assertThat(capacity.take(capacity.needs(job("c", "d")))).isTrue();
    assertThat(capacity.take(capacity.needs(job("e", "f")))).isFalse();
  }

  @Test
  void busyHostHoldsUpNoOtherAndStopStartsNoMore() throws Exception {
    Capacity capacity = new Capacity(4, HEAP);
    for (String host : List.of("one", "one", "two", "three")) {
      int number = tasks.size() + 1;
      JobSpec spec = new JobSpec(number, "", "imap://a@" + host, "out" + number, List.of());
      tasks.add(new Waiting(spec, capacity.needs(spec), new CompletableFuture<>(), running));
    }
    BatchResults results = new BatchResults(4);
    Scheduler scheduler = new Scheduler(2, capacity, results, job -> tasks.get(job.number() - 1));
    Iterator<Waiting> next = tasks.iterator();
    JobSequence jobs = () -> next.hasNext() ? next.next().spec() : null;
    FutureTask<Boolean> run =
        new FutureTask<>(
            () -> {
              scheduler.run(jobs);
              return true;
            });
    new Thread(run).start();

    awaitRunning(1, 3);
    tasks.get(0).stop();
    awaitRunning(2, 3);
    scheduler.stop();
    run.get();
    assertThat(results.of(4).state()).isEqualTo(State.PENDING);
    assertThat(results.line()).isEqualTo("4 jobs: 0 done, 3 failed, 1 pending");
  }

  private void awaitRunning(Integer... numbers) {
    await().pollInterval(Duration.ofMillis(5)).until(() -> running.equals(Set.of(numbers)));
  }

  private static JobSpec job(String source, String dest) {
    return new JobSpec(1, "", source, dest, List.of());
  }

  private record Waiting(
      JobSpec spec, Capacity.Needs needs, CompletableFuture<JobOutcome> end, Set<Integer> running)
      implements BatchTask {
    @Override
    public JobOutcome run(WriteLease lease) {
      running.add(spec.number());
      JobOutcome outcome = end.join();
      running.remove(spec.number());
      return outcome;
    }

    @Override
    public void stop() {
      end.complete(JobOutcome.failed(74, "ended"));
    }

    @Override
    public long read() {
      return 0;
    }
  }
}
