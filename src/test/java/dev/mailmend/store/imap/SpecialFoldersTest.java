package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.Fixtures.PASSWORD;
import static dev.mailmend.store.imap.Fixtures.folder;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.Folder;
import dev.mailmend.store.ModifiedUtf7;
import dev.mailmend.store.Sink.DestinationName;
import dev.mailmend.store.Sink.KnownPlaces;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which mailbox a folder goes to, and what the user is told of it. */
class SpecialFoldersTest {
  @AutoClose private final ScriptedServer old = new ScriptedServer();
  @AutoClose private final ScriptedServer server = new ScriptedServer();
  @AutoClose private final ImapSource source = new ImapSource(old.location(), PASSWORD);
  @AutoClose private final ImapSink sink = new ImapSink(server.location(), PASSWORD);

  SpecialFoldersTest() throws IOException {}

  /**
   * The source's first mailbox is the one asked about. A role follows a backslash, + stands for
   * mail, and v1 for a ledger of version 1.
   */
  @ParameterizedTest(name = "{0} to {1}, known at {2}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Gesendete Elemente    | Out\\Sent                |            | Out
          ÉLÉMENTS ENVOYÉS      | Отправленные             |            | Отправленные
          INBOX/已发送           | INBOX/Sent               |            | INBOX/Sent
          Out\\Sent             | Sent Items               |            | Sent Items
          Corbeille             | Sent,Trash               |            | Trash
          Entwürfe              | Drafts                   |            | Drafts
          Спам                  | Junk                     |            | Junk
          Archiv                | Archives                 |            | Archives
          Sent Items            | Trash                    |            | Sent Items
          Work/Sent Items       | Sent                     |            | Work/Sent Items
          Sent Items            | Work/Sent                |            | Sent Items
          Sent Items,Out\\Sent  | Sent\\Sent               |            | Sent Items
          Sent Items\\Archive   | Sent,All\\Archive        |            | All
          Sent Items            | Sent\\Trash              |            | Sent Items
          Sent Items            | Sent+,Out\\Sent          |            | Out
          Sent Items            | Sent Items,Out\\Sent     |            | Out
          Sent Items            | Sent Items+,Out\\Sent+   |            | Sent Items
          Sent Items\\Sent      | Sent Items+,Out\\Sent    |            | Out
          Sent Items            | Sent,Sent Items          |            | Sent Items
          Gesendet              | Sent,Sent Messages+      |            | Sent Messages
          Sent Items            | Sent Items,Out\\Sent+    | Sent Items | Sent Items
          Sent Items            | Out\\Sent+               | Sent Items | Sent Items
          Sent Items            | Sent Items+,Sent         | Sent       | Sent
          Sent Items,Out\\Sent  | Sent\\Sent               | Sent       | Sent
          Sent Items            | Old+,Sent                | Old        | Sent
          Sent Items            | Sent Items,Out\\Sent+    | v1         | Sent Items
          Out\\Sent             | Sent+                    | v1         | Out
          Out\\Sent             | Sent\\Sent               | v1         | Sent
          """)
  void goesTo(String from, String to, String known, String place) throws IOException {
    lists(old, from);
    lists(server, to);
    String name = from.split("[,\\\\]", -1)[0];
    Folder folder =
        source.folders().stream().filter(one -> one.name().equals(name)).findFirst().orElseThrow();
    if (known != null) {
      sink.recall(
          known.equals("v1")
              ? new KnownPlaces(Map.of(), Set.of(folder.key()))
              : new KnownPlaces(Map.of(folder.key(), Set.of(known)), Set.of()));
    }

    assertThat(sink.placeOf(folder)).isEqualTo(place);
    assertThat(sink.nameOf(folder).text()).isEqualTo(place);
    assertThat(sink.nameOf(folder).reason() == null).isEqualTo(place.equals(name));
  }

  @Test
  void saysWhyANameIsNotTheExpectedOne() throws IOException {
    server
        .offer("NAMESPACE")
        .on("NAMESPACE", "* NAMESPACE ((\"\" \".\")) NIL ((\"Public.\" \".\"))", "OK done");
    server.on("(STATUS|CREATE) \"a~b", "NO bad name");

    assertThat(sink.nameOf(folder("a", "ü"))).isEqualTo(new DestinationName("a.ü", null));
    assertThat(sink.nameOf(folder("Public", "a")).toString())
        .contains("Private-Public.a", "other users");
    assertThat(sink.nameOf(folder("v1.2")).toString()).contains("v1%2E2", "cannot take its name");
    sink.open(folder("a~b"));
    assertThat(sink.nameOf(folder("a~b")).toString()).contains("a%7Eb", "cannot take its name");
  }

  private static void lists(ScriptedServer server, String mailboxes) {
    List<String> lines = new ArrayList<>(List.of("* LIST () \"/\" INBOX"));
    for (String mailbox : mailboxes.split(",", -1)) {
      String[] parts = mailbox.replace("+", "").split("\\\\", -1);
      String name = ModifiedUtf7.encode(parts[0]);
      lines.add(
          "* LIST (%s) \"/\" \"%s\"".formatted(parts.length > 1 ? "\\" + parts[1] : "", name));
      if (mailbox.endsWith("+")) {
        server.on(
            "STATUS \"" + name + "\"",
            "* STATUS x (UIDVALIDITY 7 UIDNEXT 2 MESSAGES 1)",
            "OK done");
      }
    }
    lines.add("OK done");
    server.on("LIST", lines.toArray(String[]::new));
  }
}
