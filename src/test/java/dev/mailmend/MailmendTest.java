package dev.mailmend;

import static dev.mailmend.cli.Cli.mailmend;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.icegreen.greenmail.junit5.GreenMailExtension;
import dev.mailmend.JobFailedException.Kind;
import dev.mailmend.job.Samples;
import dev.mailmend.job.option.AccessOptions;
import dev.mailmend.job.option.GivenSecret;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.job.plan.JobStores;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Profile;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.imap.Fixtures;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.registry.Locations;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MailmendTest {
  @TempDir Path directory;
  private String source;
  private String dest;

  @BeforeEach
  void writeThreeFaultyMessages() throws IOException {
    source = Samples.mboxUpTo(directory.resolve("old.mbox"), 3).toString();
    dest = directory.resolve("new.mbox").toString();
  }

  private static JobReport report(Mailmend job) throws Exception {
    return job.start().await(Duration.ofMinutes(1));
  }

  private static JobFailedException failure(JobHandle job, Kind kind, int status) {
    JobFailedException failure =
        catchThrowableOfType(JobFailedException.class, () -> job.await(Duration.ofMinutes(1)));
    assertThat(failure).isNotNull();
    assertThat(failure.kind()).as(failure.getMessage()).isEqualTo(kind);
    assertThat(failure.report().status()).isEqualTo(status);
    assertThat(failure.report().accountedFor()).isFalse();
    return failure;
  }

  @Test
  void aRunGivesItsCountsAndSharesItsLedgerWithTheCommand() throws Exception {
    List<JobProgress> progress = new ArrayList<>();
    List<MessageFinding> findings = new ArrayList<>();
    Mailmend run = Mailmend.run(source, dest);

    JobReport report = report(run.onProgress(progress::add).onFinding(findings::add));

    assertThat(report.status()).isZero();
    assertThat(report.accountedFor()).isTrue();
    assertThat(report.total().sourceCount()).isEqualTo(3);
    assertThat(report.total().changed()).isEqualTo(3);
    assertThat(report.folders().get("INBOX").delivered()).isEqualTo(3);
    assertThat(report.total().findingsMended()).containsEntry(findings.get(0).finding().code(), 3L);
    assertThat(report.changeRecord().orElseThrow()).isNotEmptyFile();
    assertThat(findings.stream().map(MessageFinding::id).distinct()).containsExactly("1", "2", "3");
    assertThat(progress.get(progress.size() - 1).messages()).isEqualTo(3);

    assertThat(mailmend("run", source, dest, "--json").out()).contains("\"already_there\":3");
    progress.clear();
    assertThat(report(run).total().alreadyThere()).isEqualTo(3);
    assertThat(progress).as("listeners belong to the copy that was given them").isEmpty();
  }

  @Test
  void aCheckThatFindsSomethingHasStatusOneThoughAllIsAccountedFor() throws Exception {
    JobReport report = report(Mailmend.check(source));

    assertThat(report.status()).isEqualTo(1);
    assertThat(report.accountedFor()).isTrue();
    assertThat(report.changeRecord()).isEmpty();
  }

  @Test
  void aVerificationNamesWhatIsMissing() throws Exception {
    report(Mailmend.run(source, dest).option("skip", "INBOX:2"));
    List<Difference> heard = new ArrayList<>();

    JobReport report = report(Mailmend.verify(source, dest).onDifference(heard::add));

    assertThat(report.status()).isEqualTo(1);
    assertThat(report.accountedFor()).isFalse();
    assertThat(report.verified()).isEqualTo(2);
    assertThat(report.count(Difference.Kind.MISSING)).isEqualTo(1);
    assertThat(report.differences())
        .isEqualTo(heard)
        .extracting(Difference::id)
        .containsExactly("2");
  }

  @Test
  void restoreUndoesARunAndARunInPlace() throws Exception {
    byte[] original = Files.readAllBytes(Path.of(source));
    Path back = directory.resolve("back.mbox");

    report(Mailmend.run(source, dest));
    report(Mailmend.restore(dest, back.toString()));
    assertThat(back).hasBinaryContent(original);

    report(Mailmend.runInPlace(source));
    assertThat(Path.of(source)).content(ISO_8859_1).contains(Samples.MENDED);
    assertThat(report(Mailmend.restoreInPlace(source)).total().changed()).isEqualTo(3);
    assertThat(Path.of(source)).hasBinaryContent(original);
  }

  @Test
  void aMenderStandsForTheOptionsForMending() throws Exception {
    Mender utf8 = Mender.builder().profile(Profile.UTF8).build();
    Mailmend run = Mailmend.run(source, dest).mender(utf8);

    report(run);

    assertThat(Path.of(dest)).content(UTF_8).contains("Subject: Gr\u00fc\u00dfe");
    assertThat(failure(run.option("nfc").start(), Kind.USAGE, 64)).hasMessageContaining("--nfc");
    failure(Mailmend.restoreInPlace(dest).mender(utf8).start(), Kind.USAGE, 64);
  }

  @ParameterizedTest
  @CsvSource({
    "colour, red, run has no option colour",
    "loose, true, run has no option loose",
    "password=hunter2, , run has no option password in",
    "assume-charset, klingon, is no charset",
    "assume-charset, , assume-charset needs a value",
    "in-place, , takes no DEST"
  })
  void aBadOptionIsRefusedBeforeAnythingIsWritten(String name, String value, String message) {
    Mailmend run = Mailmend.run(source, dest);
    JobHandle job = (value == null ? run.option(name) : run.option(name, value)).start();

    assertThat(failure(job, Kind.USAGE, 64)).hasMessageContaining(message);
    assertThat(Path.of(dest)).doesNotExist();
  }

  @Test
  void aFailureHasTheLineOfTheCommand() {
    String message = failure(Mailmend.check(dest).start(), Kind.MISSING_SOURCE, 66).getMessage();

    assertThat(mailmend("check", dest).err()).isEqualToIgnoringNewLines("mailmend: " + message);
  }

  @Test
  void aJobThatCouldNotBeginHoldsNoLock() throws Exception {
    Mailmend run = Mailmend.runInPlace(source);

    failure(run.option("report", source).start(), Kind.USAGE, 64);

    assertThat(report(run).total().changed()).isEqualTo(3);
  }

  @Test
  void aWarningBecomesANote() throws Exception {
    List<JobNote> heard = new ArrayList<>();

    JobReport report = report(Mailmend.verify(source, source).onNote(heard::add));

    assertThat(heard).extracting(JobNote::text).contains("SOURCE and DEST are the same place");
    assertThat(report.count(JobNote.Kind.NOTICE)).isEqualTo(heard.size());
  }

  @Test
  void aCancelledJobKeepsItsCountsAndGoesOnWhenStartedAgain() throws Exception {
    Mailmend run = Mailmend.run(source, dest);
    JobHandle job = run.option("bytes-per-second", "1").start();
    assertThatThrownBy(() -> job.await(Duration.ofMillis(1))).isInstanceOf(TimeoutException.class);
    job.cancel();

    long delivered = failure(job, Kind.CANCELLED, 75).report().total().delivered();

    assertThat(job.isDone()).isTrue();
    JobReport rest = report(run);
    assertThat(rest.total().delivered()).isEqualTo(3 - delivered);
    assertThat(rest.accountedFor()).isTrue();
  }

  @Test
  void cancellingIsTheNormalEndOfAJobThatWatches() throws Exception {
    CountDownLatch arrived = new CountDownLatch(1);
    String maildir = "maildir:" + directory.resolve("Maildir");
    report(Mailmend.run(source, maildir));
    JobHandle job =
        Mailmend.run(maildir, dest)
            .option("watch")
            .onProgress(
                progress -> {
                  if (progress.messages() == 3) {
                    arrived.countDown();
                  }
                })
            .start();
    try {
      assertThat(arrived.await(1, TimeUnit.MINUTES)).isTrue();
    } finally {
      job.cancel();
    }

    assertThat(job.await().total().delivered()).isEqualTo(3);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPreviewStartsOverIfItsMboxIsRewrittenMeanwhile(boolean dryRun) throws Exception {
    String from = "From a@example.org Tue Mar  3 10:15:00 2009\n";
    String first = from + Samples.faulty(1) + "Gr\u00fc\u00dfe aus K\u00f6ln\n\n" + from;
    String body = ("x".repeat(99) + "\n").repeat(11_000) + "\n";
    String mbox = Stores.file(directory, "live.mbox", first + Samples.mended(2) + body).toString();
    AtomicBoolean rewritten = new AtomicBoolean();
    Mailmend preview = dryRun ? Mailmend.run(mbox, dest).option("dry-run") : Mailmend.check(mbox);
    Path page = directory.resolve("report.html");

    JobReport report =
        report(
            preview
                .option("report", page.toString())
                .onFinding(
                    finding -> {
                      if (!rewritten.getAndSet(true)) {
                        assertThatCode(
                                () ->
                                    Stores.file(
                                        directory, "live.mbox", first + Samples.faulty(2) + body))
                            .doesNotThrowAnyException();
                      }
                    }));

    assertThat(report.total().changed()).isEqualTo(2);
    assertThat(report.total().read()).isEqualTo(2);
    assertThat(report.total().findingsMended().values()).containsExactly(2L);
    assertThat(page).content(UTF_8).contains("\"passes\":[1],\"fields\":{\"changed\":2}");
    if (!dryRun) {
      assertThat(report.notes().toString()).contains("would help 1 message ");
    }
  }

  @Test
  void aListenerThatThrowsStopsTheJobAndCostsNoMail() throws Exception {
    var thrown = new IllegalStateException("broken");
    Mailmend run = Mailmend.run(source, dest);
    JobHandle job =
        run.onFinding(
                finding -> {
                  throw thrown;
                })
            .start();

    JobFailedException failure = failure(job, Kind.IO, 74);

    assertThat(failure).cause().isSameAs(thrown);
    assertThat(failure.report().total().delivered()).isPositive();
    assertThat(failure.report().total().setAside()).isZero();
    report(run);
    assertThat(report(Mailmend.verify(source, dest)).verified()).isEqualTo(3);
  }

  @Test
  void noThreadOutlivesItsJob() throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    String maildir = "maildir:" + directory.resolve("Maildir");

    report(Mailmend.run(source, maildir).onProgress(progress -> {}));
    report(Mailmend.verify(source, maildir));
    report(Mailmend.runInPlace(source));
    failure(Mailmend.run(dest, maildir).start(), Kind.MISSING_SOURCE, 66);

    Awaitility.await()
        .pollInSameThread()
        .untilAsserted(
            () ->
                assertThat(Thread.getAllStackTraces().keySet())
                    .filteredOn(thread -> !before.contains(thread))
                    .extracting(Thread::getName)
                    .as("all but the JDK's own, which it shares")
                    .allMatch(
                        name ->
                            name.matches(
                                "CompletableFutureDelay.*|ForkJoinPool.*|process reaper.*")));
  }

  @Nested
  class WithAServer {
    @RegisterExtension final GreenMailExtension server = Fixtures.greenMail();
    private String account;
    private Mailmend upload;

    @BeforeEach
    void createAccount() {
      server.setUser("ann@example.org", "ann", "secret");
      account = "imap://ann@127.0.0.1:" + server.getImap().getPort();
      upload =
          Mailmend.run(source, account).environment(Map.of("XDG_STATE_HOME", directory.toString()));
    }

    @Test
    void aSecretComesFromASupplierOrTheGivenEnvironment() throws Exception {
      JobReport report = report(upload.destPassword(() -> "secret"));
      assertThat(report.changeRecord().orElseThrow()).startsWith(directory);

      Mailmend check = Mailmend.check(account);
      assertThat(report(check.sourcePassword(() -> "secret")).total().read()).isEqualTo(3);
      Map<String, String> variables = Map.of("MAILMEND_SOURCE_PASSWORD", "secret");
      assertThat(report(check.environment(variables)).total().read()).isEqualTo(3);
    }

    @Test
    void aSecretThatIsMissingWrongOrDoubledIsATypedFailure() {
      failure(upload.start(), Kind.USAGE, 64);
      failure(upload.destPassword(() -> null).start(), Kind.USAGE, 64);
      failure(upload.destPassword(() -> "wrong").start(), Kind.LOGIN, 77);
      failure(
          upload.destPassword(() -> "secret").option("dest-password-env", "P").start(),
          Kind.USAGE,
          64);
      Mailmend sealed =
          upload.destPassword(
              () -> {
                throw new IOException("hunter2");
              });
      assertThat(failure(sealed.start(), Kind.LOGIN, 77)).hasMessageNotContaining("hunter2");
    }

    @Test
    void aTokenIsOneForItsOwnSideOnly() throws Exception {
      var environment =
          new JobEnvironment(
              Map.of("MAILMEND_DEST_PASSWORD", "secret"),
              warning -> {},
              location -> Optional.empty(),
              Map.of(AccessOptions.SOURCE, new GivenSecret(() -> "token", true)),
              null);
      var stores = new JobStores(OptionValues.NONE, environment);
      Location location = Locations.source(account);

      assertThat(stores.place(location, AccessOptions.SOURCE).access().oauth2()).isTrue();
      assertThat(stores.place(location, AccessOptions.DEST).access().oauth2()).isFalse();
    }
  }
}
