package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.Fixtures.PASSWORD;
import static dev.mailmend.store.imap.Fixtures.assertFails;
import static dev.mailmend.store.imap.Fixtures.folder;
import static dev.mailmend.store.imap.Fixtures.mail;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Content;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter.FlagChange;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Outcome.Refused;
import dev.mailmend.store.Outcome.Stored;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImapSinkTest {
  private static final String MODERN = "MULTIAPPEND LITERAL+ UIDPLUS";

  @AutoClose private final ScriptedServer server = new ScriptedServer();
  @AutoClose private final ImapSink sink = new ImapSink(server.location(), PASSWORD);

  private final ScriptedMailbox mailbox;

  ImapSinkTest() throws IOException {
    mailbox = new ScriptedMailbox(server);
  }

  private List<Outcome> write(Mail... group) throws IOException {
    return sink.open(Folder.TOP).write(List.of(group));
  }

  @Test
  void groupIsOneCommandThatWaitsOnlyForItsLastLiteral() throws IOException {
    server.offer(MODERN).holds(3).on("APPEND", "OK [APPENDUID 7 4:5,9] done");
    Mail dated = mail("a", Instant.parse("2004-02-03T04:05:06Z"), Flags.parse("\\Seen $Work"));

    assertThat(write(dated, mail("b"), mail("c")))
        .containsExactly(new Stored("4"), new Stored("5"), new Stored("9"));
    assertThat(server.commands("APPEND"))
        .containsExactly(
            "APPEND \"INBOX\" ($Work \\Seen) \"03-Feb-2004 04:05:06 +0000\" {1+}a {1+}b {1}c");
  }

  @Test
  void plainServerGetsOneByOneAndUidsAreWorkedOut() throws IOException {
    server.answer(
        "APPEND",
        command -> {
          mailbox.add(command.endsWith("b") ? List.of("other mail") : List.of()).append(command);
          return List.of("OK done");
        });

    assertThat(write(mail("a"), mail("b"))).containsExactly(new Stored("1"), new Stored("3"));
    assertThat(server.commands("APPEND"))
        .containsExactly("APPEND \"INBOX\" {1}a", "APPEND \"INBOX\" {1}b");
  }

  @Test
  void onlyBareLineFeedsChange() throws IOException {
    write(mail("\na\rb\r\n\1\377\nc"));

    assertThat(server.commands("APPEND"))
        .containsExactly("APPEND \"INBOX\" {12}\r\na\rb\r\n\1\377\r\nc");
  }

  @ParameterizedTest
  @ValueSource(strings = {"NO Message contains SOH", "BAD Message contains SOH"})
  void refusedMessageIsFoundInItsGroup(String refusal) throws IOException {
    server.offer(MODERN + " APPENDLIMIT=5").on("APPEND.*\1", refusal);

    assertThat(write(mail("a"), mail("\1"), mail("c"), mail(""), mail("abcde\n"), mail("f")))
        .containsExactly(
            new Stored("1"),
            new Refused("Message contains SOH"),
            new Stored("2"),
            new Refused("IMAP cannot store an empty message"),
            new Refused("it has 7 bytes, and the server takes at most 5"),
            new Stored("3"));
    assertThat(mailbox.texts()).containsExactly("a", "c", "f");
  }

  @ParameterizedTest
  @CsvSource({
    "NO [OVERQUOTA] try again later,    IO",
    "NO Mailbox is full,                IO",
    "NO [NOPERM] read only,             IO",
    "NO [LIMIT] APPEND Rate limit hit,  TEMPORARY",
    "NO [TRYCREATE] gone,               TEMPORARY",
    "OK [APPENDUID 8 1:2] another one,  TEMPORARY",
    "* BYE going down,                  TEMPORARY",
    "hang up,                           TEMPORARY"
  })
  void failureOfTheMailboxIsNeverRetriedHere(String reply, Kind kind) {
    server.offer(MODERN).on("APPEND", reply);

    assertFails(kind, () -> write(mail("a"), mail("b")));
    assertThat(server.commands("APPEND")).hasSize(1);
  }

  @Test
  void messageThatGrowsWhileSentNeverSpillsIntoCommands() {
    Content growing =
        new Content() {
          private int size;

          @Override
          public long size() {
            return size;
          }

          @Override
          public InputStream open() {
            return new ByteArrayInputStream("x".repeat(++size).getBytes(ISO_8859_1));
          }
        };

    assertThatIOException()
        .isThrownBy(() -> write(mail("").with(growing)))
        .withMessageContaining("changed");
    assertThat(server.commands("APPEND")).isEmpty();
  }

  @Test
  void keywordNeverBecomesSyntax() throws IOException {
    write(mail("a", "x) {1}\r\n", "\\Odd", "grün"));

    assertThat(server.commands("APPEND"))
        .containsExactly("APPEND \"INBOX\" (_Odd gr&APw-n x___1}&AA0ACg-) {1}a");
  }

  @Test
  void refusedKeywordOrDateDoesNotHoldTheMessageBack() throws IOException {
    server
        .holds(1)
        .on("APPEND", "OK [APPENDUID 7 3] done")
        .on("(APPEND|UID STORE).*(bad|2999)", "NO [CANNOT] x");

    assertThat(
            write(mail("a", Instant.parse("2999-01-01T00:00:00Z"), Flags.parse("\\Seen bad good"))))
        .containsExactly(new Stored("3"));
    assertThat(server.commands("APPEND|UID"))
        .contains("APPEND \"INBOX\" (\\Seen) {1}a", "UID STORE 3 +FLAGS.SILENT (good)");
  }

  @Test
  void flagsChangeByDifferenceAndNothingIsExpunged() throws IOException {
    var change = new FlagChange(Flags.parse("\\Seen kept"), Flags.parse("\\Deleted kept"));

    sink.open(Folder.TOP).changeFlags(Map.of("1", change, "2", change, "", change));

    assertThat(server.commands("UID (?!FETCH)|CLOSE|EXPUNGE"))
        .containsExactly(
            "UID STORE 1:2 -FLAGS.SILENT (\\Seen)", "UID STORE 1:2 +FLAGS.SILENT (\\Deleted)");
  }

  @Test
  void folderIsCreatedInTheServersSyntaxAndSubscribed() throws IOException {
    server
        .offer("NAMESPACE")
        .on("NAMESPACE", "* NAMESPACE ((\"INBOX.\" \".\")) NIL NIL", "OK done");
    server.times(1, "STATUS", "NO no such mailbox");

    assertThat(sink.open(folder("Entwürfe", "v1.2", "a\"\r\nb")).created()).isTrue();

    String name = "\"INBOX.Entw&APw-rfe.v1%2E2.a\\\"%0D%0Ab\"";
    assertThat(server.commands("CREATE|SUBSCRIBE"))
        .containsExactly("CREATE " + name, "SUBSCRIBE " + name);
  }

  @Test
  void nameThatTheServerRepeatsIsNoSignOfThrottling() throws IOException {
    server.times(1, "STATUS", "NO Mailbox doesn't exist: Temporarily filed");

    assertThat(sink.open(folder("Temporarily filed")).created()).isTrue();
  }

  @Test
  void folderThatCannotBeCreatedIsNamed() {
    server.on("STATUS|CREATE", "NO too deep");

    assertFails(Kind.IO, () -> sink.open(folder("a", "b")))
        .hasMessageContainingAll("a/b", "too deep", "--map");
  }

  @Test
  void specialFolderIsMatchedByRoleOrCreatedWithIt() throws IOException {
    server
        .offer("CREATE-SPECIAL-USE")
        .on("LIST", "* LIST (\\Sent) \"/\" Gesendet", "* LIST () \"/\" INBOX", "OK done");
    server.times(1, "STATUS \"Spam", "NO no such mailbox");

    sink.open(new Folder(List.of("Sent Items"), Folder.Role.SENT, false, null))
        .write(List.of(mail("a")));
    sink.open(new Folder(List.of("Spam"), Folder.Role.JUNK, false, null));

    assertThat(server.commands("APPEND|CREATE|SUBSCRIBE"))
        .containsExactly("APPEND \"Gesendet\" {1}a", "CREATE \"Spam\" (USE (\\Junk))");
  }

  @Test
  void readingAMissingFolderCreatesNothing() throws IOException {
    server.on("STATUS", "NO no such mailbox");

    sink.read(folder("a"), new Fixtures.Seen());

    assertThat(server.commands("CREATE|EXAMINE")).isEmpty();
  }
}
