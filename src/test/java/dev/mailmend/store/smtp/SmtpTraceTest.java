package dev.mailmend.store.smtp;

import static dev.mailmend.store.imap.Fixtures.TIMEOUT;
import static dev.mailmend.store.imap.Fixtures.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.io.net.Access;
import dev.mailmend.store.Content;
import dev.mailmend.store.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class SmtpTraceTest {
  @AutoClose private final RecordingServer server = new RecordingServer();
  private final Path file;

  SmtpTraceTest(@TempDir Path directory) throws IOException {
    file = directory.resolve("trace");
  }

  private SmtpConnection connect(Path trace) throws IOException {
    var account =
        new Location.Remote(SmtpProvider.SMTP, false, "ann", "127.0.0.1", server.port(), List.of());
    var access =
        new Access(() -> "Quince", false, null, null, false, TIMEOUT, "dest", null, trace, true);
    return new SmtpClient(account, access).connect();
  }

  private void send(Path trace) throws IOException {
    server.offer("AUTH PLAIN");
    try (SmtpConnection connection = connect(trace)) {
      connection.ask(List.of("MAIL FROM:<>", "RCPT TO:<b@x>"));
      connection.data(Content.of("A: b\r\n\r\n.\r\nprivate\r\n".getBytes(UTF_8)), 1, false);
    }
  }

  private List<String> lines() throws IOException {
    return Files.readAllLines(file).stream().map(line -> line.split(" ", 3)[2]).toList();
  }

  @Test
  void showsTheDialogueWithoutLoginOrMail() throws IOException {
    send(file);

    assertThat(lines())
        .containsSequence("C: AUTH PLAIN ***", "S: 235 2.7.0 ***", "C: MAIL FROM:<>")
        .containsSequence("C: DATA", "S: 354 go ahead", "C: <24 bytes>")
        .endsWith("C: QUIT", "-- closed")
        .noneMatch(line -> line.contains("private"));
  }

  @Test
  void answersToChallengesAndTheirEchoesAreLeftOut() throws IOException {
    server
        .offer("AUTH LOGIN")
        .answer("AUTH", "334 VXNlcm5hbWU6")
        .answer("YW5u", "334 UGFzc3dvcmQ6");
    server.answer("UXVpbmNl", "535-5.7.8 not UXVpbmNl\r\n535 5.7.8 nor Quince");

    assertFails(Kind.LOGIN, () -> connect(file)).hasMessageEndingWith("not *** 535 5.7.8 nor ***");

    assertThat(lines())
        .containsSequence(
            "C: AUTH LOGIN",
            "S: 334 ***",
            "C: ***",
            "S: 334 ***",
            "C: ***",
            "S: 535-5.7.8 ***",
            "S: 535 5.7.8 ***");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void fullDiskUnderTheTraceStopsNoMail() throws IOException {
    send(Path.of("/dev/full"));

    assertThat(server.messages()).hasSize(1);
  }
}
