package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.FAULTY;
import static dev.mailmend.job.Samples.MENDED;
import static dev.mailmend.job.Samples.crlf;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.job.Samples.mended;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Format;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class VerifyCommandTest {
  private static final String SEPARATOR = "From a@example.org Tue Mar  3 10:15:00 2009\n";
  private static final String HEAD = "Message-ID: <1@example.org>\nDate: 3 Mar 2009 10:15 +0000\n";

  @TempDir Path dir;

  @ParameterizedTest
  @EnumSource
  void passesAfterARunBetweenAnyTwoKinds(Format first) throws IOException {
    write("in/cur/1:2,FS", crlf(faulty(1)));
    write("in/cur/2:2,", faulty(2) + "From here on\n>From there\nno last line end");
    write("in/cur/3:2,S", "Subject: no body");
    write(
        "in/cur/4:2,", "X-Long: " + "a".repeat(200_000) + "\n" + faulty(4) + "b\n".repeat(600_000));
    write("in/.Work/cur/5:2,", "Status: RO\n" + faulty(5));
    String middle = first.scheme() + ":" + dir.resolve("middle");
    runAndVerify(dir.resolve("in"), middle);
    for (Format second : Format.values()) {
      runAndVerify(middle, second.scheme() + ":" + dir.resolve(second.scheme()));
    }
  }

  @Test
  void passesOverWhatAnEmlFileMayHaveOnTop() throws IOException {
    write("in/cur/1:2,", SEPARATOR + faulty(1));
    write("in/cur/2:2,", "\n" + faulty(2));

    mailmend("run", dir.resolve("in"), "eml:" + dir.resolve("out")).expect(0);
    mailmend("verify", dir.resolve("in"), "eml:" + dir.resolve("out")).expect(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "body 1 | bodY 1 | body",
        "body 1 | 'body 1\r' | body",
        "b@example | c@example | field To",
        "To: | 'X-Spam: no\nTo:' | field X-Spam added",
        "'To: b@example.org\n' | '' | field To gone",
        "<1@ | <2@ | field Message-ID",
        MENDED + " | " + FAULTY + " | not mended"
      })
  void saysWhatDiffers(String from, String to, String difference) throws IOException {
    Path source = write("in.mbox", SEPARATOR + HEAD + faulty(1) + "\n");
    Path copy = write("out.mbox", SEPARATOR + (HEAD + mended(1)).replace(from, to) + "\n");

    assertThat(mailmend("verify", source, copy).expect(1).out())
        .startsWith("differs: INBOX 1 <1@example.org> \"Grüße\": " + difference + " (1 at DEST)\n");
  }

  @Test
  void wantsARightContentLengthAfterMendingInPlace() throws IOException {
    String body = "--b\nContent-Description: caf\u00e9 cr\u00e8me\n\nFrom here\n--b--\n";
    String length = "Content-Length: " + body.length();
    String text =
        SEPARATOR + "Content-Type: multipart/mixed; boundary=b\n" + length + "\n\n" + body + "\n";
    Path original = write("original.mbox", text);
    Path archive = write("archive.mbox", text);
    mailmend("run", "--in-place", archive).expect(0);
    String mended = Files.readString(archive, ISO_8859_1);
    assertThat(mended).doesNotContain(length);

    mailmend("verify", original, archive).expect(0);
    write("archive.mbox", mended.replace("here", "hera"));
    mailmend("verify", original, archive).expect(1);
    write("archive.mbox", mended.replaceFirst("Content-Length: \\d+", length));
    assertThat(mailmend("verify", original, archive).expect(1).out()).contains("Content-Length");
  }

  @Test
  void countsTwinsAndOnlyMentionsExtraMail() throws IOException {
    Path out = dir.resolve("out.mbox");
    mailmend("run", mbox(dir.resolve("in.mbox"), 1, 1, 2), out).expect(0);

    assertThat(mailmend("verify", mbox(dir.resolve("fewer.mbox"), 1, 1), out).expect(0).out())
        .contains("extra: INBOX 3");
    Path more = mbox(dir.resolve("more.mbox"), 1, 1, 2, 1);
    assertThat(mailmend("verify", more, out, "--json").expect(1).out())
        .contains("{\"kind\":\"missing\",\"folder\":\"INBOX\",\"message\":\"4\"")
        .contains("\"verified\":3,\"missing\":1,\"different\":0");
  }

  @Test
  void blamesTheTwinWhoseFileChanged() throws IOException {
    write("in/a.eml", faulty(1));
    write("in/b.eml", faulty(1));
    write("out/a.eml", mended(2));
    write("out/b.eml", mended(1));

    assertThat(mailmend("verify", dir.resolve("in"), dir.resolve("out")).expect(1).out())
        .contains("differs: INBOX a.eml \"Grüße\": body (a.eml at DEST)");
  }

  @Test
  void takesTheOptionsOfTheRun() throws IOException {
    mbox(dir.resolve("in/a.mbox"), 1);
    mbox(dir.resolve("in/b.mbox"), 1);
    mbox(dir.resolve("in/c.mbox"), 3);
    Path in = dir.resolve("in");
    String out = "maildir:" + dir.resolve("out");

    mailmend("run", in, out, "--map=a=x", "--map=b=x", "--exclude=c", "--profile=utf8").expect(0);

    mailmend("verify", in, out, "--map=a=x", "--map=b=x", "--exclude=c", "--profile=utf8")
        .expect(0);
    assertThat(mailmend("verify", in, out).expect(1).out()).containsPattern("missing +3\n");
  }

  @Test
  void noticesOtherFlagsAndArrivalTimes() throws IOException {
    Files.setLastModifiedTime(write("in/cur/1:2,S", faulty(1)), FileTime.fromMillis(0));
    Files.setLastModifiedTime(write("out/cur/9:2,F", mended(1)), FileTime.fromMillis(1000));

    assertThat(mailmend("verify", dir.resolve("in"), dir.resolve("out")).expect(0).out())
        .contains("flags (\\Flagged) instead of (\\Seen)", "arrival time 1970-01-01T00:00:01Z");
  }

  @Test
  void looselyComparesWhatARewritingServerKeeps() throws IOException {
    write("in/a.eml", HEAD + faulty(1));
    write("in/b.eml", faulty(2));
    String rewritten =
        """
        To: "Bea" <B@example.org>
        From: <a@example.org>
        Subject: =?utf-8?q?Gr=C3=BC=C3=9Fe?=
        Date: Tue, 3 Mar 2009 11:15:00 +0100
        Message-Id: <1@example.org>

        <p>body</p>
        """;
    write("out/x.eml", rewritten);
    write("out/y.eml", rewritten.replace("<1@", "<made-up@"));
    Object[] loose = {"verify", "--loose", dir.resolve("in"), dir.resolve("out")};

    mailmend("verify", dir.resolve("in"), dir.resolve("out")).expect(1);
    mailmend(loose).expect(0);
    write("out/x.eml", rewritten.replace("B@", "c@"));
    assertThat(mailmend(loose).expect(1).out())
        .contains("a.eml <1@example.org> \"Grüße\": field To");
    Files.delete(dir.resolve("out/x.eml"));
    assertThat(mailmend(loose).expect(1).out()).containsPattern("verified +1\n");
  }

  @Test
  void refusesADestinationThatItCannotRead() throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1);

    assertThat(mailmend("verify", source, dir.resolve("out")).expect(66).out()).isEmpty();
    assertThat(dir.toFile().list()).containsExactly("in.mbox");
  }

  private static void runAndVerify(Object source, Object destination) {
    mailmend("run", source, destination).expect(0);
    assertThat(mailmend("verify", source, destination).expect(0).out())
        .containsPattern("verified +5\n")
        .doesNotContain("extra", "arrival");
  }

  private Path write(String name, String text) throws IOException {
    Path file = dir.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text, ISO_8859_1);
  }
}
