package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.FAULTY;
import static dev.mailmend.job.Samples.MENDED;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.job.Samples.mended;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Which copies {@code verify} counts: live, whole, and explained by the change record. */
class SecondOpinionTest {
  private static final String SEPARATOR = "From a@example.org Tue Mar  3 10:15:00 2009\n";

  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({
    "S, ST, 1, false",
    "ST, ST, 0, false",
    "ST, S, 0, false",
    "S, ST S, 0, true",
    "S ST, ST S, 0, false",
    "ST S, F FT, 0, false",
    "S S, ST S, 1, false",
    "ST S, ST ST, 1, false"
  })
  void aLiveMessageNeedsALiveCopy(String sourceFlags, String copyFlags, int status, boolean extra)
      throws IOException {
    int number = 0;
    for (String letters : sourceFlags.split(" ", -1)) {
      write("in/cur/" + ++number + ".x:2," + letters, faulty(1));
    }
    number = 0;
    for (String letters : copyFlags.split(" ", -1)) {
      write("out/cur/" + ++number + ".x:2," + letters, mended(1));
    }
    String said = mailmend("verify", dir.resolve("in"), dir.resolve("out")).expect(status).out();
    assertThat(said.lines().filter(line -> line.contains(": marked deleted")))
        .hasSize(status == 1 || extra ? 1 : 0)
        .allMatch(line -> line.startsWith("extra") == extra);
  }

  @ParameterizedTest
  @EnumSource
  void fieldsThatAReaderAddsDoNotCount(Format format) throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1);
    String copy = format.scheme() + ":" + dir.resolve("out");
    mailmend("run", source, copy).expect(0);
    edit(
        "out",
        "To:",
        "Status: RO\nContent-Length: 7\nLines: 1\nX-UID: 4\nX-Mozilla-Keys: a\n b\nTo:");
    mailmend("verify", source, copy).expect(0);
  }

  @Test
  void aSkippedMessageNeedsNoCopy() throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1, 2);
    Path copy = dir.resolve("out.mbox");
    mailmend("run", source, copy, "--skip=INBOX:2").expect(0);
    mailmend("verify", source, copy).expect(1);
    assertThat(mailmend("verify", source, copy, "--skip=INBOX:2").expect(0).out())
        .containsPattern("left out +1\n");
  }

  @Test
  void anMboxMayAddTheLastLineEndButNotLoseIt() throws IOException {
    Path whole = write("whole.mbox", SEPARATOR + mended(1));
    Path cut = write("cut.mbox", SEPARATOR + mended(1).stripTrailing());
    mailmend("verify", cut, whole).expect(0);
    assertThat(mailmend("verify", whole, cut).expect(1).out()).contains("last line end gone");
  }

  @ParameterizedTest
  @EnumSource
  void theRecordExplainsOtherOptionsAndNothingElse(Format format) throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1, 1, 2);
    String copy = format.scheme() + ":" + dir.resolve("out");
    mailmend("run", source, copy, "--profile=utf8").expect(0);
    Map<String, String> before = Stores.tree(dir);
    assertThat(mailmend("verify", source, copy).expect(0).out()).containsPattern("verified +3\n");
    assertThat(Stores.tree(dir)).isEqualTo(before);
    edit("out", "body 2", "body 3");
    assertThat(mailmend("verify", source, copy).expect(1).out()).containsPattern("verified +2\n");
    edit("out", "Subject: Gr", "Subject: Fr");
    assertThat(mailmend("verify", source, copy).expect(1).out()).containsPattern("verified +0\n");
  }

  @Test
  void followsRunsInPlaceThroughSeveralRecords() throws IOException {
    Path source = write("in.mbox", SEPARATOR + "Date: 3 Mar 09 10:15 GMT\n" + faulty(1) + "\n");
    Path copy = dir.resolve("out.mbox");
    Path moved = dir.resolve("moved.jsonl");
    mailmend("run", source, copy, "--profile=utf8", "--state", dir.resolve("state")).expect(0);
    mailmend("verify", source, copy).expect(1);
    mailmend("run", "--in-place", copy, "--fix=dates", "--changes", moved).expect(0);
    mailmend("run", "--in-place", copy, "--profile=utf8").expect(0);
    mailmend("verify", source, copy, "--state", dir.resolve("state")).expect(1);
    mailmend("verify", source, copy, "--state", dir.resolve("state"), "--changes", moved).expect(0);
    mailmend("verify", source, copy, "--changes", dir.resolve("none")).expect(66);
  }

  @Test
  void tellsApartOriginalsThatMendAlikeAlsoWhenTheyHaveMoved() throws IOException {
    String other = faulty(1).replace(FAULTY, "=?iso-8859-15?Q?Gr=FC=DFe?=");
    Path source = write("in.mbox", SEPARATOR + faulty(1) + "\n" + SEPARATOR + other + "\n");
    Path copy = dir.resolve("out.mbox");
    mailmend("run", source, copy, "--profile=utf8").expect(0);
    String both = Files.readString(copy, ISO_8859_1);
    write("out.mbox", (SEPARATOR + mended(7) + "\n").repeat(2) + both);
    mailmend("verify", source, copy).expect(0);
    write("out.mbox", both.substring(both.lastIndexOf(SEPARATOR)));
    assertThat(mailmend("verify", source, copy).expect(1).out()).containsPattern("missing +1\n");
  }

  @Test
  void anUnmendedCopyCountsOnlyIfTheRecordHasNoChangeForIt() throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1);
    Path left = dir.resolve("left.mbox");
    mailmend("run", source, left, "--profile=minimal").expect(0);
    assertThat(mailmend("verify", source, left).expect(0).out()).contains("unmended: INBOX 1");
    Files.delete(dir.resolve("left.mbox.mailmend/changes.jsonl"));
    assertThat(mailmend("verify", source, left).expect(1).out()).contains("not mended");

    mailmend("run", source, dir.resolve("undone.mbox")).expect(0);
    edit("undone.mbox", MENDED, FAULTY);
    assertThat(mailmend("verify", source, dir.resolve("undone.mbox")).expect(1).out())
        .contains("not mended");
  }

  @Test
  void goesOnWithoutAStandardRecordThatIsDamaged() throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1);
    mailmend("run", source, dir.resolve("out.mbox")).expect(0);
    write("out.mbox.mailmend/changes.jsonl", "{\"version\":1,\"fol");
    assertThat(mailmend("verify", source, dir.resolve("out.mbox")).expect(0).err())
        .contains("going on without it");
  }

  private void edit(String top, String from, String to) throws IOException {
    try (var files = Files.walk(dir.resolve(top))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Files.writeString(file, Files.readString(file, ISO_8859_1).replace(from, to), ISO_8859_1);
      }
    }
  }

  private Path write(String name, String text) throws IOException {
    Path file = dir.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text, ISO_8859_1);
  }
}
