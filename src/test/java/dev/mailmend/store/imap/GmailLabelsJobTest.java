package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.ImitatedGmail.ALL;
import static dev.mailmend.store.imap.ImitatedGmail.IMPORTANT;
import static dev.mailmend.store.imap.ImitatedGmail.SENT;
import static dev.mailmend.store.imap.ImitatedGmail.SPAM;
import static dev.mailmend.store.imap.ImitatedGmail.STARRED;
import static dev.mailmend.store.imap.ImitatedGmail.TRASH;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.cli.Cli;
import dev.mailmend.job.Samples;
import dev.mailmend.store.Mail;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code --gmail-labels}, against an imitation. */
class GmailLabelsJobTest {
  private static final String ODD = "A \"b\"/B&APw-ro";
  private static final String SPECIAL =
      "[Gmail]/Gesendet=[4], [Gmail]/Papierkorb=[7], [Gmail]/Spam=[8]";

  @TempDir Path dir;
  private ScriptedServer server;
  private ImitatedGmail gmail;

  /** Message 5 has no label, nor has its twin; 6 is only starred and important. */
  @BeforeEach
  void fillAccount() throws IOException {
    server = new ScriptedServer();
    gmail = new ImitatedGmail(server);
    gmail.show("INBOX", 1, 2).show("Work", 2, 3, 4).show(ODD, 2, 3).show(SENT, 4);
    gmail.show(IMPORTANT, 1, 6).show(STARRED, 3, 6).show(TRASH, 7).show(SPAM, 8);
    gmail.show(ALL, 1, 2, 3, 4, 5, 105, 6);
  }

  @AfterEach
  void stop() throws Exception {
    server.close();
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      value = {
        "once | 9 | A \"b\"/Büro=[3], Archive=[5, 5, 6], INBOX=[1, 2]",
        "folders | 13 | A \"b\"/Büro=[2, 3], Archive=[5, 5, 6], INBOX=[1, 2], Work=[2, 3, 4]",
        "once --exclude=A?\"* | 9 | Archive=[5, 5, 6], INBOX=[1, 2], Work=[3]",
        "once --exclude=A?\"* --exclude=Work --exclude=INBOX | 6 | Archive=[5, 5, 6]"
      })
  void sortsByLabelAndTheBooksBalance(String options, int count, String tree) throws IOException {
    assertThat(job("run", options + " --json"))
        .contains("\"source_count\":%d,\"read\":%1$d,\"delivered\":%1$d,".formatted(count));
    assertThat(tree()).isEqualTo("{" + tree + ", " + SPECIAL + "}");
    assertThat(server.commands("UID FETCH .*BODY")).isNotEmpty();
    int fetches = server.commands("UID FETCH .*BODY").size();

    assertThat(job("run", options)).containsPattern("already there +" + count + "\n");
    assertThat(server.commands("UID FETCH .*BODY")).hasSize(fetches);
    assertThat(job("verify", options)).containsPattern("verified +" + count + "\n");
  }

