package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CorrectionsTest {
  private static final String ROWS =
      "match,charset\n@old.example,windows-1251\n<7@old.example>,windows-1253\nivo@old.example,cp1250\n";

  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ann@old.example             | 1 | èàñ                       | иас
          Ivo, Jr <IVO@Old.Example>   | 1 | èàñ                       | čŕń
          ivo@old.example             | 7 | èàñ                       | θΰρ
          ann@old.example             | 1 | =?latin1?Q?=E8=E0=F1?=    | иас
          ann@old.example             | 1 | =?unknown-8bit?Q?=E8=E0?= | иа
          ann@old.example             | 1 | =?latin1?Q?caf=C3=A9?=    | café
          ann@old.example             | 1 | =?utf-16le?B?6QA=?=       | é
          ann@bold.example            | 1 | =?latin1?Q?caf=E9?=       | café
          ann@sub.old.example         | 1 | =?latin1?Q?caf=E9?=       | café
          """)
  void theMostSpecificRowOverrulesLabelsAndGuesses(String from, int id, String subject, String text)
      throws IOException {
    Path mail =
        eml("From: %s\nMessage-ID: <%d@old.example>\nSubject: %s".formatted(from, id, subject));
    Path file = Files.writeString(dir.resolve("c.csv"), ROWS);

    mailmend("run", "--in-place", mail, "--profile", "utf8", "--corrections", file).expect(0);

    assertThat(Files.readString(mail)).contains("Subject: " + text + "\n");
    mailmend("check", mail, "--profile", "utf8", "--corrections", file).expect(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          UTF-8    | \uFEFFMatch;Charset⏎;⏎@old.example;Windows-1251⏎
          UTF-16   | My list⏎⏎note\tcharset\tmatch⏎old\t1251\t'@old.example
          US-ASCII | sep=;⏎"match";"charset"⏎# why⏎" @old.example ";cp1251⏎@old.example;cp1251
          """)
  void readsTheFileAsSpreadsheetsSaveIt(String encoding, String text) throws IOException {
    Path file = Files.write(dir.resolve("c.csv"), text.replace("⏎", "\r\n").getBytes(encoding));

    assertThat(check(file).expect(1).out()).contains("reads   иас");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          @a.example,koi8-r                  | no line is a header with the columns match and charset
          match,charset⏎a.example,koi8-r     | line 2: 'a.example' is no match, such as
          match,charset⏎Al <a@b>,koi8-r      | line 2: 'Al <a@b>' is no match
          match,charset⏎@a.example,Russian   | line 2: 'Russian' is no charset
          match,charset⏎a@b,gbk⏎⏎A@b,big5    | line 4: A@b has the charset GB18030 already
          """)
  void namesWhatIsWrongWithTheFile(String text, String error) throws IOException {
    Path file = Files.writeString(dir.resolve("c.csv"), text.replace("⏎", "\n"));

    assertThat(check(file).expect(64).err()).contains(error);
  }

  @Test
  void aRerunNoticesOtherRowsButNotAnotherSpelling() throws IOException {
    Path file = Files.writeString(dir.resolve("c.csv"), ROWS);
    Object[] run = {"run", eml("Subject: a"), dir.resolve("out.mbox"), "--corrections", file};
    mailmend(run).expect(0);

    Files.writeString(file, ROWS.replace(',', ';'));
    assertThat(mailmend(run).expect(0).out()).doesNotContain("--corrections");
    Files.writeString(file, ROWS + "@new.example,koi8-r\n");
    assertThat(mailmend(run).expect(0).out()).contains("--corrections");
  }

  private Cli.Result check(Path corrections) throws IOException {
    return mailmend(
        "check", eml("From: a@old.example\nSubject: èàñ"), "--corrections", corrections);
  }

  private Path eml(String header) throws IOException {
    return Files.writeString(dir.resolve("a.eml"), header + "\n\nbody\n", ISO_8859_1);
  }
}
