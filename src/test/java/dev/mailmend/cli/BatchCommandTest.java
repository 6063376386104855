package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.mailmend.job.Samples;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class BatchCommandTest {
  private static final String CLEAN = "id,source,dest\nJörg,~a.mbox,~a\n,~b.mbox,~b\n";

  @TempDir Path dir;

  /** Stands for any server, and never answers. */
  private ServerSocket silent;

  @BeforeEach
  void writeMail() throws IOException {
    silent = new ServerSocket(0, 50, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
    Samples.mboxUpTo(dir.resolve("a.mbox"), 2);
    Samples.mboxUpTo(dir.resolve("b.mbox"), 3);
  }

  @AfterEach
  void closeServer() throws IOException {
    silent.close();
  }

  static Stream<Arguments> savedForms() {
    return Stream.of(
        arguments(CLEAN, UTF_8),
        arguments("\ufeff" + Samples.crlf(CLEAN), UTF_8),
        arguments("\ufeff" + Samples.crlf(CLEAN).replace(',', '\t'), UTF_16LE),
        arguments(CLEAN.replace('\n', '\r'), UTF_16BE),
        arguments(CLEAN.replace(',', ';'), UTF_8),
        arguments("sep=!\n" + CLEAN.replace(',', '!'), UTF_8),
        arguments(CLEAN.replace("id,source,dest", " ID ,\"Source\",DESTINATION\u00a0"), UTF_8),
        arguments("\n,,\n" + CLEAN.replace("\n", "\n\n , ,\n") + "\u001a", UTF_8),
        arguments("\"Moves, by source; 5\" disks;;\n\n" + CLEAN.replace(',', ';'), UTF_8),
        arguments("# id,source,dest\n" + CLEAN + "# off,~a.mbox,~c\nid,source,dest\n", UTF_8),
        arguments(",dest,Notes,source,id,\n,~a,\"x\ny\",~a.mbox,Jörg,\n,~b,,~b.mbox", UTF_8));
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void everySavedFormGivesTheSameResult(String text, Charset charset) throws IOException {
    assertThat(mailmend("batch", list(text, charset)).expect(0).out())
        .isEqualTo(
            """
            id     result           read  delivered    changed  already there  set aside
            Jörg   done                2          2          2              0          0
            2      done                3          3          3              0          0
            total                      5          5          5              0          0

            2 jobs: 2 done
            """);
    assertThat(dir.resolve("b")).content(ISO_8859_1).contains(Samples.mended(2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Password                | hunter2               | line 2: the column password would hold a secret
          Source Password         | hunter2               | line 2: the column source-password would hold
          colour                  | red                   | line 2: unknown column colour
          dest-password-env       | hunter2!              | line 4: dest-password-env takes the name
          watch                   | yes                   | line 2: unknown column watch
          source                  | x                     | line 2: the column source is there twice
          profile                 | best                  | line 4: --profile:
          connections             | 0                     | line 4: Invalid value for option '--connections'
          nested                  | perhaps               | line 4: nested is true or false
          id                      | 1                     | line 4: the id 1 is that of line 3 too
          id                      | x,hunter2             | line 4: cell 4 has no column
          id                      | "x                    | line 4: a quote is not closed
          id                      | Jörg                  | line 4: the text is not UTF-8
          rcpt                    | a@example.org         | line 4: an SMTP or LMTP dest needs a rcpt
          options                 | --password=hunter2    | line 4: --password is no option for a job
          options                 | --nested hunter2      | line 4: expected options such as
          options                 | --json                | line 4: --json is no option for a job
          options                 | --include             | line 4: include needs a value
          """)
  void nothingRunsIfAnyRowIsWrong(String column, String cell, String error) throws IOException {
    String text = "Moves\nsource,dest," + column + "\n~a.mbox,~a\n~b.mbox,~b," + cell + "\n";
    Cli.Result result = mailmend("batch", list(text, ISO_8859_1)).expect(64);
    assertThat(result.err()).contains(error).doesNotContain("hunter2").hasLineCount(1);
    assertThat(dir.resolve("a")).doesNotExist();
  }

  @Test
  void everyFaultyRowIsNamedAndNoneLendsItsSecretToTheNext() throws IOException {
    Path list =
        list(
            """
            source,dest,source-password-env
            imap://ann@SERVER,~a,ANN
            imap://bob@SERVER,~b
            imap://eve:hunter2@SERVER,~c
            ~a.mbox
            """);
    assertThat(mailmend("batch", list).expect(64).err())
        .contains("line 3: no password", "line 4: a password must not", "line 5: the dest is")
        .doesNotContain("hunter2")
        .hasLineCount(3);
  }

  @Test
  void failedJobStopsNoOtherAndARerunDoesWhatIsLeft() throws IOException {
    Path list = list("source,dest\n~late.mbox,~a\n~b.mbox,~b\n");
    Cli.Result first = mailmend("batch", list, "--parallel=1").expect(1);
    assertThat(first.out()).contains("no such file", "2 jobs: 1 done, 1 failed");
    assertThat(first.err()).contains("job 1: failed");

    Samples.mboxUpTo(dir.resolve("late.mbox"), 1);
    assertThat(mailmend("batch", list, "--json").expect(0).out())
        .startsWith("{\"version\":1,\"status\":0,\"done\":2,")
        .contains("\"read\":4,\"delivered\":1,\"changed\":1,\"already_there\":3,")
        .endsWith("}]}\n");
  }

  @Test
  void jobsThatAnEarlierTableShowsAsDoneCanBeSkipped() throws IOException {
    Path list = list("id,source,dest\n-a,~a.mbox,~a\nlate,~late.mbox,~b\n");
    Path csv = dir.resolve("results.csv");
    mailmend("batch", list, "--csv", csv).expect(1);
    Files.move(dir.resolve("a.mbox"), dir.resolve("late.mbox"));
    for (int delivered : new int[] {2, 0}) {
      assertThat(
              mailmend("batch", list, "--skip-done", csv, "--csv", csv, "--json").expect(0).out())
          .contains("\"pending\":0,\"read\":" + delivered + ",\"delivered\":" + delivered);
    }
  }

  /** A run that is killed before any job has ended leaves an empty table. */
  @ParameterizedTest
  @CsvSource({"new.csv, new.csv, 0", "empty.csv, new.csv, 0", "mistyped.csv, new.csv, 64"})
  void theCommandThatGoesOnAlsoServesForTheFirstRun(String earlier, String table, int status)
      throws IOException {
    Files.createFile(dir.resolve("empty.csv"));
    mailmend("batch", list(CLEAN), "--skip-done", dir.resolve(earlier), "--csv", dir.resolve(table))
        .expect(status);
    assertThat(Files.exists(dir.resolve("b"))).isEqualTo(status == 0);
  }

  /** Each letter is a job without an id, to that destination; a capital one was done. */
  @ParameterizedTest
  @CsvSource({"Ab, ba, 1", "AB, cab, 2", "Aa, a, 0", "A, aa, 0", "AA, baa, 2"})
  void anEditedListSkipsTheJobsThatWereDoneAndNoOther(String before, String now, int skipped)
      throws IOException {
    StringBuilder table = new StringBuilder("id,source,dest,result\n");
    for (int i = 0; i < before.length(); i++) {
      char job = before.charAt(i);
      table.append(i + 1 + ",~a.mbox,~" + Character.toLowerCase(job));
      table.append(Character.isUpperCase(job) ? ",done\n" : ",failed\n");
    }
    Path csv = Files.move(list(table.toString()), dir.resolve("results.csv"));
    Path list = list("source,dest\n" + now.replaceAll("[a-z]", "~a.mbox,~$0\n"));

    assertThat(mailmend("batch", list, "--skip-done", csv).expect(0).out().lines())
        .filteredOn(line -> line.contains("skipped"))
        .hasSize(skipped);
  }

  @Test
  void theTableHoldsEachFinishedJobWhileOthersRun() throws Exception {
    Path csv = dir.resolve("results.csv");
    mailmend("batch", list("id,source,dest\nlast,~b.mbox,~b\n"), "--csv", csv).expect(0);
    Path list =
        list(
            """
            id,source,dest,options
            one,~a.mbox,~a,
            two,~a.mbox,~c,
            hangs,~a.mbox,smtp://SERVER,--rcpt a@x --retries 0
            last,~b.mbox,~b,
            """);
    Object[] arguments = {
      "batch",
      list,
      "--parallel=1",
      "--csv",
      csv,
      "--skip-done",
      csv,
      "--state",
      dir.resolve("state")
    };
    var batch =
        CompletableFuture.supplyAsync(() -> mailmend(arguments), task -> new Thread(task).start());

    try (Socket hanging = silent.accept()) {
      assertThat(Files.readAllLines(csv))
          .map(row -> row.replaceFirst(",.*?,.*?(,\\w+),.*", "$1"))
          .containsExactly("id,result", "one,done", "last,done", "two,done");
      hanging.getOutputStream().write("554 no\r\n".getBytes(UTF_8));
      batch.get().expect(1);
    }
    assertThat(Files.readAllLines(csv))
        .map(row -> row.split(",", -1)[0])
        .containsExactly("id", "one", "two", "hangs", "last");
  }

  @Test
  void aDryRunDoesNotPassForDone() throws IOException {
    Path csv = dir.resolve("results.csv");
    assertThat(mailmend("batch", list(CLEAN), "--dry-run", "--csv", csv).expect(0).out())
        .contains("0 done, 2 tried");
    assertThat(dir.resolve("b")).doesNotExist();

    mailmend("batch", list(CLEAN), "--skip-done", csv).expect(0);
    assertThat(dir.resolve("b")).content(ISO_8859_1).contains(Samples.mended(2));
  }

  @Test
  void unreadableMailIsShownApartFromWhatIsSetAside() throws IOException {
    Files.writeString(dir.resolve("old.pst"), "!BDN" + "\0".repeat(600));
    Path list = list("source,dest\n~old.pst,~a\n");
    Path csv = dir.resolve("results.csv");

    assertThat(mailmend("batch", list, "--csv", csv).expect(1).out())
        .containsPattern("set aside +unreadable\n1 +incomplete .* 0 +1\n");
    assertThat(csv).content().contains(",incomplete,1,1,0,0,0,0,1,").endsWith(",0,0,1\r\n");
    assertThat(mailmend("batch", list, "--json").expect(1).out())
        .contains("\"set_aside\":1,\"unreadable\":1");
  }

  @Test
  void everyTableCountsWhatAMirrorMovedAndRemoved() throws IOException {
    Path source = Files.createDirectories(dir.resolve("in/Old")).getParent();
    for (String name : new String[] {"1", "2", "3", "4", "Old/5"}) {
      Files.writeString(source.resolve(name + ".eml"), "Subject: " + name + "\n\nbody\n");
    }
    Path list = list("source,dest,mirror\neml:~in,maildir:~a,yes\n");
    Path csv = dir.resolve("results.csv");
    mailmend("batch", list).expect(0);
    Files.move(source.resolve("1.eml"), source.resolve("Old/1.eml"));
    Files.delete(source.resolve("2.eml"));
    Files.delete(source.resolve("3.eml"));

    assertThat(mailmend("batch", list, "--dry-run", "--json").expect(0).out())
        .contains("\"moved\":1,\"removed\":2");
    assertThat(mailmend("batch", list, "--csv", csv).expect(0).out())
        .containsPattern("moved +removed\n1 +done .* 1 +2\n");
    assertThat(csv)
        .content()
        .contains(",notice,moved,removed,unreadable\r\n")
        .endsWith(",1,2,0\r\n");
  }

  @Test
  void theTableTellsWhatWasLeftOutAndNoticed() throws IOException {
    Path csv = dir.resolve("results.csv");
    Path list = list("source,dest,max-size,exclude\n~a.mbox,~a,10,\n~b.mbox,~b,,Snet\n");

    assertThat(mailmend("batch", list, "--csv", csv).expect(0).out())
        .contains("  2 left out\n", "INBOX 2: left out", "the source has no folder Snet");
    assertThat(csv).content().contains("left_out", ",done,0,2,0,0,0,2,0,", "no folder Snet");
  }

  @Test
  void rowBeatsCommandLineWhichBeatsConfig() throws IOException {
    Path config = Files.writeString(dir.resolve("conf"), "profile = utf8\nexclude-field = To\n");
    Path list =
        list(
            """
            source,dest,Exclude_Field,options
            ~a.mbox,~a,,
            ~a.mbox,~b,"Cc\nBcc",
            ~a.mbox,~c,From,--profile 'normalise' --skip-deleted
            """);
    mailmend("batch", list, "--config", config, "--exclude-field=Subject", "--nfc").expect(0);
    assertThat(dir.resolve("a")).content(UTF_8).contains(Samples.FAULTY);
    assertThat(dir.resolve("b")).content(UTF_8).contains("Subject: Grüße");
    assertThat(dir.resolve("c")).content(UTF_8).contains(Samples.MENDED);
  }

  @Test
  void jobsIntoOnePlaceTakeTurnsAndEachHasItsOwnState() throws IOException {
    Samples.mbox(dir.resolve("c.mbox"), 7, 8);
    Path state = dir.resolve("state");
    Path list = list("source,dest\n~b.mbox,~all\n~c.mbox,~./all\n~b.mbox,~all\n");
    assertThat(mailmend("batch", list, "--state", state, "--json").expect(0).out())
        .contains("\"read\":8,\"delivered\":5,");
    try (Stream<Path> own = Files.list(state)) {
      assertThat(own).hasSize(2).allMatch(job -> Files.exists(job.resolve("ledger.db")));
    }
    assertThat(dir.resolve("all.mailmend")).doesNotExist();
  }

  @Test
  void noCellOfTheCsvIsAFormulaAndItNeverReplacesTheList() throws IOException {
    Path list = list("id,source,dest\n=1+1,~a.mbox,~a\n");
    Path csv = dir.resolve("results.csv");
    mailmend("batch", list, "--csv", csv).expect(0);
    assertThat(Files.readAllLines(csv).get(1)).startsWith("'=1+1,").contains(",done,0,2,2,2,0,0,");

    mailmend("batch", list, "--csv", list).expect(64);
    assertThat(list).content().contains("=1+1");
  }

  @Test
  void noThreadOutlivesItsJob() throws IOException {
    Set<Thread> before = threads();
    Path list = list("source,dest\n~a.mbox,maildir:~a\n~b.mbox,eml:~b\n~none,~c\n~a.mbox,~a.mbox");
    mailmend("batch", list).expect(1);
    await().pollInSameThread().untilAsserted(() -> assertThat(threads()).isSubsetOf(before));
  }

  @ParameterizedTest
  @CsvSource({
    "smtp://SERVER, --rcpt a@example.org,        SMTP or LMTP destination cannot go through Kafka",
    "~a,            --dest-password-command true, runs no command",
    "~a/../b,       '',                           absolute path"
  })
  void whatNoWorkerTakesIsNotPublished(String dest, String options, String error)
      throws IOException {
    Path list = list("source,dest,options\n~a.mbox," + dest + "," + options);
    assertThat(mailmend("batch", list, "--kafka", server()).expect(64).err())
        .contains("line 2", error);
  }

  @Test
  void silentBrokerIsOneLineAndWorthAnotherTry() throws IOException {
    String broker = "--kafka=" + server();
    assertThat(mailmend("batch", list(CLEAN), broker, "--kafka-timeout=200ms").expect(75).err())
        .startsWith("mailmend: cannot reach Kafka at " + server())
        .hasLineCount(1);
    mailmend("worker", broker, "--kafka-timeout=200ms", "--allow-dir", dir).expect(75);
    assertThat(mailmend("worker", broker).expect(64).err()).contains("--allow-host");
  }

  /** Without the JDK's own for child processes, which it keeps for a minute. */
  private static Set<Thread> threads() {
    Set<Thread> threads = new HashSet<>(Thread.getAllStackTraces().keySet());
    threads.removeIf(thread -> thread.getName().startsWith("process reaper"));
    return threads;
  }

  private String server() {
    return "127.0.0.1:" + silent.getLocalPort();
  }

  private Path list(String text) throws IOException {
    return list(text, UTF_8);
  }

  /** In the text, ~ stands for the test's directory. */
  private Path list(String text, Charset charset) throws IOException {
    String filled = text.replace("~", dir + "/").replace("SERVER", server());
    return Files.writeString(dir.resolve("jobs.csv"), filled, charset);
  }
}
