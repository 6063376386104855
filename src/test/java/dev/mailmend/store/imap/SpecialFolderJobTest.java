package dev.mailmend.store.imap;

import static dev.mailmend.job.Samples.crlf;
import static dev.mailmend.job.Samples.mended;
import static dev.mailmend.store.imap.Fixtures.PASSWORD;
import static dev.mailmend.store.imap.Fixtures.folder;
import static dev.mailmend.store.imap.Fixtures.mail;
import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.junit5.GreenMailExtension;
import dev.mailmend.cli.Cli;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Location;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A special folder keeps its place from run to run, on a server that marks none. */
class SpecialFolderJobTest {
  @RegisterExtension static final GreenMailExtension SERVER = Fixtures.greenMail();
  @TempDir Path dir;

  @BeforeEach
  void fillSource() throws IOException {
    SERVER.setUser("old", "secret");
    SERVER.setUser("new", "secret");
    put("old", "Gesendet", 1);
  }

  @Test
  void staysInTheRolesMailboxWhenOneWithItsOwnNameAppears() throws IOException {
    put("new", "Sent", 90);
    assertThat(job("run", "--dry-run")).containsPattern("Gesendet +1  Sent\n");
    assertThat(job("run")).contains("notice: Gesendet: goes to Sent, which has the same role");
    put("new", "Gesendet", 91);
    put("old", "Gesendet", 2);

    assertThat(job("run", "--dry-run")).containsPattern("Gesendet +1  Sent\n");
    assertThat(job("run")).containsPattern("delivered +1\n");
    assertThat(job("verify")).containsPattern("verified +2\n");
    assertThat(texts("Sent")).containsExactly(text(90), text(1), text(2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"kept", "named as in version 1", "lost"})
  void staysUnderItsOwnNameOnceItWentThere(String ledger) throws IOException, SQLException {
    job("run");
    put("new", "Sent", 90);
    put("old", "Gesendet", 2);
    if (!ledger.equals("kept")) {
      try (Connection file =
              DriverManager.getConnection("jdbc:sqlite:" + dir.resolve("ledger.db"));
          Statement sql = file.createStatement()) {
        sql.execute(
            ledger.equals("lost")
                ? "UPDATE targets SET job = 'another'"
                : "UPDATE targets SET name = '/Gesendet' WHERE name = '@Gesendet'");
      }
    }

    assertThat(job("run")).containsPattern("delivered +1\n");
    assertThat(job("verify")).containsPattern("verified +2\n");
    assertThat(texts("Gesendet")).containsExactly(text(1), text(2));
  }

  @Test
  void theUsersOwnMapWins() throws IOException {
    put("new", "Sent", 90);

    job("run", "--map", "Gesendet=Gesendet");

    assertThat(texts("Gesendet")).containsExactly(text(1));
  }

  private static String text(int number) {
    return crlf(mended(number));
  }

  private static Location.Remote account(String user) {
    return Fixtures.location(user, SERVER.getImap().getPort());
  }

  private static void put(String user, String name, int number) throws IOException {
    try (var sink = new ImapSink(account(user), PASSWORD);
        FolderWriter writer = sink.open(folder(name))) {
      writer.write(List.of(mail(text(number))));
    }
  }

  private static List<String> texts(String name) throws IOException {
    try (var source = new ImapSource(account("new"), PASSWORD)) {
      return Fixtures.Seen.in(source, folder(name)).texts;
    }
  }

  private String job(String command, String... options) {
    Stream<Object> start = Stream.of(command, account("old"), account("new"), "--state", dir);
    return new Cli()
        .env("XDG_STATE_HOME", dir)
        .env("MAILMEND_SOURCE_PASSWORD", "secret")
        .env("MAILMEND_DEST_PASSWORD", "secret")
        .run(Stream.concat(start, Stream.of(options)).toArray())
        .expect(0)
        .out();
  }
}
