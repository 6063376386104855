package dev.mailmend.io.net;

import static dev.mailmend.store.imap.Fixtures.TIMEOUT;
import static dev.mailmend.store.imap.Fixtures.assertFails;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Location;
import dev.mailmend.store.smtp.RecordingServer;
import dev.mailmend.store.smtp.SelfSigned;
import dev.mailmend.store.smtp.SmtpClient;
import dev.mailmend.store.smtp.SmtpProvider;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CertificateCheckTest {
  @TempDir private static Path directory;
  private static SelfSigned current;
  private static SelfSigned expired;

  @AutoClose private final RecordingServer server = new RecordingServer();

  CertificateCheckTest() throws IOException {}

  @BeforeAll
  static void makeCertificates() throws Exception {
    current = SelfSigned.in(directory);
    expired = SelfSigned.in(Files.createDirectory(directory.resolve("old")), "-startdate", "-1y");
  }

  private static Access pinned(String pin) {
    return new Access(
        null,
        false,
        null,
        null,
        true,
        TIMEOUT,
        "source",
        pin == null ? null : CertificatePin.parse(pin),
        null,
        true);
  }

  private static void connect(int port, boolean implicit, Access access) throws IOException {
    var where =
        new Location.Remote(SmtpProvider.LMTP, implicit, null, "localhost", port, List.of());
    new SmtpClient(where, access).connect().close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void pinOverridesNameIssuerAndDates(boolean implicit) throws Exception {
    server.secure(expired.context(), implicit);

    connect(server.port(), implicit, pinned(expired.pin()));

    assertThat(server.commands().contains("STARTTLS")).isEqualTo(!implicit);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anotherCertificateIsRefusedThoughItsAuthorityIsTrusted(boolean implicit) throws Exception {
    server.secure(current.context(), implicit);
    var pin = CertificatePin.parse(expired.pin());
    var access =
        new Access(
            null, false, null, current.certificate(), false, TIMEOUT, "dest", pin, null, true);
    var client = new SmtpClient(server.location(SmtpProvider.SMTP), access);

    assertFails(Kind.IO, client::connect)
        .hasMessageContaining("is " + current.pin() + ", but --dest-pin is " + expired.pin());
  }

  @Test
  void pinnedCertificateCountsOnlyAtTheHeadOfTheChain() throws Exception {
    var check = new CertificateCheck(server.location(SmtpProvider.SMTP), pinned(current.pin()));
    X509Certificate[] chain = {read(expired), read(current)};

    assertThatThrownBy(() -> check.checkServerTrusted(chain, "UNKNOWN", (Socket) null))
        .hasMessageContaining("but --source-pin is");
  }

  @Test
  void pinRulesPlaintextOutOnLoopbackAndDespiteLeave() {
    assertFails(Kind.IO, () -> connect(server.port(), false, pinned(current.pin())))
        .hasMessageContainingAll("does not offer STARTTLS", "--source-pin rules plaintext out");
  }

  @Test
  void refusalNamesTheFaultAndThePin() throws Exception {
    server.secure(current.context(), true);
    assertFails(Kind.IO, () -> connect(server.port(), true, pinned(null)))
        .hasMessageContainingAll("self-signed", "--ca-file", "--source-pin " + current.pin())
        .hasMessageNotContaining("expired");

    server.secure(expired.context(), true);
    assertFails(Kind.IO, () -> connect(server.port(), true, pinned(null)))
        .hasMessageContainingAll("expired on 20", "--source-pin " + expired.pin());
  }

  @Test
  void unknownIssuerIsNamed() throws Exception {
    // The issuer's name comes before the subject's, so this changes only that.
    String der = new String(read(current).getEncoded(), ISO_8859_1).replaceFirst("test", "acme");
    X509Certificate[] chain = {parse(der.getBytes(ISO_8859_1))};
    var check = new CertificateCheck(server.location(SmtpProvider.SMTP), pinned(null));

    assertThatThrownBy(() -> check.checkServerTrusted(chain, "UNKNOWN", (Socket) null))
        .hasMessageContainingAll(
            "issuer is unknown (CN=acme)", "--ca-file", "--source-pin sha256:");
  }

  /** The answers are a ServerHello of TLS 1.0, and the alerts 70 and 40 (RFC 2246). */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "160301002a020000260301"
            + "0123456789abcdef0123456789abcdef"
            + "0123456789abcdef0123456789abcdef"
            + "00002f00",
        "15030100020246",
        "15030100020228"
      })
  void oldVersionIsNamedWithItsRemedy(String answer) throws Exception {
    try (var old = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      var answered =
          new FutureTask<>(
              () -> {
                Socket socket = old.accept();
                socket.getOutputStream().write(HexFormat.of().parseHex(answer));
                return socket;
              });
      new Thread(answered).start();

      assertFails(Kind.IO, () -> connect(old.getLocalPort(), true, pinned(null)))
          .hasMessageContainingAll("only an old TLS version", "TLS 1.2", "JAVA_OPTS");
      answered.get().close();
    }
  }

  @Test
  void pinIsReadAsOpenSslPrintsIt() {
    String pairs = "AB:".repeat(31) + "0F";
    for (String text :
        List.of(
            "sha256:" + pairs, "SHA256:" + pairs.replace(":", ""), "sha256 Fingerprint=" + pairs)) {
      assertThat(CertificatePin.parse(text)).hasToString("sha256:" + "ab".repeat(31) + "0f");
    }
    for (String text : List.of("", pairs, "sha1:" + pairs, "sha256:AB", "sha256:" + pairs + "0")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> CertificatePin.parse(text))
          .withMessageContaining("64 hex digits");
    }
  }

  private static X509Certificate read(SelfSigned identity) throws Exception {
    return parse(Files.readAllBytes(identity.certificate()));
  }

  private static X509Certificate parse(byte[] bytes) throws Exception {
    return (X509Certificate)
        CertificateFactory.getInstance("X.509")
            .generateCertificate(new ByteArrayInputStream(bytes));
  }
}
