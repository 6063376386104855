package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.job.Samples.mended;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigFileTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false, LF",
    "UTF-8, true, CRLF",
    "UTF-8, false, CR",
    "UTF-16LE, true, CRLF",
    "UTF-16BE, true, LF",
    "UTF-16LE, false, LF",
    "UTF-32LE, true, LF"
  })
  void readsTheSameHoweverItWasSaved(String charset, boolean mark, String ends) throws IOException {
    String text =
        (mark ? "\uFEFF" : "")
            + "Profile = MINIMAL\n\n# für später\n; too\nMAP: \"INBOX=Entwürfe\"\nskip_deleted = Yes";

    run(text.replace("\n", ends.replace("CR", "\r").replace("LF", "\n")), charset).expect(0);

    var seen = Stores.read(Format.MAILDIR, dir.resolve("Maildir"));
    assertThat(seen.texts()).containsExactly(faulty(1));
    assertThat(seen.folders()).containsExactly("Entwürfe");
  }

  @Test
  void theCommandLineWins() throws IOException {
    Files.writeString(dir.resolve("conf"), "profile = minimal\n");

    mailmend(
            "run",
            mbox(dir.resolve("in"), 1),
            dir.resolve("out"),
            "--config",
            dir.resolve("conf"),
            "--profile",
            "normalise")
        .expect(0);

    assertThat(Stores.read(Format.MBOX, dir.resolve("out")).texts()).containsExactly(mended(1));
  }

  @Test
  void passesOverLegacyBytesInCommentsAndKeysOfOtherCommands() throws IOException {
    assertThat(run("# für später\nstop-when-idle = 5s\n", "windows-1252").status()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          profil = minimal     | line 2: unknown key profil
          connections = many   | line 2: Invalid value
          profile = plain      | line 2: --profile
          assume-charset = xx  | line 2: --assume-charset
          profile = utf8 # ok  | a comment needs a line of its own
          dry-run = perhaps    | line 2: dry-run is true or false
          include =            | line 2: include needs a value
          [section]            | line 2: expected key = value
          include = Entwürfe   | line 2: the text is not UTF-8
          """)
  void namesTheLineThatIsWrong(String line, String message) throws IOException {
    assertThat(run("\n" + line, "windows-1252").expect(64).err()).hasLineCount(1).contains(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"mailmend.conf", "migration.conf"})
  void everyKeyOfTheShippedFilesIsValid(String name) throws IOException {
    String enabled = Files.readString(Path.of("config", name)).replaceAll("(?m)^#(?=[a-z])", "");

    assertThat(run(enabled + "\ndry-run", "UTF-8").status()).isZero();
  }

  private Cli.Result run(String config, String charset) throws IOException {
    Files.write(dir.resolve("conf"), config.getBytes(Charset.forName(charset)));
    return mailmend(
        "run", "--config", dir.resolve("conf"), mbox(dir.resolve("in"), 1), dir.resolve("Maildir"));
  }
}
