package dev.mailmend.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.smtp.RecordingServer;
import jakarta.mail.Flags;
import jakarta.mail.Folder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A first copy, catch-up runs and the cut-over, from one Dovecot account. */
class MigrationIT extends Migration {
  private void copy(Object... options) {
    Stream<Object> job = Stream.of("run", dovecot.url("old"), dovecot.url("new"));
    mailmend(Stream.concat(job, Stream.of(options)).toArray()).expect(0);
  }

  private List<Letter> copied() throws Exception {
    return Owner.letters(dovecot, "new");
  }

  @Test
  void mailReachesSmtpMendedAndTheSourceStaysAsItWas() throws Exception {
    start();
    sample.add(1, 3 << 20);
    try (var smtp = new RecordingServer()) {
      mailmend("run", dovecot.url("old"), smtp.url(), "--rcpt", "new@example.org").expect(0);

      assertThat(smtp.messages())
          .allSatisfy(sent -> assertThat(sent.recipients()).containsExactly("new@example.org"))
          .map(RecordingServer.Message::text)
          .containsExactlyInAnyOrderElementsOf(sample.mended().stream().map(Letter::text).toList());
    }
    assertThat(sample.letters()).anyMatch(letter -> letter.flags().has("\\Deleted"));
    assertSame(Owner.letters(dovecot, "old"), sample.letters());
  }

