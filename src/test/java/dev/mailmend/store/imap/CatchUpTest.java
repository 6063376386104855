package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.ScriptedMailbox.letters;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A pass with a kept listing shows what one without it does, whatever the server leaves untold. */
class CatchUpTest {
  private static final String CHANGES = "UID FETCH .*CHANGEDSINCE";

  @AutoClose private final ScriptedServer server = new ScriptedServer();
  private final ScriptedMailbox mailbox = new ScriptedMailbox(server).add(letters(1, 1200));
  private final Kept memory = new Kept();

  CatchUpTest() throws IOException {
    server.offer("QRESYNC STATUS=SIZE").on("ENABLE", "* ENABLED QRESYNC", "OK done");
    status(5, 100);
  }

  static Stream<Arguments> changes() {
    return Stream.of(
        row("nothing", true, test -> {}),
        row(
            "new mail, and a mod-sequence that is stuck",
            true,
            test -> test.mailbox.add(letters(1, 3))),
        row(
            "removals in ranges that overlap",
            true,
            test -> test.remove("* VANISHED (EARLIER) 9:7,1200,8:10", 7, 8, 9, 10, 1200)),
        row(
            "a flag",
            true,
            test -> {
              test.bend("UID 40 FLAGS \\(", "$0\\\\Seen");
              test.remove("* 40 FETCH (UID 40 FLAGS (\\Seen) MODSEQ (6))");
            }),
        row("a removal that is not told", false, test -> test.remove("* OK nothing", 600)),
        row(
            "and new mail that makes up the count",
            false,
            test -> {
              test.mailbox.expunge(600);
              test.mailbox.add(letters(1, 1));
            }),
        row(
            "a removal that did not happen",
            false,
            test -> test.remove("* VANISHED (EARLIER) 600")),
        row("a refusal to tell changes", false, test -> test.remove("BAD what?")),
        row("a mod-sequence that went back", false, test -> test.status(4, 100)),
        row("old UIDs for mail of another time", false, test -> test.bend("Jan-2020", "Feb-2020")),
        row(
            "one old UID for mail of another size",
            false,
            test -> {
              test.bend("UID 77 .*SIZE ", "$09");
              test.status(5, 1000);
            }));
  }

  private static Arguments row(String name, boolean shortcut, Consumer<CatchUpTest> change) {
    return arguments(name, shortcut, change);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("changes")
  void showsTheMailboxAsItIs(String name, boolean shortcut, Consumer<CatchUpTest> change)
      throws IOException {
    list(memory);
    change.accept(this);

    List<Entry> shown = list(memory);

    assertThat(server.commands("FETCH 1:1000 ")).hasSize(shortcut ? 1 : 2);
    assertThat(shown).isEqualTo(list(memory)).isEqualTo(list(null));
  }

  @Test
  void keepsNoListingWithAGap() throws IOException {
    mailbox.bend((command, uid, line) -> uid == 600 ? "" : line);
    try (ImapSource source = new ImapSource(server.location(), Fixtures.PASSWORD)) {
      source.read(Folder.TOP, new Lister(memory, new ArrayList<>()));
    }
    assertThat(memory.heading).isNull();
  }

  @Test
  void findsItsPlaceWhenMailVanishesBetweenTwoPages() throws IOException {
    server.answer(
        "FETCH 1000 ",
        command -> {
          mailbox.drop(5, 6, 1100);
          return List.of("* 1000 FETCH (UID 1000)", "* VANISHED 5:6,1100", "OK done");
        });
    assertThat(list(memory)).hasSize(1199).doesNotHaveDuplicates();
  }

  @Test
  void goesOnWhenTheLinkDropsBetweenPipelinedCommands() throws IOException {
    server.times(1, "EXAMINE", ScriptedServer.HANG_UP);
    assertThat(list(memory)).hasSize(1200);
    assertThat(server.commands("EXAMINE")).hasSize(2);
  }

  private void status(long modSeq, long bytes) {
    server.on("STATUS", "* STATUS x (HIGHESTMODSEQ " + modSeq + " SIZE " + bytes + ")", "OK done");
  }

  private void remove(String answer, long... uids) {
    mailbox.drop(uids);
    status(6, 100);
    server.on(
        CHANGES, answer.startsWith("*") ? new String[] {answer, "OK done"} : new String[] {answer});
  }

  private void bend(String regex, String replacement) {
    mailbox.bend((command, uid, line) -> line.replaceFirst(regex, replacement));
  }

  private List<Entry> list(Source.Memory kept) throws IOException {
    List<Entry> shown = new ArrayList<>();
    try (ImapSource source = new ImapSource(server.location(), Fixtures.PASSWORD)) {
      assertThat(source.read(Folder.TOP, new Lister(kept, shown))).isEqualTo(shown.size());
    }
    return shown;
  }

  private record Lister(Source.Memory memory, List<Entry> shown) implements Source.Visitor {
    @Override
    public boolean wants(Entry entry) {
      shown.add(entry);
      return false;
    }

    @Override
    public void accept(Mail mail) {}
  }

  private static final class Kept implements Source.Memory {
    private List<String> pages = List.of();
    private List<String> drafts = new ArrayList<>();
    private String heading;

    @Override
    public String heading() {
      return heading;
    }

    @Override
    public String page(int number) {
      return number < pages.size() ? pages.get(number) : null;
    }

    @Override
    public void draft(String page) {
      drafts.add(page);
    }

    @Override
    public void keep(String newHeading) {
      heading = newHeading;
      pages = drafts;
      drafts = new ArrayList<>();
    }
  }
}
