package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.Fixtures.PASSWORD;
import static dev.mailmend.store.imap.Fixtures.assertFails;
import static dev.mailmend.store.imap.Fixtures.folder;
import static dev.mailmend.store.imap.Fixtures.mail;
import static dev.mailmend.store.imap.ScriptedMailbox.letters;
import static dev.mailmend.store.imap.ScriptedServer.HANG_UP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.FolderWriter.FlagChange;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Outcome.Refused;
import dev.mailmend.store.Outcome.Stored;
import dev.mailmend.store.imap.Fixtures.Seen;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MailboxWriterTest {
  private static final String MODERN = "MULTIAPPEND LITERAL+ UIDPLUS";
  private static final String BINARY_PART =
      """
      Content-Type: multipart/mixed; boundary=b

      --b
      Content-Type: %s
      Content-Transfer-Encoding: BINARY

      %s
      --b--
      """;

  @AutoClose private final ScriptedServer server = new ScriptedServer().offer(MODERN);
  @AutoClose private final ImapSink sink = new ImapSink(server.location(), PASSWORD);
  private final ScriptedMailbox mailbox = new ScriptedMailbox(server);

  MailboxWriterTest() throws IOException {}

  private List<Outcome> write(List<String> texts) throws IOException {
    return sink.open(Folder.TOP).write(texts.stream().map(Fixtures::mail).toList());
  }

  /** Offers what has not arrived for as long as each failure claims progress, as a job does. */
  private List<Outcome> persist(List<String> texts) throws IOException {
    while (true) {
      try {
        return write(texts.stream().filter(text -> !mailbox.texts().contains(text)).toList());
      } catch (StoreException e) {
        if (!e.advanced()) {
          throw e;
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {HANG_UP, "* BYE bad byte", "NO [UNAVAILABLE] x", "OK stored nothing"})
  void messageThatAlwaysFailsIsSetAsideAlone(String reply) throws IOException {
    server.on("APPEND.*Subject: 4\r", reply);

    assertThat(persist(letters(1, 40))).filteredOn(Refused.class::isInstance).hasSize(1);
    assertThat(mailbox.texts())
        .hasSize(39)
        .doesNotHaveDuplicates()
        .doesNotContainAnyElementsOf(letters(4, 4));
  }

  @Test
  void serverThatTakesNothingSetsNothingAside() {
    server.on("APPEND", HANG_UP);

    assertFails(Kind.TEMPORARY, () -> persist(letters(1, 40)));
  }

  @Test
  void batchesShrinkToWhatTheLinkCarries() throws IOException {
    server.on("APPEND.{300}", HANG_UP);

    assertThat(persist(letters(1, 200))).allMatch(Stored.class::isInstance);
    assertThat(mailbox.texts()).isEqualTo(letters(1, 200));
  }

  @ParameterizedTest
  @ValueSource(strings = {"OK done", "OK [APPENDUID 7 4] too few", "OK [APPENDUID 7 1:2] old ones"})
  void copiesAreLookedForWhereTheAnswerDoesNotNameThem(String reply) throws IOException {
    mailbox.add(letters(1, 2));
    server.answer(
        "APPEND",
        command -> {
          mailbox.add(List.of("the owner's")).append(command);
          return List.of(reply);
        });

    assertThat(write(letters(1, 2))).containsExactly(new Stored("4"), new Stored("5"));
  }

  @Test
  void withoutUidplusTheFolderMustGrow() throws IOException {
    server
        .offer("")
        .answer(
            "APPEND", command -> List.of(mailbox.append(command).get(0).substring(0, 3) + "done"));
    assertThat(write(letters(1, 2))).containsExactly(new Stored("1"), new Stored("2"));

    server.on("APPEND", "OK done");
    assertFails(Kind.TEMPORARY, () -> write(letters(3, 3))).hasMessageContaining("not in INBOX");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a\nb", "a\rb", "a\0b", "\n", "a\r"})
  void binaryDataGoesExactlyOrNotAtAll(String data) throws IOException {
    String text = BINARY_PART.formatted("image/png", data);
    assertThat(write(List.of(text)).get(0).toString()).contains("Refused", "BINARY");

    server.offer(MODERN + " BINARY");
    try (var capable = new ImapSink(server.location(), PASSWORD)) {
      assertThat(capable.open(Folder.TOP).write(List.of(mail(text))))
          .containsExactly(new Stored("1"));
    }
    assertThat(server.commands("APPEND")).singleElement().asString().contains(" ~{");
    assertThat(mailbox.texts())
        .containsExactly(BINARY_PART.replace("\n", "\r\n").formatted("image/png", data));
  }

  @Test
  void textThatIsOnlyLabelledBinaryNeedsNoExtension() throws IOException {
    String text = BINARY_PART.formatted("text/plain", "a\nb");

    assertThat(write(List.of(text))).containsExactly(new Stored("1"));
    assertThat(mailbox.texts()).containsExactly(text.replace("\n", "\r\n"));
  }

  @Test
  void flagsThatAreNotKeptAreNamed() throws IOException {
    server.on(
        "SELECT", "* OK [UIDVALIDITY 7] .", "* OK [PERMANENTFLAGS (\\Seen known lost)] .", "OK .");
    server.on("UID FETCH 1 ", "* 1 FETCH (UID 1 FLAGS (\\Seen \\Draft KNOWN new))", "OK done");
    server.on("UID STORE.*Flagged", "NO not permanent");
    FolderWriter writer = sink.open(Folder.TOP);

    writer.write(List.of(mail("a", "\\Seen", "\\Draft", "known", "lost", "new", "two words")));
    assertThat(writer.droppedFlags()).containsOnly("\\Draft", "lost", "new", "two words");

    writer.changeFlags(Map.of("1", new FlagChange(Flags.NONE, Flags.parse("\\Flagged later"))));
    assertThat(writer.droppedFlags()).hasSize(6).contains("\\Flagged", "later");
  }

  @ParameterizedTest
  @ValueSource(strings = {"* OK nothing", "* STATUS x (MESSAGES 0)", "NO not now"})
  void missingStatusIsNoEmptyOrNewFolder(String told) throws IOException {
    mailbox.add(letters(1, 2));
    server.on("LIST", "* LIST () \"/\" INBOX", "* LIST () \"/\" a", "OK done");
    server.on("STATUS", told.startsWith("NO") ? new String[] {told} : new String[] {told, "OK ."});

    FolderWriter writer = sink.open(folder("a"));
    assertThat(List.of(writer.validity(), writer.created(), writer.wasEmpty()))
        .containsExactly("7", false, false);
    assertThat(sink.read(folder("a"), new Seen())).isEqualTo(2);

    server.on("EXAMINE", "NO not now");
    assertFails(Kind.IO, () -> sink.read(folder("a"), new Seen()));
    assertFails(Kind.IO, () -> sink.open(folder("a")));
  }

  @Test
  void twinThatCameLateDoesNotAnswerForAnAppendThatStoredNothing() throws IOException {
    FolderWriter writer = sink.open(Folder.TOP);
    mailbox.add(letters(1, 1));
    writer.awaitLateWrites();
    server.on("APPEND", "OK stored nothing");

    assertFails(Kind.TEMPORARY, () -> writer.write(List.of(mail(letters(1, 1).get(0)))));
  }

  @Test
  void copyThatSurvivesItsExpungeIsNotReportedAsRemoved() throws IOException {
    mailbox.add(letters(1, 1));

    assertThat(sink.open(Folder.TOP).remove(List.of("1"))).isFalse();
  }
}
