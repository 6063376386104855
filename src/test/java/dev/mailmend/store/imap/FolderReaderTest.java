package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.Fixtures.PASSWORD;
import static dev.mailmend.store.imap.Fixtures.assertFails;
import static dev.mailmend.store.imap.Fixtures.mail;
import static dev.mailmend.store.imap.ScriptedMailbox.letters;
import static dev.mailmend.store.imap.ScriptedMailbox.literal;
import static dev.mailmend.store.imap.ScriptedServer.HANG_UP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.imap.Fixtures.Seen;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FolderReaderTest {
  @AutoClose private final ScriptedServer server = new ScriptedServer();
  @AutoClose private final ImapSource source = new ImapSource(server.location(), PASSWORD);
  private final ScriptedMailbox mailbox = new ScriptedMailbox(server);
  private final Seen seen = new Seen();

  FolderReaderTest() throws IOException {}

  private long read() throws IOException {
    return source.read(Folder.TOP, seen);
  }

  @Test
  void messagesThatTheListingHidesAreStillCounted() throws IOException {
    mailbox.add(letters(1, 30)).bend((command, uid, line) -> uid <= 10 ? "" : line);

    assertThat(read()).isEqualTo(30);
    assertThat(seen.texts).isEqualTo(letters(11, 30));
  }

  @Test
  void messageThatOnlySearchShowsIsFetchedByUid() throws IOException {
    mailbox
        .add(letters(1, 3))
        .bend((c, uid, line) -> uid == 2 && c.startsWith("FETCH") ? "" : line);
    server.on("UID SEARCH 2", "* SEARCH 2", "OK done");

    assertThat(read()).isEqualTo(3);
    assertThat(seen.texts).isEqualTo(letters(1, 3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"* OK no count", "* 0 EXISTS", "* 1 EXISTS"})
  void statusMakesUpForAWrongExists(String exists) throws IOException {
    mailbox.add(letters(1, 3));
    server.on("EXAMINE", exists, "OK done");

    assertThat(read()).isEqualTo(3);
    assertThat(seen.texts).isEqualTo(letters(1, 3));
  }

  @ParameterizedTest
  @CsvSource({"* OK no count, NO not here", "* 0 EXISTS, * STATUS x (MESSAGES 0)"})
  void fetchMakesUpForBothCounts(String exists, String status) throws IOException {
    mailbox.add(letters(1, 3));
    server.on("EXAMINE", exists, "* OK [UIDVALIDITY 7] .", "OK done");
    server.answer(
        "STATUS", c -> status.startsWith("NO") ? List.of(status) : List.of(status, "OK ."));

    assertThat(read()).isEqualTo(3);
    assertThat(seen.texts).isEqualTo(letters(1, 3));
  }

  @ParameterizedTest
  @CsvSource({"* OK [UIDVALIDITY 7] ., how many", "* 0 EXISTS, UIDVALIDITY"})
  void folderWithoutCountOrValidityFails(String told, String missing) {
    server.on("EXAMINE", told, "OK done").on("STATUS", "OK done");

    assertFails(Kind.IO, this::read).hasMessageContaining(missing);
  }

  @Test
  void refusedListingFailsTheFolder() {
    mailbox.add(letters(1, 3));
    server.on("FETCH", "NO no index");

    assertFails(Kind.IO, this::read).hasMessageContaining("no index");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        HANG_UP,
        "NO corrupt",
        "BAD corrupt",
        "NO [UNAVAILABLE] try again later",
        "* BYE FETCH failed: corrupt",
        "* 2 FETCH (UID 2 BODY[] NIL)",
        "* 2 FETCH (UID 2 BODY[] \"\")",
        "* 2 FETCH (UID 2 BODY[] {2}\r\nSubject: 2)"
      })
  void badBodyCostsOneMessage(String instead) throws IOException {
    mailbox
        .add(letters(1, 4))
        .bend((c, uid, line) -> uid == 2 && c.contains("BODY") ? instead : line);

    assertThat(read()).isEqualTo(4);
    assertThat(seen.entries).map(Entry::id).containsExactly("1", "3", "4");
    assertThat(seen.unreadable).singleElement().asString().startsWith("2: ");
  }

  @ParameterizedTest
  @ValueSource(strings = {HANG_UP, "NO corrupt", "NO [UNAVAILABLE] x"})
  void badListingOfOneMessageCostsThatMessage(String instead) throws IOException {
    mailbox
        .add(letters(1, 4))
        .bend((c, uid, line) -> uid == 2 && c.contains("SIZE") ? instead : line);

    assertThat(read()).isEqualTo(4);
    assertThat(seen.entries).map(Entry::id).containsExactly("1", "3", "4");
    assertThat(seen.unreadable).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "BODY, hang up",
    "BODY, NO [UNAVAILABLE] x",
    "SIZE, NO [UNAVAILABLE] x",
    "FETCH, hang up"
  })
  void serverThatIsDownMakesNoMessageUnreadable(String asked, String instead) {
    mailbox.add(letters(1, 4)).bend((c, uid, line) -> c.contains(asked) ? instead : line);

    assertFails(Kind.TEMPORARY, this::read);
    assertThat(seen.unreadable).isEmpty();
    assertFails(Kind.TEMPORARY, this::read).matches(e -> !((StoreException) e).advanced());
  }

  @Test
  void messageThatFallsSilentIsNotTakenForExpunged() throws IOException {
    mailbox.add(letters(1, 3)).bend((c, uid, line) -> uid == 2 && c.startsWith("UID") ? "" : line);

    assertThat(read()).isEqualTo(3);
    assertThat(seen.unreadable).hasSize(1);
  }

  @Test
  void silentMessageIsNotTakenForAnotherThatWasExpunged() throws IOException {
    mailbox.add(letters(1, 3));
    mailbox.bend(
        (c, uid, line) -> {
          if (uid == 3 && c.contains("BODY")) {
            mailbox.expunge(1);
          }
          return uid == 2 && c.startsWith("UID") ? "" : line;
        });

    assertThat(read()).isEqualTo(3);
    assertThat(seen.unreadable).hasSize(1);
  }

  @Test
  void shortBodyIsCompletedInParts() throws IOException {
    String start = "* 2 FETCH (UID 2 BODY[] " + literal("Subj") + ")";
    mailbox.add(letters(1, 3)).bend((c, uid, line) -> uid == 2 && c.contains("[])") ? start : line);

    read();

    assertThat(seen.texts).isEqualTo(letters(1, 3));
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "4, 0"})
  void shortBodyCountsOnlyWhereMostSizesAreWrong(int wrong, int unreadable) throws IOException {
    mailbox.add(letters(1, 4));
    mailbox.bend((c, uid, line) -> uid <= wrong ? line.replace("SIZE ", "SIZE 9") : line);

    read();

    assertThat(seen.unreadable).hasSize(unreadable);
    assertThat(seen.texts).isEqualTo(letters(1 + unreadable, 4));
  }

  @Test
  void frailLinkGetsThroughTheListingAndALargeMessage() throws IOException {
    String large =
        IntStream.range(0, 200_000).mapToObj(n -> n + "\r\n").collect(Collectors.joining());
    mailbox.add(letters(1, 1500)).add(List.of(large)).add(letters(1, 2));
    server.dropAfter(60_000);

    assertThat(read()).isEqualTo(1503);
    assertThat(seen.texts).isEqualTo(mailbox.texts());
  }

  @Test
  void largeMessageGoesOnInTheNextPass() throws IOException {
    mailbox.add(List.of("x".repeat(5 << 20)));
    server.times(1, "UID FETCH.*<4194304", "NO [THROTTLED] wait");

    assertFails(Kind.TEMPORARY, this::read).matches(e -> ((StoreException) e).advanced());
    read();

    assertThat(seen.texts).isEqualTo(mailbox.texts());
    assertThat(server.commands("UID FETCH.*<0\\.")).hasSize(1);
  }

  @Test
  void largeMessageComesWholeWherePartsAreRefused() throws IOException {
    mailbox.add(List.of("x".repeat(5 << 20)));
    server.on("UID FETCH.*<", "BAD no parts");

    read();

    assertThat(seen.texts).isEqualTo(mailbox.texts());
  }

  @ParameterizedTest
  @ValueSource(longs = {30_000, 100_000, Long.MAX_VALUE})
  void countMatchesWhileMailComesAndGoes(long capacity) throws IOException {
    mailbox.add(letters(1, 2500));
    server.dropAfter(capacity);
    var random = new Random(capacity);
    Set<String> kept = new HashSet<>(letters(1, 2500));
    var meddler =
        new Seen() {
          @Override
          public void accept(Mail mail) throws IOException {
            super.accept(mail);
            int uid = 1 + random.nextInt(2500);
            if (random.nextInt(10) == 0 && kept.removeAll(letters(uid, uid))) {
              mailbox.expunge(uid);
            }
            if (texts.size() == 5) {
              mailbox.add(letters(2501, 2510));
            }
          }
        };

    assertThat(source.read(Folder.TOP, meddler)).isEqualTo(meddler.texts.size());
    assertThat(meddler.texts).doesNotHaveDuplicates();
    assertThat(Set.copyOf(meddler.texts).containsAll(kept)).isTrue();
    assertThat(meddler.unreadable).isEmpty();
  }

  @Test
  void temporaryFailureOfTheVisitorIsNotTakenForACut() {
    mailbox.add(letters(1, 2));
    var failure = new StoreException(Kind.TEMPORARY, "the destination has gone");
    Source.Visitor failing =
        mail -> {
          throw failure;
        };

    assertFails(Kind.TEMPORARY, () -> source.read(Folder.TOP, failing)).isSameAs(failure);
  }
}
