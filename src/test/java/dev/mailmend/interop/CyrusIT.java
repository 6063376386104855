package dev.mailmend.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Migration to and from a real Cyrus, which is stricter than Dovecot and alters some mail. */
class CyrusIT extends Migration {
  @AutoClose private static Cyrus cyrus;

  @BeforeAll
  static void startCyrus() throws IOException, InterruptedException {
    cyrus = new Cyrus();
  }

  @Test
  void mailGoesThereAndBackWithItsFlagsAndDates() throws Exception {
    start();
    sample.add(1, 3 << 20);
    String there = cyrus.url("round");

    mailmend("run", dovecot.url("old"), there).expect(0);
    mailmend("verify", dovecot.url("old"), there).expect(0);
    assertSame(Owner.letters(cyrus.port(), "round"), sample.mended());

    mailmend("run", there, dovecot.url("new")).expect(0);
    assertSame(Owner.letters(dovecot, "new"), sample.mended());
  }

  @Test
  void refusedAndAlteredMailIsNamedInEveryRunAndArrivesOnce() throws Exception {
    Path source = brokenHeaders();
    for (String ledger : List.of("new", "kept", "lost")) {
      if (ledger.equals("lost")) {
        deleteLedger();
      }
      assertThat(mailmend("run", source, cyrus.url("strict")).expect(1).out())
          .contains("altered: INBOX raw.eml", "set aside: INBOX unfolded.eml", "invalid header")
          .doesNotContain("sound.eml", "surplus");
      assertThat(Owner.letters(cyrus.port(), "strict")).hasSize(2);
    }
    assertThat(mailmend("verify", source, cyrus.url("strict")).expect(1).out()).contains("raw.eml");
  }

  @Test
  void fixStructureGetsThatMailInWhole() throws Exception {
    Path source = brokenHeaders();
    mailmend("run", source, cyrus.url("fixed"), "--fix=structure").expect(0);
    mailmend("verify", source, cyrus.url("fixed"), "--fix=structure").expect(0);
  }

  @Test
  void binaryDataArrivesOnce() throws Exception {
    Stores.file(scratch, "in/nul.eml", "From: a@example.org\r\nSubject: a\r\n\r\na\0b\r\n");
    Stores.file(
        scratch,
        "in/part.eml",
        "From: a@example.org\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n"
            + "Content-Transfer-Encoding: Binary\r\n\r\n"
            + "a\0\n\377".repeat(100)
            + "\r\n--b--\r\n");

    mailmend("run", scratch.resolve("in"), cyrus.url("binary")).expect(0);
    deleteLedger();
    mailmend("run", scratch.resolve("in"), cyrus.url("binary")).expect(0);

    mailmend("verify", scratch.resolve("in"), cyrus.url("binary")).expect(0);
    mailmend("run", cyrus.url("binary"), "eml:" + scratch.resolve("back")).expect(0);

    try (Stream<Path> files = Files.walk(scratch.resolve("back"))) {
      assertThat(files.filter(Files::isRegularFile))
          .hasSize(2)
          .anySatisfy(file -> assertThat(file).content().endsWith("a\0b\r\n"));
    }
  }

  @Test
  void refusedNamesGetCloseOnesThatStayApart() throws Exception {
    for (String name : List.of("Tax; old", "Tax| old", "100%", "Ann <home>/2020")) {
      Stores.file(scratch, "in/" + name + "/1.eml", "From: a@example.org\nSubject: a\n\ntext\n");
    }
    String source = "eml:" + scratch.resolve("in");

    assertThat(mailmend("run", source, cyrus.url("names")).expect(0).out())
        .contains("Tax; old: goes to Tax_ old,");
    deleteLedger();
    mailmend("run", source, cyrus.url("names")).expect(0);
    mailmend("verify", source, cyrus.url("names")).expect(0);

    assertThat(Owner.letters(cyrus.port(), "names"))
        .map(Letter::folder)
        .containsExactlyInAnyOrder("Tax_ old", "Tax_ old-45af", "100_", "Ann _home_/2020");
  }

  private Path brokenHeaders() throws IOException {
    String rest = "From: a@example.org\nSubject: a\n\ntext\n";
    Stores.file(scratch, "in/sound.eml", rest);
    Stores.file(scratch, "in/raw.eml", "Received: from k\366ln.example.org\n" + rest);
    Stores.file(
        scratch, "in/unfolded.eml", "To: b@example.org\nX-Note: it begins\nand goes on\n" + rest);
    return scratch.resolve("in");
  }
}
