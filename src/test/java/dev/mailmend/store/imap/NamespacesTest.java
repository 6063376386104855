package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.Fixtures.PASSWORD;
import static dev.mailmend.store.imap.Fixtures.assertFails;
import static dev.mailmend.store.imap.Fixtures.folder;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Folder;
import java.io.IOException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NamespacesTest {
  private static final String INBOX = "* LIST () \"/\" INBOX";

  @AutoClose private final ScriptedServer server = new ScriptedServer();
  @AutoClose private final ImapSource source = new ImapSource(server.location(), PASSWORD);

  NamespacesTest() throws IOException {}

  private void namespaces(String groups) {
    server.offer("NAMESPACE").on("NAMESPACE", "* NAMESPACE " + groups, "OK done");
  }

  @Test
  void everyPersonalNamespaceIsListedAndAliasesAreLeftOut() throws IOException {
    namespaces("((\"\" \"/\")(\"#attic/\" \"/\")(\"mail/\" \"/\")) NIL NIL");
    server.on("LIST", INBOX, "* LIST () \"/\" Work", "OK done");
    server.on("LIST \"\" \"#attic/", "* LIST () \"/\" #attic/Work", "OK done");
    server.on("LIST \"\" \"mail/", "* LIST () \"/\" mail/Work", "* LIST () \"/\" Work", "OK done");
    server.on("EXAMINE \"#attic", "* 0 EXISTS", "* OK [UIDVALIDITY 8] .", "OK done");

    assertThat(source.folders()).map(Folder::name).containsExactly("INBOX", "#attic/Work", "Work");

    server.on("LIST \"\" \"#attic/", "NO not now");
    assertFails(Kind.IO, source::folders).hasMessageContaining("not now");
  }

  @Test
  void mailboxesOfTwoNamespacesNeverShareAKey() throws IOException {
    namespaces("((\"INBOX/\" \"/\")(\"Old/\" \"/\")) NIL NIL");
    server.on("LIST", INBOX, "* LIST () \"/\" INBOX/Old/a", "* LIST () \"/\" Old/a", "OK done");

    assertThat(source.folders()).map(Folder::key).containsExactly("", "/Old/a", "/Old/a~2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"OK nothing", "NO too many"})
  void listingWithoutInboxIsMadeLevelByLevel(String reply) throws IOException {
    server.on("LIST", reply);
    assertFails(Kind.IO, source::folders);

    server.on("LIST.*%", "OK done");
    server.on("LIST \"\" \"%", INBOX, "* LIST (\\Noselect) \"/\" a", "OK done");
    server.on("LIST \"\" \"a/%", "* LIST () \"/\" a/b", "OK done");
    assertThat(source.folders()).map(Folder::name).containsExactly("INBOX", "a/b");
  }

  @Test
  void withoutLsubEveryFolderIsSubscribed() throws IOException {
    server.on("LSUB", "BAD unknown command");

    assertThat(source.folders()).singleElement().matches(Folder::subscribed);
  }

  @ParameterizedTest
  @CsvSource({
    "'',     Public/Pay,  Private-Public/Pay",
    "'',     public,      Private-public",
    "'',     ~bob,        Private-~bob",
    "'',     Publicity,   Publicity",
    "Backup, Public/Pay,  Backup/Public/Pay",
    "Public, Pay,         Public/Pay"
  })
  void mailIsSharedOnlyWhereTheLocationSaysSo(String top, String path, String place)
      throws IOException {
    namespaces("((\"\" \"/\")) ((\"~\" \"/\")) ((\"Public/\" \"/\"))");
    server.on("LIST", INBOX, "* LIST () \"/\" Public/Pay", "OK done");

    try (var sink =
        new ImapSink(top.isEmpty() ? server.location() : server.location(top), PASSWORD)) {
      assertThat(sink.placeOf(folder(path.split("/")))).isEqualTo(place);
    }
  }

  @Test
  void sharedFolderOfTheSameNameIsNotTakenForTheUsersOwn() throws IOException {
    namespaces("((\"INBOX/\" \"/\")) NIL ((\"\" \"/\"))");
    server.on("LIST", INBOX, "* LIST () \"/\" news", "OK done");

    try (var sink = new ImapSink(server.location(), PASSWORD)) {
      assertThat(sink.placeOf(folder("news"))).isEqualTo("INBOX/news");
    }
  }
}
