package dev.mailmend.interop;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.mail.Flags;
import jakarta.mail.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reruns against a real Dovecot, which ask only what has changed. */
class CatchUpIT extends Migration {
  private static final String ENTRY = " \\(UID FLAGS INTERNALDATE RFC822.SIZE\\)";

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "QRESYNC ENABLE STATUS=SIZE LIST-EXTENDED LIST-STATUS, false",
    "CONDSTORE,                                            true"
  })
  void followsEveryKindOfChange(String offer, boolean relistsAfterRemoval) throws Exception {
    start(
        "mail_fsync = never", "imap_capability = IMAP4rev1 UIDPLUS MULTIAPPEND UNSELECT " + offer);
    sample.add(170, 50);
    run();

    assertThat(run()).as("unchanged").noneMatch(CatchUpIT::listsAll).noneMatch(has("BODY|CHANGED"));

    change(inbox -> inbox.setFlags(new int[] {3, 17}, new Flags("Later"), true));
    sample.add(7, 50);
    assertThat(run()).as("flags and new mail").noneMatch(CatchUpIT::listsAll);
    assertMirrored();

    change(
        inbox -> {
          inbox.setFlags(
              new int[] {1, 9, 10, inbox.getMessageCount()}, new Flags(Flags.Flag.DELETED), true);
          inbox.expunge();
        });
    sample.add(7, 50);
    assertThat(run("--mirror-limit=100").stream().anyMatch(CatchUpIT::listsAll))
        .isEqualTo(relistsAfterRemoval);
    assertMirrored();
    assertThat(run()).as("unchanged again").noneMatch(CatchUpIT::listsAll);
    assertThat(run("--recopy")).anyMatch(CatchUpIT::listsAll);
  }

  @Test
  void mailThatWasLeftOutOrSetAsideOrLostComesThoughTheSourceIsUnchanged() throws Exception {
    start("mail_fsync = never");
    sample.add(2, 5000);
    Path state = scratch.resolve("state");
    try (Dovecot small = Dovecot.start(Dovecot.quota("quota_max_mail_size = 3k"))) {
      Object[] job = {"run", dovecot.url("old"), small.url("new"), "--state", state};
      assertThat(mailmend(job).expect(1).out()).containsPattern("set aside +2");
      assertThat(mailmend(job).expect(1).out()).containsPattern("set aside +2");
    }
    Path maildir = scratch.resolve("Maildir");
    Object[] job = {"run", dovecot.url("old"), maildir, "--json"};
    Stream<Object> choosy = Stream.concat(Stream.of(job), Stream.of("--max-size=3k"));
    assertThat(mailmend(choosy.toArray()).expect(0).out()).contains("\"delivered\":30,");
    assertThat(mailmend(job).expect(0).out()).contains("\"delivered\":2,");
    Files.move(maildir, scratch.resolve("gone"));
    assertThat(mailmend(job).expect(0).out()).contains("\"delivered\":32,");
  }

  @Test
  void learnsOfManyDestinationFoldersFromOneList() throws Exception {
    start("mail_fsync = never");
    try (Owner owner = new Owner(dovecot, "old")) {
      for (int i = 0; i < 8; i++) {
        owner.folder("Ordner " + i + " für mich").create(Folder.HOLDS_MESSAGES);
      }
    }
    run();
    assertThat(Files.readAllLines(scratch.resolve("trace")))
        .as("a CREATE and a STATUS for each new folder")
        .filteredOn(has(" dest:\\d+ C: \\w+ (?!SUBSCRIBE)\\w+ \"Ordner"))
        .hasSize(16);
    try (Owner owner = new Owner(dovecot, "new")) {
      owner.folder("Work.2020").delete(false);
      owner.folder("Work.2020").create(Folder.HOLDS_MESSAGES);
    }

    run();

    assertThat(Files.readAllLines(scratch.resolve("trace")))
        .filteredOn(has(" dest:\\d+ C: \\w+ STATUS \"Ordner"))
        .hasSizeLessThan(5);
    assertMirrored();
  }

  @Test
  void compressesWhereThatIsOfferedUnlessToldNotTo() throws Exception {
    start("mail_fsync = never", "protocol imap {\nmail_plugins = zlib imap_zlib\n}");
    long bytes = sample.add(2, 1_500_000);
    try (Proxy proxy = new Proxy(dovecot.port())) {
      mailmend("run", proxy.url("old"), proxy.url("new")).expect(0);
      assertThat(proxy.takeSent()).contains("COMPRESS DEFLATE").hasSizeLessThan((int) bytes / 10);
      assertSame(Owner.letters(dovecot, "new"), sample.mended());

      mailmend("run", proxy.url("old"), proxy.url("new"), "--no-compress").expect(0);
      assertThat(proxy.takeSent()).contains("EXAMINE").doesNotContain("COMPRESS");
    }
  }

  private interface Change {
    void make(Folder inbox) throws Exception;
  }

  private void change(Change change) throws Exception {
    try (Owner owner = new Owner(dovecot, "old")) {
      Folder inbox = owner.folder("INBOX");
      inbox.open(Folder.READ_WRITE);
      change.make(inbox);
      inbox.close(false);
    }
  }

  private void assertMirrored() throws Exception {
    assertSame(
        Owner.letters(dovecot, "new"),
        Owner.letters(dovecot, "old").stream().map(Letter::mended).toList());
  }

  /** Returns the commands that the source was sent. */
  private List<String> run(String... more) throws IOException {
    Path trace = scratch.resolve("trace");
    Files.deleteIfExists(trace);
    Stream<Object> usual =
        Stream.of("run", dovecot.url("old"), dovecot.url("new"), "--mirror", "--trace", trace);
    mailmend(Stream.concat(usual, Stream.of(more)).toArray()).expect(0);
    return Files.readAllLines(trace).stream().filter(has(" source:\\d+ C: ")).toList();
  }

  /**
   * Each folder has more messages than a sample takes, so only a whole listing asks for a range.
   */
  private static boolean listsAll(String command) {
    return has("\\d FETCH 1:\\d+" + ENTRY).test(command);
  }

  private static Predicate<String> has(String regex) {
    return Pattern.compile(regex).asPredicate();
  }
}