  @Test
  void treeCarriesOverToAnotherKindOfServer() throws Exception {
    start(
        "namespace inbox {\n inbox = yes\n prefix =\n mailbox Work {\n special_use = \\Sent\n }\n}");
    try (var owner = new Owner(dovecot, "old")) {
      owner.folder("Empty").create(Folder.HOLDS_MESSAGES);
      owner.folder("Entwürfe").setSubscribed(true);
    }
    String namespace = "namespace inbox {\n inbox = yes\n prefix = INBOX/\n separator = /\n";
    String sent = "mailbox Gesendet {\n auto = create\n special_use = \\Sent\n }\n}";
    try (var other = Dovecot.start("mail_location = sdbox:~/dbox", namespace + sent)) {
      mailmend("run", dovecot.url("old"), other.url("new")).expect(0);
      mailmend("verify", dovecot.url("old"), other.url("new")).expect(0);

      assertThat(Owner.letters(other, "new"))
          .hasSameSizeAs(sample.letters())
          .map(Letter::folder)
          .containsOnly("INBOX", "INBOX/Entwürfe", "INBOX/Gesendet", "INBOX/Work/2020");
      try (var owner = new Owner(other, "new")) {
        assertThat(owner.folder("INBOX/Empty").exists()).isTrue();
        assertThat(owner.folder("INBOX/Empty").isSubscribed()).isFalse();
        assertThat(owner.folder("INBOX/Entwürfe").isSubscribed()).isTrue();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "imap_capability = IMAP4rev1"})
  void rerunFetchesNoOldBodyAndBringsFlagsOver(String setting) throws Exception {
    start(setting);
    try (var proxy = new Proxy(dovecot.port())) {
      Object[] job = {"run", proxy.url("old"), proxy.url("new")};
      mailmend(job).expect(0);
      assertSame(copied(), sample.mended());
      assertThat(proxy.takeSent()).contains("BODY.PEEK[]");

      mailmend(job).expect(0);
      assertThat(proxy.takeSent()).doesNotContain("BODY", "APPEND", "STORE");

      try (var owner = new Owner(dovecot, "old")) {
        owner.flag("INBOX", new Flags(Flags.Flag.SEEN), false);
        owner.flag("Work", new Flags("later"), true);
      }
      mailmend(job).expect(0);
      assertThat(proxy.takeSent()).doesNotContain("BODY", "APPEND");

      sample.add(5, 500);
      mailmend(job).expect(0);
    }
    assertSame(copied(), Owner.letters(dovecot, "old").stream().map(Letter::mended).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"old", "new"})
  void newUidValidityAddsNothingTwice(String user) throws Exception {
    start();
    copy();
    dovecot.awaitNoSession();
    Path maildir = dovecot.maildir(user);
    try (Stream<Path> files = Files.list(maildir)) {
      for (Path file : files.filter(f -> f.toString().contains(".index")).toList()) {
        Files.delete(file);
      }
    }
    Files.writeString(maildir.resolve("dovecot-uidlist"), "3 V12345 N5\n");
    sample.add(5, 500);

    copy();

    assertThat(Files.readString(maildir.resolve("dovecot-uidlist"))).contains("V12345");
    assertSame(copied(), sample.mended());
  }

  @Test
  void mailDeletedAtTheDestinationComesBackOnlyWithRecopy() throws Exception {
    start();
    copy();
    try (var owner = new Owner(dovecot, "new")) {
      owner.flag("INBOX", new Flags(Flags.Flag.DELETED), true);
      Folder inbox = owner.folder("INBOX");
      inbox.open(Folder.READ_WRITE);
      inbox.close(true);
    }

    copy();
    assertThat(copied()).map(Letter::folder).doesNotContain("INBOX");

    copy("--recopy");
    assertSame(copied(), sample.mended());
  }

  @Test
  void appendWhoseAnswerIsLostIsNotRepeated() throws Exception {
    start();
    try (var proxy = new Proxy(dovecot.port())) {
      proxy.dropAt("[APPENDUID");

      mailmend("run", dovecot.url("old"), proxy.url("new")).expect(0);

      assertThat(proxy.cuts()).isOne();
    }
    assertSame(copied(), sample.mended());
  }

  @Test
  void binaryPartThatDovecotRecodedIsRecognisedWithoutTheLedger() throws Exception {
    start();
    Path file = scratch.resolve("scan.eml");
    String header = "Subject: Grüße\nContent-Type: a/b\nContent-Transfer-Encoding: binary\n\n";
    Files.writeString(file, header + "\0\n\r".repeat(99));

    mailmend("run", file, dovecot.url("new")).expect(0);
    deleteLedger();
    assertThat(mailmend("run", file, dovecot.url("new")).expect(0).out()).doesNotContain("another");

    assertThat(copied()).singleElement().matches(letter -> letter.text().contains("AAoNAAoN"));
    mailmend("verify", file, dovecot.url("new")).expect(0);
  }

  @Test
  void fullQuotaStopsTheJobAndALaterRunEndsIt() throws Exception {
    start(Dovecot.quota());
    Path limits = Files.createDirectories(dovecot.maildir("new")).resolve("maildirsize");
    Files.writeString(limits, "12C\n0 0\n");
    dovecot.adopt("new");

    var stopped = mailmend("run", dovecot.url("old"), dovecot.url("new"), "--connections", 1);

    assertThat(stopped.expect(74).err()).contains("quota").doesNotContain("Exception");
    Files.writeString(limits, "1000C\n0 0\n");
    copy();
    assertSame(copied(), sample.mended());
  }

  @Test
  void refusedMessageIsSetAsideWithTheServersReasonAndTriedAgain() throws Exception {
    start();
    List<Letter> small = sample.mended();
    sample.add(1, 20_000);
    try (var strict = Dovecot.start(Dovecot.quota("quota_max_mail_size = 10k"))) {
      for (int run = 0; run < 2; run++) {
        var result = mailmend("run", dovecot.url("old"), strict.url("new")).expect(1);

        assertThat(result.out()).contains("larger than the maximum size", ".eml");
      }
      assertSame(Owner.letters(strict, "new"), small);
    }
  }

  @Test
  void shippedRoutesRun() throws Exception {
    start();
    String old = dovecot.url("old").replace("imap://", "");
    try (var smtp = new RecordingServer()) {
      process()
          .run(
              "routes",
              "routes/imap-to-imap.yaml",
              "routes/imap-to-smtp.yaml",
              "--set=old=" + old,
              "--set=new=" + old.replace("old", "new"),
              "--set=state=" + scratch.resolve("job"),
              "--set=account=" + old,
              "--set=server=127.0.0.1:" + smtp.port(),
              "--set=rcpt=ann+x@example.org",
              "--set=from=pm@example.org")
          .expect(0);

      assertThat(smtp.messages())
          .allSatisfy(sent -> assertThat(sent.recipients()).containsExactly("ann+x@example.org"))
          .map(RecordingServer.Message::text)
          .containsExactlyInAnyOrderElementsOf(
              sample.mended().stream()
                  .filter(letter -> !letter.flags().has("\\Deleted"))
                  .map(Letter::text)
                  .toList());
    }
    assertSame(copied(), sample.mended());
  }

  @Test
  @Timeout(240)
  void watchFollowsTheInboxByIdleUntilSigterm() throws Exception {
    start();
    try (var proxy = new Proxy(dovecot.port());
        var job =
            process()
                .start("run", "--watch", "--poll", "1h", proxy.url("old"), dovecot.url("new"))) {
      var sent = new StringBuilder();
      await(job, () -> sent.append(proxy.takeSent()).indexOf("IDLE") >= 0);
      sample.add(7, 500);
      await(
          job,
          () -> copied().stream().anyMatch(letter -> letter.text().startsWith("X-Number: 32")));

      job.terminate().expect(0);
    }
    copy();
    assertSame(copied(), sample.mended());
  }

  private static void await(Mailmend.Running job, Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      assertThat(job.process().isAlive()).as(Files.readString(job.err())).isTrue();
      Thread.sleep(100);
    }
  }
}
