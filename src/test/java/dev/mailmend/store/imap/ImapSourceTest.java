package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.Fixtures.PASSWORD;
import static dev.mailmend.store.imap.Fixtures.assertFails;
import static dev.mailmend.store.imap.ScriptedServer.HANG_UP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.imap.Fixtures.Seen;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImapSourceTest {
  private static final String LISTING = "(UID )?FETCH \\S+ \\(UID FLAGS";
  private static final String BODIES = "UID FETCH \\S+ \\(UID BODY";

  @AutoClose private final ScriptedServer server = new ScriptedServer();
  @AutoClose private final ImapSource source = new ImapSource(server.location(), PASSWORD);

  ImapSourceTest() throws IOException {}

  private void holds(long... uids) {
    String entry = "* %d FETCH (UID %d FLAGS () INTERNALDATE \"%s\" RFC822.SIZE 1)";
    Stream<String> lines =
        IntStream.range(0, uids.length)
            .mapToObj(i -> entry.formatted(i + 1, uids[i], "01-Jan-2020 00:00:00 +0000"));
    String[] reply = Stream.concat(lines, Stream.of("OK done")).toArray(String[]::new);
    server.holds(uids.length).on(LISTING + "|(UID )?FETCH \\S+ \\(UID\\)", reply);
  }

  private static String body(long uid, String text) {
    return "* 1 FETCH (UID " + uid + " BODY[] {" + text.length() + "}\r\n" + text + ")";
  }

  private List<List<String>> paths(String... top) throws IOException {
    try (var other = new ImapSource(server.location(top), PASSWORD)) {
      return other.folders().stream().map(Folder::path).toList();
    }
  }

  @Test
  void sendsNothingThatChangesTheSource() throws IOException {
    holds(3, 4, 4_000_000_000L);
    server.on(BODIES, body(3, "a"), body(4, "b"), body(4_000_000_000L, "c"), "OK done");

    assertThat(Seen.in(source, Folder.TOP).texts).containsExactly("a", "b", "c");
    assertThat(server.commands("(?!CAPABILITY|LOGIN|LIST|LSUB)"))
        .containsExactly(
            "STATUS \"INBOX\" (UIDVALIDITY UIDNEXT MESSAGES)",
            "EXAMINE \"INBOX\"",
            "FETCH 1:3 (UID FLAGS INTERNALDATE RFC822.SIZE)",
            "UID FETCH 3:4,4000000000 (UID BODY.PEEK[])");
  }

  @Test
  void readsEntriesInAnyForm() throws IOException {
    server
        .holds(1)
        .on(
            LISTING,
            "* OK still here {5}",
            "* 1 FETCH (MODSEQ (9) X-L (\"a)\" \\B (c)) flags (\\SEEN \\Recent $Work) uid 5)",
            "* 1 FETCH (UID 5 INTERNALDATE \" 7-Jul-1996 02:44:25 -0730\" RFC822.SIZE 3)",
            "* 9 FETCH (FLAGS (\\Draft))",
            "OK done")
        .on(BODIES, "* 1 FETCH (BODY[] \"a\\\"b\" UID 5)", "OK done");

    Seen seen = Seen.in(source, Folder.TOP);

    Instant arrival = Instant.parse("1996-07-07T10:14:25Z");
    assertThat(seen.entries)
        .containsExactly(new Entry("5", "5", 3, Flags.parse("\\Seen $Work"), arrival));
    assertThat(seen.texts).containsExactly("a\"b");
  }

  @Test
  void largeMessageIsNotHeldInMemoryWhateverSizeWasListed() throws IOException {
    String text = "\0\377\r\n{1}\r\n)".repeat(Content.MEMORY_LIMIT / 4);
    holds(1);
    server.on(BODIES, body(1, text), "OK done");
    var seen =
        new Seen() {
          @Override
          public void accept(Mail mail) throws IOException {
            assertThat(mail.content().inMemory()).isNull();
            super.accept(mail);
            super.accept(mail);
          }
        };

    source.read(Folder.TOP, seen);

    assertThat(seen.texts).containsExactly(text, text);
  }

  @Test
  void unwantedMessagesAreNotFetched() throws IOException {
    holds(1, 2);

    source.read(
        Folder.TOP,
        new Seen() {
          @Override
          public boolean wants(Entry entry) {
            return false;
          }
        });

    assertThat(server.commands(".*BODY")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"* OK nothing", "* 2 FETCH (UID 2 BODY[] NIL)", "* 2 FETCH (UID 2 BODY[] \"\")"})
  void messageExpungedMeanwhileIsIgnored(String instead) throws IOException {
    holds(1, 2, 3);
    server.on(BODIES, body(1, "a"), instead, body(3, "c"), "OK done");
    server.on("UID FETCH 2 \\(UID\\)", "OK done").times(1, "NOOP", "* 2 EXPUNGE", "OK done");
    server.on("FETCH 2 ", "* 2 FETCH (UID 3)", "OK done");
    server.on("FETCH 1:2 ", "* 1 FETCH (UID 1)", "* 2 FETCH (UID 3)", "OK done");

    Seen seen = Seen.in(source, Folder.TOP);

    assertThat(seen.texts).containsExactly("a", "c");
    assertThat(seen.unreadable).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"NO corrupt", "* BYE FETCH failed: corrupt"})
  void messageThatCannotBeGivenStopsNoOther(String failure) throws IOException {
    holds(1, 2, 3);
    server.on("UID FETCH 1:3 \\(UID BODY", body(1, "a"), failure).on("UID FETCH 2 ", failure);
    server.on("UID FETCH 3 ", body(3, "c"), "OK done");

    Seen seen = Seen.in(source, Folder.TOP);

    assertThat(seen.texts).containsExactly("a", "c");
    assertThat(seen.unreadable).singleElement().asString().startsWith("2: ").endsWith("corrupt");
  }

  @Test
  void folderThatCannotBeOpenedIsNamed() {
    server.on("EXAMINE", "NO [NOPERM] not yours");

    assertFails(Kind.IO, () -> Seen.in(source, Folder.TOP))
        .hasMessageContainingAll("INBOX", "not yours");
  }

  @ParameterizedTest
  @ValueSource(strings = {HANG_UP, "* BYE shutting down", "NO [UNAVAILABLE] x"})
  void passGoesOnAfterABrokenFetch(String failure) throws IOException {
    holds(1);
    server.on(BODIES, body(1, "a"), "OK done").times(1, BODIES, failure);

    assertThat(Seen.in(source, Folder.TOP).texts).containsExactly("a");
  }

  @ParameterizedTest
  @ValueSource(strings = {"BAD Request is throttled.", "NO [INUSE] x"})
  void passCanBeRepeatedAfterThrottling(String failure) throws IOException {
    holds(1);
    server.on(BODIES, body(1, "a"), "OK done").times(1, BODIES, failure);

    assertFails(Kind.TEMPORARY, () -> Seen.in(source, Folder.TOP));
    assertThat(Seen.in(source, Folder.TOP).texts).containsExactly("a");
  }

  @Test
  void halfAMessageIsNeverHandedOver() {
    holds(1, 2);
    server.on(BODIES, "* 1 FETCH (UID 1 BODY[] {100}", "Subject: x", HANG_UP);
    var seen = new Seen();

    assertFails(Kind.TEMPORARY, () -> source.read(Folder.TOP, seen));
    assertThat(seen.texts).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"* 1 FETCH (UID 1 FLAGS (x", "* 1 FETCH (X (1", "* 1 FETCH (X {999999999}"})
  void malformedResponseIsNamed(String response) {
    server.holds(1).on(LISTING, response, "OK done");

    assertFails(Kind.IO, () -> Seen.in(source, Folder.TOP)).hasMessageContaining("not IMAP");
  }

  @Test
  void visitorsFailureComesBackAsItIs() throws IOException {
    holds(1, 2);
    server.on(BODIES, body(1, "a"), body(2, "b"), "OK done");
    var failure = new IOException("disk full");
    Source.Visitor failing =
        mail -> {
          throw failure;
        };

    assertThatThrownBy(() -> source.read(Folder.TOP, failing)).isSameAs(failure);
    assertThat(Seen.in(source, Folder.TOP).texts).containsExactly("a", "b");
  }

  @Test
  void foldersLoseTheServersSyntax() throws IOException {
    server
        .offer("NAMESPACE")
        .on(
            "NAMESPACE",
            "* NAMESPACE ((\"INBOX.\" \".\" \"X\" (\"y\"))) ((\"user.\" \".\")) ((\"\" \".\"))",
            "OK .")
        .on(
            "LIST",
            "* LIST (\\Sent) \".\" \"INBOX.Entw&APw-rfe.a/b\"",
            "* LIST (\\Noselect) \".\" INBOX.Entw&APw-rfe",
            "* LIST () \".\" {12}\r\nINBOX.R&D \"x",
            "* LIST () \".\" \"INBOX.Ã¼\" (\"CHILDINFO\" (\"SUBSCRIBED\"))",
            "* LIST () \".\" INBOX.v1%2E2",
            "* LIST () \".\" inbox",
            "* LIST () \".\" user.bob",
            "* LIST () \".\" news",
            "OK done")
        .on("LSUB", "* LSUB () \".\" INBOX.v1%2E2", "OK done");

    assertThat(source.folders())
        .map(folder -> folder.path() + " " + folder.role() + " " + folder.subscribed())
        .containsExactly(
            "[] null false",
            "[Entwürfe, a/b] SENT false",
            "[R&D \"x] null false",
            "[v1.2] null true",
            "[ü] null false");
    assertThat(paths("user", "bob")).containsExactly(List.of());
  }

  @ParameterizedTest
  @CsvSource({"Work", "INBOX.Work", "INBOX/Work"})
  void locationNamesOneFolderWithItsChildren(String typed) throws IOException {
    server
        .offer("NAMESPACE")
        .on("NAMESPACE", "* NAMESPACE ((\"INBOX.\" \".\")) NIL NIL", "OK done")
        .on(
            "LIST",
            "* LIST () \".\" INBOX.Work",
            "* LIST () \".\" INBOX.Work.2020",
            "* LIST () \".\" INBOX.Workshop",
            "OK done");

    assertThat(paths(typed.split("/"))).containsExactly(List.of(), List.of("2020"));
    assertFails(Kind.MISSING, () -> paths("Wor"));
  }

  @Test
  void idleEndsWhenMailComes() throws Exception {
    server.offer("IDLE").on("IDLE", "+ idling", "* OK still here", "* 1 EXISTS");
    Seen.in(source, Folder.TOP);

    source.awaitChange(Duration.ofDays(1));

    assertThat(server.commands("IDLE|DONE")).containsExactly("IDLE", "DONE");
  }

  @Test
  void mailThatCameSinceThePassIsNotWaitedFor() throws Exception {
    server.offer("IDLE");
    Seen.in(source, Folder.TOP);
    server.on("EXAMINE", "* OK [UIDNEXT 2] .", "OK done");

    source.awaitChange(Duration.ofDays(1));

    assertThat(server.commands("IDLE")).isEmpty();
  }

  @Test
  void interruptEndsIdle() throws IOException {
    server.offer("IDLE").on("IDLE", "+ idling");
    Seen.in(source, Folder.TOP);

    Thread.currentThread().interrupt();

    assertThatThrownBy(() -> source.awaitChange(Duration.ofDays(1)))
        .isInstanceOf(InterruptedException.class);
  }
}
