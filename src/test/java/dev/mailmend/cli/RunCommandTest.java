package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.job.Samples.mended;
import static dev.mailmend.store.local.Stores.file;
import static dev.mailmend.store.local.Stores.read;
import static dev.mailmend.store.local.Stores.tree;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.job.Samples;
import dev.mailmend.store.local.Format;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RunCommandTest {
  @TempDir Path dir;

  @ParameterizedTest
  @EnumSource
  void mendsIntoEveryKindOfStoreAndLeavesTheSource(Format format) throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1, 2);
    byte[] before = Files.readAllBytes(source);

    var result = mailmend("run", source, format.scheme() + ":" + dir.resolve("out")).expect(0);

    assertThat(read(format, dir.resolve("out")).texts())
        .containsExactlyInAnyOrder(mended(1), mended(2));
    assertThat(source).hasBinaryContent(before);
    assertThat(result.out())
        .containsPattern("read +2\n")
        .containsPattern("changed +2\n")
        .containsPattern("set aside +0\n");
    assertThat(result.err()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "damaged start, its first 100 bytes are damaged",
    "cut gzip, in was read as far as message 2",
    "Outlook file, convert it with readpst"
  })
  void doesNotSayThatWhatItCannotReadIsSetAside(String damage, String cause) throws IOException {
    byte[] whole = Files.readAllBytes(mbox(dir.resolve("whole.mbox"), 1, 2));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    switch (damage) {
      case "damaged start" -> {
        bytes.write(("\0".repeat(98) + "\n\n").getBytes(US_ASCII));
        bytes.write(whole);
      }
      case "cut gzip" -> {
        GZIPOutputStream unfinished = new GZIPOutputStream(bytes, true);
        unfinished.write(whole);
        unfinished.flush();
      }
      default -> bytes.write(("!BDN" + "\0".repeat(600)).getBytes(US_ASCII));
    }
    Path source = Files.write(dir.resolve("in"), bytes.toByteArray());

    assertThat(mailmend("run", source, dir.resolve("out")).expect(1).out())
        .containsPattern("set aside +0\nunreadable +1\n")
        .contains(cause);
    assertThat(mailmend("run", source, dir.resolve("out"), "--json").expect(1).out())
        .contains("\"set_aside\":1,\"unreadable\":1");
  }

  @Test
  void keepsItsStatePrivateBesideTheDestination() throws IOException {
    mailmend("run", mbox(dir.resolve("in.mbox"), 1), dir.resolve("out.mbox")).expect(0);

    Path state = dir.resolve("out.mbox.mailmend");
    assertThat(mode(state)).isEqualTo("rwx------");
    assertThat(mode(state.resolve("ledger.db"))).isEqualTo("rw-------");
    assertThat(mode(state.resolve("changes.jsonl"))).isEqualTo("rw-------");
    assertThat(Files.readAllLines(state.resolve("changes.jsonl")))
        .singleElement()
        .asString()
        .contains(
            "\"field\":\"Subject\"",
            "\"before\":\"Subject: " + Samples.FAULTY + "\\n\"",
            "\"after\":\"Subject: " + Samples.MENDED + "\\n\"");
  }

  @Test
  void printsTheSummaryAsJson() throws IOException {
    Path changes = dir.resolve("elsewhere.jsonl");
    var result =
        mailmend(
                "run",
                mbox(dir.resolve("in.mbox"), 1, 2),
                dir.resolve("out.mbox"),
                "--json",
                "--changes",
                changes)
            .expect(0);

    assertThat(result.out())
        .hasLineCount(1)
        .contains("\"read\":2,\"delivered\":2,\"changed\":2", "{\"mended\":2,\"left\":0}");
    assertThat(Files.readAllLines(changes)).hasSize(2);
  }

  @Test
  void neverAppendsTheChangeRecordToAnotherKindOfFile() throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1);
    byte[] before = Files.readAllBytes(source);

    assertThat(mailmend("run", source, dir.resolve("out"), "--changes", source).expect(64).err())
        .contains("holds something else");
    assertThat(source).hasBinaryContent(before);
  }

  @Test
  void copiesFilesThatAreNoMailOnlyFromEmlToEml() throws IOException {
    file(dir, "in/a/one.eml", faulty(1));
    file(dir, "in/a/photo.png", "\u0089PNG\r\n\u001a\n\0\0\0");

    var copied = mailmend("run", dir.resolve("in"), dir.resolve("out")).expect(0);
    var named = mailmend("run", dir.resolve("in"), dir.resolve("Maildir")).expect(0);

    assertThat(tree(dir.resolve("out")))
        .isEqualTo(Map.of("a/one.eml", mended(1), "a/photo.png", "\u0089PNG\r\n\u001a\n\0\0\0"));
    assertThat(copied.out()).containsPattern("not mail: a photo.png: .*copied unchanged");
    assertThat(dir.resolve("out.mailmend/changes.jsonl")).content().contains("not-mail");
    assertThat(named.out()).contains("photo.png").doesNotContain("copied");
  }

  @Test
  void streamsAMessageThatIsTooLargeForMemory() throws IOException {
    String part = "--b\nContent-Description: " + Samples.FAULTY + "\n\n" + "x".repeat(70) + "\n";
    String large =
        "Subject: parts\nContent-Type: multipart/mixed; boundary=b\n\n"
            + part.repeat(12_000)
            + "--b--\n";
    file(dir, "in/large.eml", large);

    mailmend("run", dir.resolve("in"), dir.resolve("out")).expect(0);

    assertThat(
            tree(dir.resolve("out"))
                .get("large.eml")
                .equals(large.replace(Samples.FAULTY, Samples.MENDED)))
        .isTrue();
    assertThat(Files.readAllLines(dir.resolve("out.mailmend/changes.jsonl")).size())
        .isEqualTo(12_000);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --include=work                     | Work Work/Old
          --exclude=Work/*                   | INBOX Work
          --include=W?rk --exclude=work/old  | Work
          --map=Work=Jobs/2009               | INBOX Jobs/2009 Jobs/2009/Old
          --map==All                         | All/INBOX All/Work All/Work/Old
          --map=Work/Old=INBOX               | INBOX INBOX Work
          --since=2009-01-01                 | INBOX Work
          --before=2009-01-01                | Work/Old
          --skip-deleted                     | INBOX Work/Old
          --max-size=1K                      | Work Work/Old
          """)
  void choosesAndRenames(String options, String folders) throws IOException {
    file(dir, "in/cur/1.a:2,S", faulty(1) + "x".repeat(1024));
    file(dir, "in/.Work/cur/2.a:2,T", faulty(2));
    Path old = file(dir, "in/.Work.Old/cur/3.a:2,", faulty(3));
    Files.setLastModifiedTime(old, FileTime.from(Instant.parse("2001-01-01T00:00:00Z")));

    mailmend(
            (Object[])
                ("run " + dir.resolve("in") + " " + dir.resolve("out") + " " + options).split(" "))
        .expect(0);

    assertThat(read(Format.MAILDIR, dir.resolve("out")).folders())
        .containsExactlyInAnyOrder(folders.split(" "));
  }

  @Test
  void quietPrintsOnlyWhatNeedsAttention() throws IOException {
    Path in = mbox(dir.resolve("in"), 1);
    Path out = dir.resolve("out");

    assertThat(mailmend("run", "-n", in, out).expect(0).out()).contains("would deliver");
    assertThat(out).doesNotExist();
    assertThat(mailmend("run", "--quiet", in, out).expect(0).out()).isEmpty();
    assertThat(mailmend("verify", "-q", in, out).expect(0).out()).isEmpty();
    assertThat(mailmend("check", "-q", out, "--json").expect(0).out()).contains("\"read\":1");
    assertThat(mailmend("check", "-q", in).expect(1).out()).contains("would change");
    assertThat(mailmend("run", "-q", in, dir.resolve("small"), "--max-size=1").expect(0).out())
        .contains("left out");
  }

  @Test
  void helpIsACommandToo() {
    assertThat(mailmend("help", "run").expect(0).out()).startsWith("Usage: mailmend run");
    assertThat(mailmend("help").expect(0).out()).contains("COMMAND");
  }

  @Test
  void aFileThatIsNoMboxBelongsToNoFolder() throws IOException {
    file(dir, "in/notes.txt", "some text\n");
    mbox(dir.resolve("in/Work"), 1);

    assertThat(mailmend("run", "mbox:" + dir.resolve("in"), dir.resolve("out")).expect(0).out())
        .contains("not mail: notes.txt: ");
  }

  @Test
  void showsOfALongFieldTheLinesWhereItChanges() throws IOException {
    String many = " a@example.org,\n".repeat(50);
    file(
        dir,
        "in/one.eml",
        "To:" + many + " =?latin1?Q?Zo=EB?= <z@example.org>,\n" + many + " b@c\n\n");

    assertThat(mailmend("run", dir.resolve("in"), dir.resolve("out"), "--show").expect(0).out())
        .contains("=?latin1?Q?Zo=EB?=", "=?UTF-8?Q?Zo=C3=AB?=", "[49 lines]", "[47 lines]")
        .satisfies(out -> assertThat(out.lines()).hasSizeLessThan(40));
  }

  @Test
  void aDryRunCountsWhatIsNewAndWritesNothing() throws IOException {
    Path out = dir.resolve("out.mbox");
    assertThat(mailmend("run", "--dry-run", mbox(dir.resolve("in.mbox"), 1), out).expect(0).out())
        .containsPattern("would deliver +1\n");
    assertThat(tree(dir)).containsOnlyKeys("in.mbox");

    mailmend("run", dir.resolve("in.mbox"), out).expect(0);
    var result = mailmend("run", "--dry-run", mbox(dir.resolve("in.mbox"), 1, 2, 3), out).expect(0);
    assertThat(result.out())
        .containsPattern("would deliver +2\n")
        .containsPattern("already there +1\n");

    mailmend("run", dir.resolve("in.mbox"), out).expect(0);
    assertThat(read(Format.MBOX, out).texts()).containsExactly(mended(1), mended(2), mended(3));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          run @/nothing @/out                     | 66 | no such file
          run mbox:@/nothing @/out                | 66 | no such file
          run @/in @/in/sub                       | 64 | inside the source
          run @/in @/link/sub                     | 64 | inside the source
          run @/in @/in                           | 64 | --in-place
          run @/in mdir:out                       | 64 | unknown kind of location
          run @/in 127.0.0.1:1                    | 64 | looks like a server
          run @/in a@localhost/Sent               | 64 | looks like a server
          run @/in smtp://127.0.0.1:1 --ca-file @/x | 64 | cannot read --ca-file
          run @/in @/out --dry-run --recopy       | 64 | verify can
          run @/in @/o --since 2020-01-01 --before 2019-01-01 | 64 | earlier than
          run @/in -                              | 64 | mailmend filter
          run @/in.mbox @/out/                    | 64 | no such directory
          run @/in.mbox eml:@/in/one.eml          | 64 | it is a file, not a directory
          run @/in                                | 64 | needs a DEST
          run @/in smtp://127.0.0.1:1             | 64 | needs --rcpt
          run @/in @/out --rcpt a@example.org     | 64 | only for an SMTP
          run smtp://127.0.0.1:1 @/out            | 64 | destination only
          run pop3://a@localhost @/out            | 64 | unknown kind of location
          run imap://localhost @/out              | 64 | user@host
          run imap://a:hunter2@localhost @/out    | 64 | must not stand in a location
          run imap://a@127.0.0.1:1 @/out          | 64 | MAILMEND_SOURCE_PASSWORD
          run @/in @/out --password=hunter2       | 64 | unknown option --password
          run @/in mbox:@/o --changes @/o         | 64 | names the destination
          run @/in @/out --since 1/2/2009         | 64 | 2019-12-31
          run @/in @/out --connections 0          | 64 | from 1 up
          run @/in @/out --include Nothing        | 64 | leave no folder
          run @/in eml:@/in.mbox/below            | 74 | in.mbox
          run --watch @/in.mbox @/out             | 64 | cannot watch an mbox
          rnu                                     | 64 | unknown command rnu
          """)
  void badInputGetsOneLineAndItsStatus(String line, int status, String cause) throws IOException {
    file(dir, "in/one.eml", faulty(1));
    mbox(dir.resolve("in.mbox"), 1);
    Files.createSymbolicLink(dir.resolve("link"), dir.resolve("in"));

    var result = mailmend((Object[]) line.replace("@/", dir + "/").split(" ")).expect(status);

    assertThat(result.err()).hasLineCount(1).contains(cause).doesNotContain("Exception", "hunter2");
    assertThat(result.out()).isEmpty();
    assertThat(tree(dir)).containsOnlyKeys("in/one.eml", "in.mbox");
  }

  private static String mode(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }
}
