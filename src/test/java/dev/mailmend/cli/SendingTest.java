package dev.mailmend.cli;

import static dev.mailmend.job.Samples.crlf;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.job.Samples.mended;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Stores;
import dev.mailmend.store.smtp.RecordingServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SendingTest {
  @TempDir Path dir;
  private RecordingServer server;

  @BeforeEach
  void start() throws IOException {
    server = new RecordingServer();
    mbox(dir.resolve("in.mbox"), 1, 2, 3);
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
  }

  @Test
  void sendsEachMessageOnceAndOnlyToTheGivenRecipient() {
    assertThat(send("").expect(0).err()).contains("bounces will go nowhere");
    assertThat(server.connections()).isEqualTo(1);
    send("").expect(0);

    assertThat(texts()).containsExactly(crlf(mended(1)), crlf(mended(2)), crlf(mended(3)));
    assertThat(server.messages())
        .allSatisfy(
            message ->
                assertThat(message.recipients())
                    .singleElement()
                    .asString()
                    .contains("only@example.org"));
  }

  @Test
  void setsARefusedMessageAsideWholeAndTriesItAgainNextTime() throws IOException {
    server.answer("DATA", "554 5.7.1 not \u001b[31mtoday", 1);

    assertThat(send("").expect(1).out())
        .containsPattern("set aside: INBOX 1: .*5.7.1 not")
        .doesNotContain("\u001b");
    assertThat(texts()).hasSize(2);
    assertThat(Stores.tree(dir.resolve("state/set-aside")).values())
        .hasSize(2)
        .contains(faulty(1))
        .anyMatch(text -> text.contains("5.7.1"));

    send("").expect(0);
    assertThat(texts()).hasSize(3).endsWith(crlf(mended(1)));
    assertThat(dir.resolve("state/set-aside")).isEmptyDirectory();
  }

  @Test
  void redeliversAMessageThatWasPutOff() {
    server.answer("DATA", "451 4.3.0 later", 2);

    send("").expect(0);
    assertThat(texts()).containsExactly(crlf(mended(1)), crlf(mended(2)), crlf(mended(3)));
  }

  @Test
  void setsAsideWhatIsPutOffForTooLong() {
    server.answer("DATA", "451 4.3.0 later", 2);

    assertThat(send("--retries=1").expect(1).out())
        .containsPattern("set aside: INBOX 1: .*4.3.0 later");
    assertThat(texts()).hasSize(2);
  }

  @Test
  void namesTheMessageThatWasInFlightWhenTheConnectionDropped() {
    server.answer("END", RecordingServer.HANG_UP, 1);

    assertThat(send("").expect(0).out())
        .contains("sent again: INBOX 1")
        .containsPattern("read +3\n");
    assertThat(texts()).contains(crlf(mended(1)), crlf(mended(2)), crlf(mended(3)));
  }

  @ParameterizedTest
  @CsvSource({"--changes, changes.jsonl", "--manifest, manifest.csv", "--report, report.html"})
  void aLargeMessageIsNotSentAgainBecauseItsMboxChangedAsItArrived(String option, String file)
      throws Exception {
    String from = "From a@example.org Tue Mar  3 10:15:00 2009\n";
    String large = faulty(1) + ("x".repeat(99) + "\n").repeat(11_000) + "\n";
    Stores.file(dir, "in.mbox", from + large);
    CountDownLatch changed = new CountDownLatch(1);
    server.holdVerdicts(changed);

    CompletableFuture<Cli.Result> run =
        CompletableFuture.supplyAsync(() -> send(option + " " + dir.resolve(file)));
    while (!server.commands().contains("END") && !run.isDone()) {
      Thread.sleep(5);
    }
    Stores.file(dir, "in.mbox", from + "Status: RO\n" + large);
    changed.countDown();

    run.get().expect(0);
    assertThat(server.messages().size()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "LOCALHOST, a@x.org, localhost, a@x.org",
    "localhost, a@x.org, LocalHost, a@x.org",
    "localhost, a@X.org, localhost, a@x.ORG"
  })
  void anotherSpellingIsTheSameJob(String host, String rcpt, String laterHost, String laterRcpt) {
    Cli cli = new Cli().env("XDG_STATE_HOME", dir.resolve("state"));
    Path source = dir.resolve("in.mbox");

    cli.run("run", source, "smtp://" + host + ":" + server.port(), "--rcpt", rcpt).expect(0);
    cli.run("run", source, "smtp://" + laterHost + ":" + server.port(), "--rcpt", laterRcpt)
        .expect(0);

    assertThat(texts()).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource({
    "552 5.2.2 full, 3, --quiet, 3, 3",
    "452 4.2.2 full, 3, --quiet, 3, 3",
    "552 5.2.2 full, 2, --quiet, 3, 3",
    "552 5.2.2 full, 3, --recopy, 6, 4"
  })
  void aRerunLeavesOutTheRecipientsWhoHaveAMessage(
      String refusal, int lastMessage, String option, int forAnn, int forBob) throws IOException {
    mbox(dir.resolve("in.mbox"), 1, 2, lastMessage);
    server.answer("END bob@x.org", refusal, 2);
    String job =
        "run %s lmtp://127.0.0.1:%d --rcpt ann@x.org --rcpt bob@x.org --retries 0 --state %s"
            .formatted(dir.resolve("in.mbox"), server.port(), dir.resolve("state"));

    assertThat(Cli.mailmend((Object[]) job.split(" ")).expect(1).out())
        .contains("it did reach ann@x.org");
    Cli.mailmend((Object[]) (job + " " + option).split(" ")).expect(0);

    assertThat(copiesFor("ann@x.org")).isEqualTo(forAnn);
    assertThat(copiesFor("bob@x.org")).isEqualTo(forBob);
  }

  @ParameterizedTest
  @CsvSource({"552 5.2.2 full, x.org", "452 4.2.2 full, x.org", "552 5.2.2 full, X.Org"})
  void eachTwinReachesEachRecipientOnceThoughOneIsRefusedForLong(String refusal, String domain)
      throws IOException {
    String job =
        "run %s lmtp://127.0.0.1:%d --rcpt ann@x.org --rcpt bob@x.org --retries 0 --state %s"
            .formatted(dir.resolve("in.mbox"), server.port(), dir.resolve("state"));
    server.answer("END bob@x.org", refusal, 6);
    mbox(dir.resolve("in.mbox"), 1, 2, 2);
    for (int run = 0; run < 2; run++) {
      Cli.mailmend((Object[]) job.split(" ")).expect(1);
      assertThat(copiesFor("ann@x.org")).isEqualTo(3);
    }

    mbox(dir.resolve("in.mbox"), 2, 2, 1);
    Cli.mailmend((Object[]) job.replace("x.org", domain).split(" ")).expect(0);
    assertThat(copiesFor("ann@x.org")).isEqualTo(3);
    assertThat(copiesFor("bob@x.org")).isEqualTo(3);
  }

  private long copiesFor(String recipient) {
    return server.messages().stream()
        .flatMap(sent -> sent.recipients().stream())
        .filter(recipient::equalsIgnoreCase)
        .count();
  }

  @Test
  void stopsAtMaxErrors() {
    server.answer("DATA", "554 no");

    var result = send("--max-errors=2").expect(1);
    assertThat(result.err()).contains("--max-errors");
    assertThat(result.out()).containsPattern("set aside +2\n");
  }

  @Test
  void aServerThatIsDownMeansTryAgainLater() throws IOException {
    server.close();

    assertThat(send("--mail-from=me@example.org --retries=1").expect(75).err()).hasLineCount(1);
  }

  private Cli.Result send(String options) {
    String line =
        "run "
            + dir.resolve("in.mbox")
            + " "
            + server.url()
            + " --rcpt only@example.org --state "
            + dir.resolve("state")
            + " "
            + options;
    return Cli.mailmend((Object[]) line.split(" "));
  }

  private List<String> texts() {
    return server.messages().stream().map(RecordingServer.Message::text).toList();
  }
}
