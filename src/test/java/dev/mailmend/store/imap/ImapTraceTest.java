package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.Fixtures.TIMEOUT;
import static dev.mailmend.store.imap.Fixtures.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.io.net.Access;
import dev.mailmend.store.Content;
import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.ImapConnection.Listener;
import dev.mailmend.store.imap.protocol.ImapLogin;
import dev.mailmend.store.imap.protocol.WireContent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImapTraceTest {
  private static final String SECRET = "Quin\"ce-4711";

  @AutoClose private final ScriptedServer server = new ScriptedServer();
  private final Path file;

  ImapTraceTest(@TempDir Path directory) throws IOException {
    file = directory.resolve("trace");
  }

  private ImapConnection connect(String secret, boolean token) throws IOException {
    var access =
        new Access(() -> secret, token, null, null, false, TIMEOUT, "source", null, file, true);
    return new ImapLogin(server.location(), access).connect();
  }

  private List<String> lines() throws IOException {
    return Files.readAllLines(file).stream().map(line -> line.split(" ", 3)[2]).toList();
  }

  @ParameterizedTest
  @CsvSource({
    "'',                   Quince-4711, false, C: m2 LOGIN ***",
    "'',                   Quince-é,    false, C: m2 LOGIN ***",
    "AUTH=PLAIN,           Quince-4711, false, C: m2 AUTHENTICATE PLAIN",
    "AUTH=PLAIN SASL-IR,   Quince-4711, false, C: m2 AUTHENTICATE PLAIN ***",
    "AUTH=XOAUTH2 SASL-IR, Quince-4711, true,  C: m2 AUTHENTICATE XOAUTH2 ***"
  })
  void loginShowsOnlyItsKindAndItsResult(String offer, String secret, boolean token, String shown)
      throws IOException {
    server.offer(offer).on("AUTHENTICATE", "+ Quin");
    server.on("LOGIN|AGFu|$", "* BAD Quin", "NO [AUTHENTICATIONFAILED] not Quin...");

    assertFails(Kind.LOGIN, () -> connect(secret, token));

    assertThat(lines())
        .containsSubsequence(shown, "S: m2 NO [AUTHENTICATIONFAILED] ***", "-- closed")
        .noneMatch(line -> line.matches(".*(Quin|AGFu|dXNl).*"));
  }

  @Test
  void echoThatIsNotImapStaysOutOfTheErrorToo() throws IOException {
    server.on("LOGIN", SECRET + " what?");

    assertFails(Kind.IO, () -> connect(SECRET, false)).hasMessageEndingWith("not IMAP: *** what?");

    assertThat(lines()).endsWith("S: ***", "-- closed");
  }

  @Test
  void laterEchoIsMaskedAndControlsAreEscaped() throws IOException {
    String encoded = Base64.getEncoder().encodeToString(("\0ann\0" + SECRET).getBytes(UTF_8));
    server.on("NOOP", "OK " + SECRET + " \"Quin\\\"ce-4711\" x" + encoded + " \033[2J\bend");

    connect(SECRET, false).exchange(new ImapCommand("NOOP"), Listener.NONE);

    assertThat(lines()).endsWith("C: m4 NOOP", "S: m4 OK *** \"***\" *** \\x1b[2J\\x08end");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          (UID 7 BODY[] {7}~private FLAGS (\\Seen))  | (UID 7 BODY[] {7}~ FLAGS (\\Seen))
          (BODY[]<0> "a\\"private" UID 7)            | (BODY[]<0> "<10 bytes>" UID 7)
          (BODY[HEADER] {7}~private RFC822 "private") | (BODY[HEADER] {7}~ RFC822 "<7 bytes>")
          (ENVELOPE (NIL "private"))                 | (ENVELOPE (NIL "<7 bytes>"))
          (INTERNALDATE "04-Mar-2019 10:00:01 +0000") | (INTERNALDATE "04-Mar-2019 10:00:01 +0000")
          (BODY[] {1}~a private~* private)           | (BODY[] {1}~ <7 bytes>~<10 bytes>
          (BODY[] "private~* private")               | (BODY[] <8 bytes>~<11 bytes>
          """)
  void fetchedMailIsShownAsItsSize(String sent, String shown) throws IOException {
    server.on("FETCH", "* 1 FETCH " + sent.replace("~", "\r\n"), "OK fetched");

    connect(SECRET, false).exchange(new ImapCommand("FETCH 1 FULL"), Listener.NONE);

    assertThat(String.join("\n", lines()))
        .endsWith("S: * 1 FETCH " + shown.replace("~", "\nS: ") + "\nS: m4 OK fetched");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{2}\r\na private", "{1}\r\na\r\n* private"})
  void restOfALiteralOfTheWrongSizeIsNotShown(String literal) throws IOException {
    server.on("FETCH", "* 1 FETCH (BODY[] " + literal + ")", "OK fetched");
    ImapConnection connection = connect(SECRET, false);

    assertThatIOException()
        .isThrownBy(() -> connection.exchange(new ImapCommand("FETCH 1 FULL"), Listener.NONE))
        .withMessageEndingWith("another size than it announced");
    assertThat(lines()).noneMatch(line -> line.contains("private"));
  }

  @Test
  void appendedMailIsShownAsItsSize() throws IOException {
    var mail = new WireContent(Content.of("private".getBytes(UTF_8)));

    connect(SECRET, false).exchange(new ImapCommand("APPEND x").message(mail, true), Listener.NONE);

    assertThat(lines()).endsWith("C: m4 APPEND x {7}", "S: + go on", "S: m4 OK done");
  }

  @Test
  void connectionsAreToldApartInAPrivateFile() throws IOException {
    ImapConnection first = connect(SECRET, false);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r--r--"));
    connect(SECRET, false).close();
    first.close();

    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    List<String> all = Files.readAllLines(file);
    assertThat(all).allMatch(line -> line.matches("\\S+T\\S+Z source:\\d+ (C:|S:|--) .*"));
    assertThat(all.stream().map(line -> line.split(" ", 3)[1]).distinct()).hasSize(2);
  }

  @Test
  void anotherKindOfFileIsLeftAlone() throws IOException {
    Files.writeString(file, "From ann\n");

    assertFails(Kind.USAGE, () -> connect(SECRET, false)).hasMessageContaining("name a new file");

    assertThat(file).hasContent("From ann\n");
  }
}
