package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.FAULTY;
import static dev.mailmend.job.Samples.MENDED;
import static dev.mailmend.job.Samples.mbox;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckCommandTest {
  private static final String EXAMPLE =
      "  before  Subject: " + FAULTY + "\n  after   Subject: " + MENDED + "\n  reads   Grüße\n";

  @TempDir Path dir;

  @Test
  void countsByCodeAndFolderWithOneExampleAndWritesNothing() throws IOException {
    Path a = mbox(dir.resolve("in/a.mbox"), 1, 2);
    Path b = mbox(dir.resolve("in/b.mbox"), 3);

    assertThat(mailmend("check", dir.resolve("in")).expect(1).out())
        .containsOnlyOnce(EXAMPLE)
        .contains("a, message 1: legacy-charset")
        .containsPattern("would change +3\n")
        .containsPattern("legacy-charset +3 +0\n")
        .containsPattern("  a +2 +0\n  b +1 +0\n");
    try (var files = Files.walk(dir)) {
      assertThat(files.filter(Files::isRegularFile)).containsExactlyInAnyOrder(a, b);
    }
  }

  @Test
  void passesOnMendedMailAndStillShowsWhatStays() throws IOException {
    Path source = eml("Subject: " + FAULTY + "\nTo: a@example.org\nTo: b@example.org");
    mailmend("run", "--in-place", source).expect(0);

    assertThat(mailmend("check", source).expect(0).out())
        .contains("repeated-field", "  stays   To: b@example.org");
  }

  @Test
  void keepsStandardOutputForJson() throws IOException {
    var result = mailmend("check", mbox(dir.resolve("in.mbox"), 1), "--json", "--show").expect(1);

    assertThat(result.out())
        .startsWith("{\"version\":1,\"status\":1,\"examples\":[{")
        .contains("\"reads\":\"Gr\\u00FC\\u00DFe\"")
        .hasLineCount(1);
    assertThat(result.err()).contains(EXAMPLE);
  }

  @Test
  void showsEachChangeOfARun() throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1, 2);

    assertThat(mailmend("run", source, dir.resolve("out.mbox"), "--show").expect(0).out())
        .containsSubsequence("INBOX, message 1", EXAMPLE, "INBOX, message 2", EXAMPLE, "read");
  }

  @Test
  void showsNothingThatATerminalWouldObey() throws IOException {
    Path source = eml("Subject: =?iso-8859-1?Q?=FC=1B[2J?= =?UTF-8?Q?=E2=80=AE?= \u00c2\u009b");

    assertThat(mailmend("check", source, "--show").expect(1).out())
        .contains("\\x1b[2J", "\\u202e", "\\xc2\\x9b")
        .doesNotContain("\u001b", "\u202e", "\u009b");
  }

  @ParameterizedTest
  @CsvSource({
    "'Subject: Grüße||plain|', 0",
    "'Subject: a||Grüße|', 1",
    "'Subject: a\r\rGrüße\r', 1",
    "'Content-Type: text/plain|Schöne Grüße|', 1",
    "'Subject: a||\u001b$B$3$s$K$A$O\u001b(B|', 1",
    "'Subject: a|Content-Transfer-Encoding: 7bit||Gr=C3=BC=C3=9Fe|', 0",
    "'Subject: a|content-transfer-ENCODING :| quoted-printable||Gr=C3=BC=C3=9Fe|', 1",
    "'Content-Type: multipart/mixed; boundary=b||--b|Content-Transfer-Encoding:base64||R3LDvMOfZQo=|--b--|', 1"
  })
  void countsBodiesThatNeedACharsetHoweverTheyAreWritten(String lines, int count)
      throws IOException {
    Path source = Files.writeString(dir.resolve("a.eml"), lines.replace('|', '\n'));

    assertThat(mailmend("check", "eml:" + source.getParent(), "--json").out())
        .contains("\"body_charset_would_help\":" + count);
  }

  @Test
  void saysHowManyMessagesABodyCharsetWouldHelp() throws IOException {
    Path source = Files.writeString(dir.resolve("a.eml"), "Subject: a\n\nGrüße\n");

    assertThat(mailmend("check", source).expect(0).out())
        .contains("--fix body-charset would help 1 message ");
    mailmend("run", source, dir.resolve("out.mbox"), "--fix", "body-charset").expect(0);
    assertThat(mailmend("check", dir.resolve("out.mbox")).expect(0).out()).doesNotContain("help");
    mailmend("verify", source, dir.resolve("out.mbox")).expect(0);
  }

  @Test
  void warnsOfGuessesAndSignatures() throws IOException {
    Path source = eml("DKIM-Signature: d=example.org; h=subject\nSubject: Grüße aus Köln");

    assertThat(mailmend("check", source).expect(1).out())
        .contains("The charset of 1 field is a guess", "1 DKIM or ARC signature would no longer");
    assertThat(mailmend("check", source, "--signed", "keep").expect(0).out())
        .contains("Signatures keep 1 field from changing");
  }

  @Test
  void writesAPrivateReportInWhichMailIsNoMarkup() throws IOException {
    Path report = Files.writeString(dir.resolve("r.html"), "an older one");

    mailmend("check", eml("Subject: " + FAULTY + " </script><!--<img>"), "--report", report)
        .expect(1);

    assertThat(report).content().contains("Content-Security-Policy").doesNotContain("<img", "<!--");
    assertThat(Files.getPosixFilePermissions(report))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void writesTheReportOfAJobThatEndsEarly() throws IOException {
    Path report = dir.resolve("r.html");

    mailmend("check", mbox(dir.resolve("in.mbox"), 1), "--include", "x", "--report", report)
        .expect(64);

    assertThat(report).content().contains("\"error\":\"--include and --exclude leave no folder");
  }

  @Test
  void refusesAnUnwritableReportBeforeTheJob() throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1);
    Path out = dir.resolve("out.mbox");

    var result = mailmend("run", source, out, "--report", dir.resolve("no/r.html")).expect(74);

    assertThat(result.err()).contains("cannot write the report");
    assertThat(out).doesNotExist();
  }

  @Test
  void neverPutsTheReportInThePlaceOfMail() throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1);
    Path out = dir.resolve("out.mbox");

    mailmend("check", source, "--report", source).expect(64);
    mailmend("run", source, out, "--report", out).expect(64);

    assertThat(source).content().startsWith("From ");
    assertThat(out).content().startsWith("From ");
  }

  private Path eml(String fields) throws IOException {
    String text = "From: a@example.org\n" + fields + "\n\nbody\n";
    return Files.writeString(dir.resolve("a.eml"), text, ISO_8859_1);
  }
}
