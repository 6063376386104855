package dev.mailmend.interop;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.cli.Cli;
import dev.mailmend.interop.Mailmend.Running;
import dev.mailmend.job.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Worker processes against a real broker and Dovecot. Each test has a queue of its own. */
@Timeout(300)
// Most of the time goes to waiting for sessions and paced jobs, so the tests share it.
@Execution(ExecutionMode.CONCURRENT)
class KafkaIT {
  private static Kafka kafka;
  private static Dovecot dovecot;

  @TempDir Path scratch;
  private final List<Running> processes = new ArrayList<>();
  private String queue;

  @BeforeAll
  static void startServers(@TempDir Path directory) throws Exception {
    System.setProperty("org.slf4j.simpleLogger.log.org.apache", "error");
    kafka = new Kafka(directory);
    dovecot = Dovecot.start("mail_fsync = never");
  }

  @AfterAll
  static void stopServers() throws IOException {
    kafka.close();
    dovecot.close();
  }

  @BeforeEach
  void nameQueue(TestInfo test) {
    queue = test.getTestMethod().orElseThrow().getName();
  }

  @AfterEach
  void killWorkers() throws IOException {
    for (Running worker : processes) {
      worker.kill();
      // The test's report keeps this, and the temporary directory does not.
      System.err.println(queue + ":\n" + Files.readString(worker.err()));
    }
  }

  @Test
  void threeWorkersMigrateFiftyAccountsThoughOneIsKilled() throws Exception {
    String shared = config("group.instance.id=same\ntransactional.id=same");
    List<Running> workers = List.of(worker("a", shared), worker("b", shared), worker("c", shared));
    List<String> rows = new ArrayList<>();
    for (int i = 0; i < 50; i++) {
      rows.add(account("user" + i, messagesOf(i), i == 0 ? "--messages-per-second 20" : ""));
    }
    await(() -> kafka.shares(queue).equals(List.of(4, 4, 4)));

    CompletableFuture<Cli.Result> batch = submit(rows);
    await(() -> !delivered("user0").isEmpty());
    Running victim = workers.stream().filter(w -> said(w, "job user0: started")).findAny().get();
    victim.kill();
    assertThat(delivered("user0")).hasSizeLessThan(messagesOf(0));

    assertThat(batch.get().expect(0).out()).contains("50 jobs: 50 done");
    assertThat(workers).anyMatch(worker -> said(worker, "job user0: taken over"));
    for (int i = 0; i < 50; i++) {
      cli().run("verify", dovecot.url("old-user" + i), dovecot.url("new-user" + i)).expect(0);
      assertDeliveredOnce("user" + i, messagesOf(i));
    }
    await(() -> kafka.committed(queue) == 50);
    assertThat(kafka.records(queue + ".jobs")).noneMatch(job -> job.contains(Dovecot.PASSWORD));
  }

  @Test
  void frozenWorkerWritesNothingMoreAndLaterDistrustsItsLedger() throws Exception {
    Running first = worker("a", "--partitions=1");
    List<String> rows = List.of(account("frozen", 100, "--messages-per-second 25"));
    CompletableFuture<Cli.Result> batch = submit(rows, "--partitions=1");
    await(() -> delivered("frozen").size() >= 26);
    signal(first, "STOP");
    assertThat(kafka.committed(queue)).isZero();

    Running second = worker("b");
    batch.get().expect(0);
    signal(first, "CONT");
    await(() -> said(first, "job frozen: stopped"));
    assertDeliveredOnce("frozen", 100);

    // Each worker in its turn gets the job back, after the other has copied new mail.
    second.terminate().expect(0);
    submit(List.of(account("frozen", 110, ""))).get().expect(0);
    first.terminate().expect(0);
    worker("b");
    assertThat(submit(List.of(account("frozen", 115, "")), "--json").get().expect(0).out())
        .contains("\"delivered\":5,");
    assertDeliveredOnce("frozen", 115);
  }

  @Test
  void jobOutlastsTheSessionAndAJoiningWorkerAndIsHandedOverOnSigterm() throws Exception {
    Running first = worker("a", "--partitions=1", "--messages-per-second=10");
    List<String> rows = List.of(account("long", 600, ""));
    CompletableFuture<Cli.Result> batch = submit(rows, "--partitions=1");
    await(() -> !delivered("long").isEmpty());
    Running second = worker("b");
    await(() -> kafka.shares(queue).size() == 2 && delivered("long").size() > 70);
    assertThat(said(first, "stopped")).isFalse();

    assertThat(first.terminate().expect(0).err()).contains("job long: stopped");
    batch.get().expect(0);
    assertThat(said(second, "job long: started")).isTrue();
    assertDeliveredOnce("long", 600);
  }

