package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.Fixtures.PASSWORD;
import static dev.mailmend.store.imap.Fixtures.TIMEOUT;
import static dev.mailmend.store.imap.Fixtures.assertFails;
import static dev.mailmend.store.imap.ScriptedServer.HANG_UP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.io.net.Access;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.ImapLogin;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImapLoginTest {
  @AutoClose private final ScriptedServer server = new ScriptedServer();

  ImapLoginTest() throws IOException {}

  private void connect(Access access) throws IOException {
    new ImapLogin(server.location(), access).connect().close();
  }

  private static Access password(String password, String admin) {
    return new Access(() -> password, false, admin, null, false, TIMEOUT);
  }

  private static String base64(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }

  @Test
  void passwordNeverBecomesSyntax() throws IOException {
    connect(password("a\"b\\ {1}", null));
    connect(password("é\r\nx", null));

    assertThat(server.commands("LOGIN"))
        .containsExactly("LOGIN \"ann\" \"a\\\"b\\\\ {1}\"", "LOGIN \"ann\" {5}Ã©\r\nx");
  }

  @Test
  void adminActsForTheUser() throws IOException {
    server.offer("AUTH=PLAIN").on("AUTHENTICATE", "+ ");

    connect(password("pä", "root"));

    assertThat(server.commands("")).contains("AUTHENTICATE PLAIN", base64("ann\0root\0pä"));
  }

  @Test
  void tokenIsAskedForAtEachLogin() throws IOException {
    server.offer("SASL-IR AUTH=XOAUTH2");
    var asked = new AtomicInteger();
    var access = new Access(() -> "t" + asked.incrementAndGet(), true, null, null, false, TIMEOUT);

    connect(access);
    connect(access);

    assertThat(server.commands("AUTHENTICATE"))
        .last()
        .isEqualTo("AUTHENTICATE XOAUTH2 " + base64("user=ann\1auth=Bearer t2\1\1"));
  }

  @Test
  void refusedTokenEndsAfterTheErrorChallenge() {
    server.offer("SASL-IR AUTH=XOAUTH2").on("AUTHENTICATE", "+ e30=").on("$", "NO expired");

    assertFails(Kind.LOGIN, () -> connect(new Access(() -> "t", true, null, null, false, TIMEOUT)))
        .hasMessageEndingWith("expired");
  }

  @ParameterizedTest
  @CsvSource({
    "NO [AUTHENTICATIONFAILED] no,                 LOGIN",
    "BAD cannot parse LOGIN ann secret,            LOGIN",
    "NO [UNAVAILABLE] come back,                   TEMPORARY",
    "NO [ALERT] Too many simultaneous connections, TEMPORARY",
    "* BYE going down,                             TEMPORARY",
    "hang up,                                      TEMPORARY"
  })
  void refusalIsSortedAndHoldsNoSecret(String reply, Kind kind) {
    server.on("LOGIN", reply);

    assertFails(kind, () -> connect(PASSWORD)).hasMessageNotContaining("secret");
  }

  @ParameterizedTest
  @ValueSource(strings = {"* OK hello", "* PREAUTH [CAPABILITY IMAP4rev1 STARTTLS] hello"})
  void missingStartTlsIsRefusedBeforeThePassword(String greeting) {
    server.on("CONNECT", greeting);
    var access = new Access(() -> "secret", false, null, Path.of("ca.pem"), false, TIMEOUT);

    assertFails(Kind.IO, () -> connect(access)).hasMessageContaining("does not offer STARTTLS");
    assertThat(server.commands("LOGIN|AUTH")).isEmpty();
  }

  @Test
  void passwordIsNotSentWhereLoginIsDisabled() {
    server.offer("LOGINDISABLED AUTH=GSSAPI");

    assertFails(Kind.LOGIN, () -> connect(PASSWORD)).hasMessageContaining("AUTH=GSSAPI");
    assertThat(server.commands("LOGIN|AUTH")).isEmpty();
  }

  @Test
  void anotherProtocolIsNamed() {
    server.on("CONNECT", "220 mail.example ESMTP");

    assertFails(Kind.IO, () -> connect(PASSWORD)).hasMessageContaining("not IMAP: 220 mail");
  }

  @Test
  void silenceTimesOut() {
    server.on("LOGIN");
    var hasty = new Access(() -> "secret", false, null, null, false, Duration.ofMillis(100));

    assertFails(Kind.TEMPORARY, () -> connect(hasty)).hasMessageContaining("no answer");
  }

  @Test
  void connectionIsSharedWhereTheServerAllowsNoMore() throws Exception {
    try (var pool = new ConnectionPool(new ImapLogin(server.location(), PASSWORD))) {
      ImapConnection only = pool.take();
      server.on("LOGIN", "NO [UNAVAILABLE] Maximum number of connections exceeded", HANG_UP);
      var second = new FutureTask<>(pool::take);
      var thread = new Thread(second);
      thread.start();
      while (thread.isAlive() && thread.getState() != Thread.State.WAITING) {
        Thread.sleep(1);
      }
      pool.giveBack(only);

      assertThat(second.get()).isSameAs(only);
    }
  }
}
