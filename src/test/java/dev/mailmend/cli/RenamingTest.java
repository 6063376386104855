package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.store.local.Stores.file;
import static dev.mailmend.store.local.Stores.read;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Format;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code --map-regex}, {@code --map-flag}, and the plan that a dry run prints. */
class RenamingTest {
  @TempDir Path dir;

  @BeforeEach
  void fillSource() throws IOException {
    file(dir, "in/dovecot-keywords", "0 $label1\n1 NonJunk\n");
    file(dir, "in/cur/1.a:2,Sab", faulty(1));
    file(dir, "in/.Work/cur/2.a:2,", faulty(2));
    file(dir, "in/.Work.Old/cur/3.a:2,", faulty(2));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --map-regex=^(\\w+)/(?<x>.*)=${x}/$1          | INBOX Work Old/Work
          --map-regex=Work(?=/)=Jobs                    | INBOX Work Jobs/Old
          --map-regex=^Work$=a\\=b                      | INBOX a=b Work/Old
          --map-regex=(?i)o=0                           | INB0X W0rk W0rk/0ld
          --map-regex=^Work/?=                          | INBOX INBOX Old
          --map-regex=^Work.*=All                       | INBOX All All
          --map-regex=Work=A --map-regex=^A/=B/         | INBOX A B/Old
          --map-regex=^Jobs/=Past/ --map=Work=Jobs      | INBOX Jobs Past/Old
          """)
  void rewritesFolderNamesTheSameInEveryRunAndInVerify(String options, String folders)
      throws IOException {
    for (String command : List.of("run", "run", "verify")) {
      assertThat(job(command, options).expect(0).out()).doesNotContain("notice");
    }

    assertThat(read(Format.MAILDIR, dir.resolve("out")).folders())
        .containsExactlyInAnyOrder(folders.split(" "));
  }

  @Test
  void namesAPatternThatMatchesNothing() {
    assertThat(job("run", "--map-regex=^work=x").expect(0).out())
        .contains("the source has no folder that matches ^work");
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --map-flag=$Label1=Urgent --map-flag=NonJunk=          | Urgent \\Seen
          --map-flag=\\seen= --map-flag=$label1=\\FLAGGED        | NonJunk \\Flagged
          --map-flag=\\Seen=NonJunk --map-flag=NonJunk=\\Seen    | $label1 NonJunk \\Seen
          --map-flag=$label1=NonJunk                             | NonJunk \\Seen
          """)
  void renamesFlagsAndVerifiesThem(String options, String flags) throws IOException {
    job("run", options).expect(0);

    assertThat(flags()).containsExactlyInAnyOrder(flags, "", "");
    assertThat(job("run", options).expect(0).out()).doesNotContain("flags updated");
    assertThat(job("verify", options).expect(0).out()).doesNotContain("notice");
  }

  @Test
  void aRerunBringsOverRenamedFlagsAndSendsNothingAgain() throws IOException {
    job("run", "--map-flag=NonJunk=").expect(0);
    Files.move(dir.resolve("in/.Work/cur/2.a:2,"), dir.resolve("in/.Work/cur/2.a:2,F"));

    assertThat(job("run", "--map-flag=$label1= --map-flag=\\Flagged=Star").expect(0).out())
        .containsPattern("delivered +0\n")
        .containsPattern("flags updated +2\n");
    assertThat(flags()).containsExactlyInAnyOrder("NonJunk \\Seen", "Star", "");
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --map-regex=Work          | expected RE=TO
          --map-regex==Work         | expected RE=TO
          --map-regex=a(?=b)        | is no regular expression
          --map-regex=(never)=$2    | No group 2
          --map-regex=never=${x}    | No group with name
          --map-regex=never=5$      | for a dollar sign
          --map-flag=Junk           | expected FROM=TO
          --map-flag==Junk          | expected FROM=TO
          --map-flag=a=\\Recent     | is no flag
          --map-flag=a=b)           | is no flag
          --map-flag=a=Büro         | is no flag
          """)
  void refusesARuleThatCannotWorkBeforeItWrites(String option, String reason) {
    assertThat(job("run", option).expect(64).err()).contains(reason);
    assertThat(dir.resolve("out")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--map-regex", "--map-flag"})
  void nothingIsRenamedInPlace(String option) {
    assertThat(mailmend("run", "--in-place", dir.resolve("in"), option, "a=b").expect(64).err())
        .contains("leaves mail where it is", option);
  }

  @Test
  void flagsAreNotRenamedFromMboxToMbox() throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1);

    assertThat(mailmend("run", source, dir.resolve("o.mbox"), "--map-flag=a=b").expect(64).err())
        .contains("from mbox to mbox");
  }

  @Test
  void aDryRunSaysWhereEachFolderWouldGo() {
    assertThat(job("run", "--dry-run --map=Work=Jobs").expect(0).out())
        .containsPattern("  INBOX +1  INBOX\n  Work +1  Jobs\n  Work/Old +1  Jobs/Old\n");
    assertThat(job("run", "--dry-run --json --map=Work=Jobs").expect(0).out())
        .contains("\"dest\":\"INBOX\"", "\"dest\":\"Jobs\"", "\"dest\":\"Jobs/Old\"");
    assertThat(dir.resolve("out")).doesNotExist();
  }

  private List<String> flags() throws IOException {
    return read(Format.MAILDIR, dir.resolve("out")).flags();
  }

  private Cli.Result job(String command, String options) {
    Stream<Object> start = Stream.of(command, dir.resolve("in"), dir.resolve("out"));
    return mailmend(Stream.concat(start, Stream.of(options.split(" "))).toArray());
  }
}