  @Test
  void workerThatIsStoppedDuringARebalanceDoesNotCountAsDead() throws Exception {
    Running worker = worker("a", "--partitions=1", "--messages-per-second=2");
    CompletableFuture<Cli.Result> batch =
        submit(List.of(account("calm", 200, "")), "--partitions=1");
    await(() -> !delivered("calm").isEmpty());
    assertThat(kafka.starts(queue)).isOne();

    try (var slow = kafka.member(queue);
        var joining = kafka.member(queue)) {
      while (slow.groupMetadata().generationId() < 0) {
        slow.poll(Duration.ofMillis(100));
      }
      // From here on the group waits for the slow member, and the worker hears so by its heartbeat.
      while (kafka.shares(queue).size() < 3) {
        joining.poll(Duration.ofMillis(100));
      }
      Thread.sleep(1000);
      worker.process().destroy();
      await(() -> said(worker, "job calm: stopped"));
      slow.unsubscribe();
      assertThat(worker.await().expect(0).err()).doesNotContain("dropped");
    }

    assertThat(kafka.starts(queue)).isZero();
    worker("b");
    batch.get().expect(0);
    assertDeliveredOnce("calm", 200);
  }

  @Test
  void badRecordsAndFailingJobsBecomeDeadLettersAndHoldNothingUp() throws Exception {
    Path mail = scratch.resolve("mail");
    Path source = Samples.mboxUpTo(mail.resolve("in.mbox"), 2);
    Path inTheWay = Files.createFile(mail.resolve("file"));
    Path ran = scratch.resolve("ran");
    Running worker =
        worker("a", "--partitions=1", "--allow-dir=" + mail, "--attempts=2", "--attempt-delay=1ms");
    await(() -> kafka.shares(queue).equals(List.of(1)));
    String job = "{\"version\":1,\"source\":\"%s\",\"dest\":\"%s\",\"options\":[%s]}";
    String command = "\"--source-password-command=touch " + ran + "\"";
    String withPassword = dovecot.url("ann:hunter2");
    kafka.publish(
        queue + ".jobs",
        null,
        new byte[] {-1, 0, 1},
        "{\"version\":2}".getBytes(UTF_8),
        job.formatted(dovecot.url("ann"), mail.resolve("out"), command).getBytes(UTF_8),
        job.formatted(withPassword, mail.resolve("out"), "").getBytes(UTF_8));

    Cli.Result result =
        submit(
                List.of(
                    "outside," + source + "," + scratch.resolve("outside") + ",",
                    "blocked," + source + ",maildir:" + inTheWay.resolve("out") + ",",
                    "good," + source + "," + mail.resolve("good.mbox") + ","))
            .get();

    assertThat(result.expect(1).out())
        .contains("1 done, 2 failed", "a: this worker does not allow");
    assertThat(said(worker, "; trying again")).isTrue();
    List<String> dead = kafka.records(queue + ".dead");
    assertThat(dead).hasSize(7).noneMatch(letter -> letter.contains("hunter2"));
    assertThat(dead.get(2)).contains("newer mailmend", "\"offset\":2");
    assertThat(dead.get(3)).contains("runs no command");
    assertThat(ran).doesNotExist();

    Files.delete(inTheWay);
    kafka.publish(queue + ".jobs", dead.get(6).getBytes(UTF_8));
    await(() -> said(worker, "job blocked: done, 2 delivered"));
  }

  @Test
  void finishedJobsDoNotRunAgainWhenTheOffsetsAreGone() throws Exception {
    Path source = Samples.mboxUpTo(scratch.resolve("in.mbox"), 2);
    IntFunction<String> row = n -> n + "," + source + "," + scratch.resolve(n + ".mbox") + ",";
    Running first = worker("a", "--partitions=1", "--allow-dir=" + scratch);
    submit(List.of(row.apply(1), row.apply(2)), "--partitions=1").get().expect(0);
    first.terminate().expect(0);
    Files.delete(scratch.resolve("1.mbox"));
    Files.delete(scratch.resolve("2.mbox"));
    String ofRelease = "{\"version\":1,\"batch\":\"old\",\"number\":1,\"id\":\"3\",%s}";
    String job = "\"source\":\"%s\",\"dest\":\"%s\"".formatted(source, scratch.resolve("3.mbox"));
    kafka.publish(queue + ".jobs", ofRelease.formatted(job).getBytes(UTF_8));
    kafka.publish(queue + ".results", ofRelease.formatted("\"result\":\"done\"").getBytes(UTF_8));
    kafka.dropGroup(queue);
    assertThat(kafka.committed(queue)).isZero();

    worker("b", "--allow-dir=" + scratch);
    submit(List.of(row.apply(2))).get().expect(0);

    assertThat(scratch.resolve("2.mbox")).as("submitted anew").exists();
    assertThat(List.of("1.mbox", "3.mbox")).noneMatch(name -> Files.exists(scratch.resolve(name)));
    assertThat(kafka.records(queue + ".results")).hasSize(4);
  }

  @Test
  void jobThatKeepsKillingItsWorkersIsGivenUp() throws Exception {
    List<String> rows = List.of(account("fatal", 50, "--messages-per-second 1"));
    CompletableFuture<Cli.Result> batch = submit(rows, "--partitions=1");
    await(() -> kafka.hasTopic(queue + ".jobs"));
    kafka.commitStarts(queue, 4);
    Running fifth = worker("a");
    await(() -> said(fifth, "job fatal: taken over"));
    fifth.kill();

    worker("b");
    assertThat(batch.get().expect(1).out()).contains("5 workers have died");
    assertThat(kafka.records(queue + ".dead")).hasSize(1);
  }

