package dev.mailmend.io.net;

import static dev.mailmend.store.imap.Fixtures.TIMEOUT;
import static dev.mailmend.store.imap.Fixtures.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Location;
import dev.mailmend.store.smtp.RecordingServer;
import dev.mailmend.store.smtp.SelfSigned;
import dev.mailmend.store.smtp.SmtpProvider;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LinkTest {
  @TempDir private static Path directory;
  private static SelfSigned identity;

  @AutoClose
  private final RecordingServer server = new RecordingServer().secure(identity.context(), true);

  LinkTest() throws IOException {}

  @BeforeAll
  static void makeCertificate() throws Exception {
    identity = SelfSigned.in(directory);
  }

  private static Location.Remote at(String host, int port, boolean tls) {
    return new Location.Remote(SmtpProvider.SMTP, tls, null, host, port, List.of());
  }

  private String greeting(String host, Path caFile) throws IOException {
    Location.Remote where = at(host, server.port(), true);
    var access = new Access(null, false, null, caFile, false, TIMEOUT);
    try (Link link = Link.open(where, new Tls(where, access), access)) {
      byte[] bytes = new byte[3];
      return new String(bytes, 0, link.read(bytes, 0, bytes.length), UTF_8);
    }
  }

  /** It only decides; nothing connects. */
  @ParameterizedTest(name = "{0}, CA file {1}, plaintext allowed {2}")
  @CsvSource({
    "127.0.0.1, ,       false, false, false",
    "::1,       ,       false, false, false",
    "127.0.0.1, ca.pem, false, true,  true",
    "127.0.0.1, ca.pem, true,  true,  false",
    "192.0.2.1, ,       false, true,  true",
    "192.0.2.1, ,       true,  true,  false"
  })
  void tlsIsRequiredExceptOnLoopbackOrByLeave(
      String host, Path caFile, boolean plaintext, boolean wanted, boolean required)
      throws IOException {
    var tls =
        new Tls(at(host, 1, false), new Access(null, false, null, caFile, plaintext, TIMEOUT));

    assertThat(tls.shouldStart(true)).isEqualTo(wanted);
    assertThat(tls.required()).isEqualTo(required);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void caFileIsReadAsPeopleSaveIt(Charset charset) throws IOException {
    String pem = Files.readString(identity.key()) + Files.readString(identity.certificate());
    Path file =
        Files.writeString(directory.resolve("saved.pem"), "\uFEFF# ours\r\n" + pem, charset);

    assertThat(greeting("127.0.0.1", file)).isEqualTo("220");
  }

  @Test
  void unusableCaFileIsNamed() {
    assertFails(Kind.USAGE, () -> greeting("127.0.0.1", identity.key()))
        .hasMessageContaining("holds no certificate");
    assertFails(Kind.USAGE, () -> greeting("127.0.0.1", directory.resolve("none")))
        .hasMessageContaining("no such file");
  }

  @Test
  void unknownIssuerOrAnotherNameIsRefusedForGood() {
    assertFails(Kind.IO, () -> greeting("127.0.0.1", null)).hasMessageContaining("--ca-file");
    assertFails(Kind.IO, () -> greeting("localhost", identity.certificate()))
        .hasMessageContaining("for another name (127.0.0.1), not for localhost");
  }

  @Test
  void plainPortIsToldFromATlsPort() {
    server.secure(null, false);

    assertFails(Kind.IO, () -> greeting("127.0.0.1", null)).hasMessageContaining("the port");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onlyAServerThatHasNeverSpokenMayBeWaitingForTls(boolean greets) throws IOException {
    try (var quiet = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Location.Remote where = at("127.0.0.1", quiet.getLocalPort(), false);
      var access = new Access(null, false, null, null, false, Duration.ofMillis(200));
      try (Link link = Link.open(where, new Tls(where, access), access);
          Socket peer = quiet.accept()) {
        if (greets) {
          peer.getOutputStream().write('*');
          link.poll(new byte[1], 0, 1, 0);
        }
        assertFails(Kind.TEMPORARY, () -> link.read(new byte[1], 0, 1))
            .hasMessageEndingWith(greets ? " s" : "use imaps:// or smtps://");
      }
    }
  }

  @Test
  void writeToAServerThatReadsNothingTimesOut() throws IOException {
    try (var deaf = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Location.Remote where = at("127.0.0.1", deaf.getLocalPort(), false);
      Duration soon = Duration.ofMillis(300);
      var access = new Access(null, false, null, null, false, soon);
      try (Link link = Link.open(where, new Tls(where, access), access)) {
        assertFails(Kind.TEMPORARY, () -> link.output().write(new byte[64 << 20]))
            .hasMessageContaining("no answer");
      }
    }
  }
}