  /** Message 1 is archived, 5 gets a label, and 3 loses its first one. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      value = {
        "once | | A \"b\"/Büro=[3], Archive=[5, 5, 6], INBOX=[1, 2]",
        "once | --mirror | Archive=[1, 5, 6], INBOX=[2], Work=[3, 5]",
        "folders | --mirror | A \"b\"/Büro=[2], Archive=[1, 5, 6], INBOX=[2], Work=[2, 3, 4, 5]"
      })
  void aLabelThatChangesBringsNoSecondCopy(String mode, String mirror, String tree)
      throws IOException {
    job("run", mode);
    gmail.show("INBOX", 2).show("Work", 2, 3, 4, 5).show(ODD, 2);

    job("run", mirror == null ? mode : mode + " " + mirror);
    assertThat(tree()).isEqualTo("{" + tree + ", " + SPECIAL + "}");
    job("verify", mode);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"once | Archive=[5, 5, 6], INBOX", "folders | Archive=[1, 5, 5, 6], INBOX"})
  void aLabelCalledArchiveIsPartOfTheArchive(String mode, String archive) throws IOException {
    gmail.show("Archive", 1, 6);

    job("run", mode);
    assertThat(tree()).contains(archive);
  }

  @Test
  void aMirrorClearsTheRepeatsOfAJobThatBeganWithoutTheOption() throws IOException {
    mailmend("run", url()).expect(0);

    job("run", "once --mirror");
    assertThat(tree())
        .isEqualTo("{A \"b\"/Büro=[3], Archive=[5, 5, 6], INBOX=[1, 2], " + SPECIAL + "}");
  }

  @Test
  void mailThatIsRescuedFromTheTrashArrivesThoughItsCopyHasExpired() throws IOException {
    job("run", "once");
    try (var files = Files.list(dir.resolve("out/.[Gmail].Papierkorb/cur"))) {
      Files.delete(files.findAny().orElseThrow());
    }
    gmail.show(TRASH).show("INBOX", 1, 2, 7).show(ALL, 1, 2, 3, 4, 5, 105, 6, 7);

    job("run", "once --mirror");
    assertThat(tree()).contains("INBOX=[1, 2, 7]");
  }

  @Test
  void mailOfALabelThatImapHidesGoesToTheArchive() throws IOException {
    gmail.hide("Work");
    gmail.show(ODD, 2);

    job("run", "folders");
    assertThat(tree()).contains("Archive=[3, 5, 5, 6]");
  }

  @Test
  void mailThatIsArchivedDuringTheRunIsNotMissed() throws IOException {
    gmail.onOpen(
        name -> {
          if (name.equals("Work")) {
            gmail.show("INBOX", 2);
          }
        });

    job("run", "once --connections=1");
    assertThat(tree()).contains("Archive=[1, 5, 5, 6], INBOX=[2]");
  }

  @ParameterizedTest
  @CsvSource({"OK done, 1", "NO [NOPERM] not yours, 1", "NO [NONEXISTENT] gone, 0"})
  void aMirrorAsksForAFolderThatTheListLeavesOut(String answer, int status) throws IOException {
    job("run", "folders");
    gmail.hide("Work");
    server.on("EXAMINE \"Work", answer);

    mailmend("run", url(), "--gmail-labels=folders", "--mirror").expect(status);
    assertThat(tree().contains("Work=[2, 3, 4]")).isEqualTo(status == 1);
  }

  @Test
  void verifyMissesAMessageThatIsInNoFolder() throws IOException {
    job("run", "once");
    try (var files = Files.list(dir.resolve("out/.Archive/cur"))) {
      Files.delete(files.findAny().orElseThrow());
    }

    assertThat(mailmend("verify", url(), "--gmail-labels=once").expect(1).out())
        .containsPattern("missing +1\n");
  }

  @Test
  void withoutTheOptionANoteSuggestsIt() {
    assertThat(mailmend("run", url(), "--dry-run").expect(0).out()).contains("--gmail-labels once");
    assertThat(server.commands("FETCH .*X-GM")).isEmpty();
    assertThat(job("run", "once --dry-run")).doesNotContain("--gmail-labels");
  }

  @Test
  void refusesASourceThatItCannotSort() throws IOException {
    assertThat(refusal(url() + "/Work")).contains("needs the whole account");
    assertThat(refusal(Samples.mbox(dir.resolve("takeout.mbox"), 1))).contains("on a server");
    gmail.hide(ALL);
    assertThat(refusal(url())).contains("hides All Mail");
    server.offer("");
    assertThat(refusal(url())).contains("does not offer X-GM-EXT-1");
  }

  private String refusal(Object source) {
    return mailmend("run", source, "--gmail-labels=once").expect(64).err();
  }

  private String job(String command, String options) {
    return mailmend(command, url(), ("--gmail-labels=" + options).split(" ")).expect(0).out();
  }

  private Cli.Result mailmend(String command, Object source, String... options) {
    List<Object> all = new ArrayList<>(List.of(command, source, "maildir:" + dir.resolve("out")));
    all.addAll(List.of(options));
    return new Cli().env("MAILMEND_SOURCE_PASSWORD", "secret").run(all.toArray());
  }

  private String url() {
    return server.location().toString();
  }

  private String tree() throws IOException {
    Map<String, List<Integer>> tree = new TreeMap<>();
    for (Mail mail : Stores.read(Format.MAILDIR, dir.resolve("out")).mail) {
      tree.computeIfAbsent(mail.folder().name(), name -> new ArrayList<>())
          .add(Integer.valueOf(Stores.text(mail).replaceAll("\\D", "")));
    }
    tree.values().forEach(numbers -> numbers.sort(null));
    return tree.toString();
  }
}