  @Test
  void tlsAndSaslSettingsPassThrough() throws Exception {
    String address = "--kafka=" + kafka.saslAddress();
    List<String> rows = List.of(account("sasl", 2, ""));
    assertThat(submit(rows, address, sasl("password=\"wrong\";")).get().expect(77).err())
        .hasLineCount(1);
    assertThat(submit(rows, address, sasl("password=a hunter2;")).get().expect(64).err())
        .contains("sasl.jaas.config")
        .doesNotContain("hunter2");

    String right = sasl("password=\"" + Kafka.SASL_PASSWORD + "\";");
    worker("a", address, right);
    submit(rows, address, right).get().expect(0);
    assertDeliveredOnce("sasl", 2);
  }

  private String sasl(String password) throws IOException {
    String settings =
        """
        security.protocol=SASL_SSL
        ssl.truststore.type=PEM
        ssl.truststore.location=%s
        sasl.mechanism=PLAIN
        sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule \
        required username="ann" %s"""
            .formatted(kafka.certificate(), password);
    return config(settings);
  }

  private String config(String settings) throws IOException {
    return "--kafka-config="
        + Files.writeString(Files.createTempFile(scratch, "kafka", ".conf"), settings);
  }

  private static int messagesOf(int account) {
    return account == 0 ? 120 : 10;
  }

  /** Fills the account up to this many messages, and returns its row. The first has a twin. */
  private static String account(String name, int messages, String options) throws IOException {
    Path maildir = dovecot.maildir("old-" + name);
    for (String part : List.of("cur", "new", "tmp")) {
      Files.createDirectories(maildir.resolve(part));
    }
    for (int i = 0; i < messages; i++) {
      Path file = maildir.resolve("cur").resolve((1_000_000_000 + i) + ".test:2,S");
      if (Files.notExists(file)) {
        Files.writeString(file, Samples.faulty(Math.max(1, i)), ISO_8859_1);
      }
    }
    dovecot.adopt("old-" + name);
    return String.join(",", name, dovecot.url("old-" + name), dovecot.url("new-" + name), options);
  }

  private static List<Path> delivered(String name) throws IOException {
    Path cur = dovecot.maildir("new-" + name).resolve("cur");
    if (Files.notExists(cur)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(cur)) {
      return files.toList();
    }
  }

  private static void assertDeliveredOnce(String name, int messages) throws IOException {
    List<String> found = new ArrayList<>();
    for (Path file : delivered(name)) {
      found.add(Files.readString(file, ISO_8859_1).replace("\r", ""));
    }
    assertThat(found)
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, messages).mapToObj(i -> Samples.mended(Math.max(1, i))).toList());
  }

  /** Its state is its own, as on a machine of its own. */
  private Running worker(String name, String... more) throws IOException {
    Stream<String> arguments =
        Stream.of(
            "worker",
            "--kafka=" + kafka.address(),
            "--queue=" + queue,
            "--partitions=12",
            "--name=" + name,
            "--state=" + scratch.resolve("state-" + name),
            "--session-timeout=5s",
            "--kafka-timeout=60s",
            "--allow-host=127.0.0.1:" + dovecot.port());
    Running worker =
        new Mailmend(scratch)
            .env("MAILMEND_SOURCE_PASSWORD", Dovecot.PASSWORD)
            .env("MAILMEND_DEST_PASSWORD", Dovecot.PASSWORD)
            .start(Stream.concat(arguments, Stream.of(more)).toArray());
    processes.add(worker);
    return worker;
  }

  private CompletableFuture<Cli.Result> submit(List<String> rows, String... more)
      throws IOException {
    Path list = Files.createTempFile(scratch, "jobs", ".csv");
    Files.writeString(list, "id,source,dest,options\n" + String.join("\n", rows));
    Stream<String> arguments =
        Stream.of("batch", list.toString(), "--kafka=" + kafka.address(), "--queue=" + queue);
    Object[] all = Stream.concat(arguments, Stream.of(more)).toArray();
    return CompletableFuture.supplyAsync(() -> Cli.mailmend(all), task -> new Thread(task).start());
  }

  private static Cli cli() {
    return new Cli()
        .env("MAILMEND_SOURCE_PASSWORD", Dovecot.PASSWORD)
        .env("MAILMEND_DEST_PASSWORD", Dovecot.PASSWORD);
  }

  private static void signal(Running worker, String name) throws Exception {
    String kill = "kill -" + name + " " + worker.process().pid();
    assertThat(new ProcessBuilder("sh", "-c", kill).start().waitFor()).isZero();
  }

  private static boolean said(Running worker, String text) {
    try {
      return Files.readString(worker.err()).contains(text);
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  private static void await(Callable<Boolean> condition) {
    Awaitility.await().atMost(Duration.ofSeconds(90)).until(condition);
  }
}
