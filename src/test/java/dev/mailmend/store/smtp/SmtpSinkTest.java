package dev.mailmend.store.smtp;

import static dev.mailmend.store.smtp.SmtpProvider.LMTP;
import static dev.mailmend.store.smtp.SmtpProvider.SMTP;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.io.net.Access;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Envelope;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Location;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Sending;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.smtp.RecordingServer.Message;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SmtpSinkTest {
  private static final Duration PATIENT = Duration.ofSeconds(60);
  private static final Access ANONYMOUS = new Access(null, false, null, null, false, PATIENT);
  private static final String PLAIN = "Subject: a\r\n\r\nbody\r\n";
  private static final Outcome STORED = new Outcome.Stored("");
  private static SelfSigned identity;

  @AutoClose private final RecordingServer server = new RecordingServer();

  SmtpSinkTest() throws IOException {}

  @BeforeAll
  static void makeCertificate(@TempDir Path directory) throws Exception {
    identity = SelfSigned.in(directory);
  }

  static Stream<Arguments> framings() {
    String untouched =
        "Bcc: b@x\r\nMIME-Version: 1.0 (old)\r\nSubject: Gr\u00fc\u00dfe\r\n\r\n\0\r\n";
    return Stream.of(
        arguments("no field added, dropped or encoded", untouched, untouched),
        arguments("LF", "A: b\n\nc\n", "A: b\r\n\r\nc\r\n"),
        arguments("no final newline", "A: b\n\nc", "A: b\r\n\r\nc\r\n"),
        arguments("dots", ".A: b\n\n.\n..\n.", ".A: b\r\n\r\n.\r\n..\r\n.\r\n"),
        arguments("a bare CR starts no field", "A: b\rC: d\r\r\n\n", "A: b\rC: d\r\r\n\r\n"),
        arguments(
            "a bare CR ends no message", "A: b\n\nc\r.\r\nd\n", "A: b\r\n\r\nc\r\n.\r\nd\r\n"),
        arguments("nor before LF", "A: b\n\nc\r.\nd\r.", "A: b\r\n\r\nc\r\n.\r\nd\r\n.\r\n"),
        arguments("a bare CR before other dots", "A: b\r.c\r..\n", "A: b\r.c\r..\r\n"),
        arguments("CR alone", "A: b\r\r.\rc\r", "A: b\r\n\r\n.\r\nc\r\n"),
        arguments("nothing", "", ""));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("framings")
  void changesOnlyTheFraming(String name, String text, String received) throws IOException {
    assertThat(send(open("ann@x"), text)).isEqualTo(STORED);
    assertThat(server.messages()).extracting(Message::text).containsExactly(received);
    assertThat(server.messages().get(0).mail().split(" ")).contains("SIZE=" + received.length());
  }

  @Test
  @SuppressWarnings("removal") // Angus has a finalizer.
  void aConnectionOutlivesAGarbageCollection() throws IOException {
    try (SmtpConnection connection = new SmtpClient(server.location(SMTP), ANONYMOUS).connect()) {
      System.gc();
      System.runFinalization();
      assertThat(connection.ask("NOOP").accepted()).isTrue();
    }
  }

  @Test
  void takesRecipientsFromTheEnvelopeAlone() throws IOException {
    send(open("<ann@x>", "ann@x"), "From: f@x\nTo: t@x\nCc: c@x\n\n");
    assertThat(server.commands().subList(1, 4))
        .containsExactly("MAIL FROM:<> SIZE=31", "RCPT TO:<ann@x>", "DATA");
  }

  @Test
  void usesTheMessagesOwnEnvelopeWhenNoneIsGiven() throws IOException {
    FolderWriter writer = new SmtpSink(server.location(SMTP), ANONYMOUS, null).open(Folder.TOP);
    writer.write(List.of(mail(content(PLAIN), new Envelope("me@x", List.of("ann@x")))));
    assertThat(server.commands()).contains("MAIL FROM:<me@x> SIZE=20", "RCPT TO:<ann@x>");
    assertFails(() -> send(writer, "To: ann@x\n\n"), Kind.USAGE, "--rcpt");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a@x>\r\nRCPT TO:<b@x", "a@x> NOTIFY=NEVER", "a@x,b@x", "Ann <a@x>", ""})
  void refusesWhatIsNotOneAddress(String recipient) {
    assertFails(() -> open(recipient), Kind.USAGE, "not one plain address");
  }

  @Test
  void declaresEightBitDataAndUtf8Addresses() throws IOException {
    send(open("jörg@bücher.example"), "A: b\n\n\u00fc\n");
    assertThat(server.commands())
        .contains("MAIL FROM:<> SIZE=11 BODY=8BITMIME SMTPUTF8", "RCPT TO:<jörg@bücher.example>");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void declaresUtf8HeadersOnlyWhenTheyAreMeant(boolean meant) throws IOException {
    var sending = new Sending(new Envelope("", List.of("ann@x")), meant, false);
    SmtpSink sink = new SmtpSink(server.location(SMTP), ANONYMOUS, sending);
    send(sink.open(Folder.TOP), "Subject: \u00c3\u00bc\n\n");
    assertThat(server.messages().get(0).mail().endsWith("SMTPUTF8")).isEqualTo(meant);
  }

  @Test
  void neverCorruptsAnAddressForAServerWithoutUtf8() throws IOException {
    server.offer();
    send(open("ann@bücher.example"), PLAIN);
    assertThat(server.commands()).contains("MAIL FROM:<>", "RCPT TO:<ann@xn--bcher-kva.example>");
    assertFails(() -> send(open("jörg@x"), PLAIN), Kind.USAGE, "SMTPUTF8");
  }

  @Test
  void keepsOneConnectionAcrossFoldersAndReplacesItWhenTheServerCloses() throws IOException {
    SmtpSink sink = sink(server.location(SMTP), ANONYMOUS, "ann@x");
    try (FolderWriter first = sink.open(Folder.TOP)) {
      send(first, PLAIN);
    }
    FolderWriter second = sink.open(Folder.of(List.of("Sent")));
    send(second, PLAIN);
    assertThat(server.connections()).isEqualTo(1);
    server.hangUp();
    send(second, PLAIN);
    server.answer("MAIL", "421 4.4.2 idle for too long", 1);
    send(second, PLAIN);
    assertThat(server.messages()).hasSize(4);
  }

  @Test
  void refusesAMessageThatWouldLoop() throws IOException {
    FolderWriter writer = open("ann@x");
    assertRefused(send(writer, "A: b\ndelivered-to:\n <ANN@x>\n\n"), "loop");
    assertThat(send(writer, "Delivered-To: joann@x\n\nDelivered-To: ann@x\n")).isEqualTo(STORED);
  }

  @Test
  void refusesAMessageOverTheServersLimitWithoutSendingIt() throws IOException {
    server.offer("SIZE 19");
    assertRefused(send(open("ann@x"), PLAIN), "takes only 19");
    assertThat(server.commands()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"MAIL", "RCPT TO:<bob", "DATA", "END"})
  void aRefusalReachesNobodyAndLeavesTheConnectionUsable(String step) throws IOException {
    server.answer(step, "450 4.2.0 later", 1).answer(step, "550 5.7.1 never", 1);
    FolderWriter writer = open("ann@x", "bob@x");
    assertFails(() -> send(writer, PLAIN), Kind.DEFERRED, "450 4.2.0 later");
    assertRefused(send(writer, PLAIN), "550 5.7.1 never");
    send(writer, PLAIN);
    assertThat(recipients()).containsExactly(List.of("ann@x", "bob@x"));
    assertThat(server.connections()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"452 4.5.3 too many", "552 5.5.3 too many", "552 too many"})
  void sendsAgainForRecipientsThatWereTooMany(String reply) throws IOException {
    server.answer("RCPT TO:<bob", reply, 1);
    send(open("ann@x", "bob@x"), PLAIN);
    assertThat(recipients()).containsExactly(List.of("ann@x"), List.of("bob@x"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"552 5.2.2 mailbox full", "552 5.3.4 too large"})
  void takesA552WithAnotherCauseForARefusal(String reply) throws IOException {
    server.answer("RCPT TO:<bob", reply);
    assertRefused(send(open("ann@x", "bob@x"), PLAIN), reply);
    assertThat(server.messages()).isEmpty();
  }

  @Test
  void declaresNoUtf8WhereALabelsDo() throws IOException {
    send(open("ann@bücher.example"), PLAIN);
    assertThat(server.commands())
        .contains("MAIL FROM:<> SIZE=20", "RCPT TO:<ann@xn--bcher-kva.example>");
  }

  @Test
  void sendsEightBitMailToASevenBitServerOnlyWhenForced() throws IOException {
    String eightBit = "A: b\r\n\r\n\u00fc\r\n";
    server.offer();
    assertRefused(send(open("ann@x"), eightBit), "--force-8bit");
    var forced = new Sending(new Envelope("", List.of("ann@x")), false, true);
    send(new SmtpSink(server.location(SMTP), ANONYMOUS, forced).open(Folder.TOP), eightBit);
    assertThat(server.messages()).extracting(Message::text).containsExactly(eightBit);
  }

  @Test
  void namesABareCrWhenTheServerRefuses() throws IOException {
    server.answer("END", "550 no");
    assertRefused(send(open("ann@x"), "A: b\rc\n"), "a CR that ends no line: 550 no");
  }

  @ParameterizedTest
  @ValueSource(strings = {RecordingServer.HANG_UP, "421 4.3.2 going down", "not a reply"})
  void lmtpVerdictsFromBeforeACutHoldInTheNextPass(String cut) throws IOException {
    server.answer("END bob", cut, 1);
    SmtpSink sink = sink(server.location(LMTP), ANONYMOUS, "ann@x", "bob@x");
    assertFails(() -> send(sink.open(Folder.TOP), PLAIN), Kind.TEMPORARY, "it did reach ann@x");
    send(sink.open(Folder.TOP), "Subject: another of that name\n");
    send(sink.open(Folder.TOP), PLAIN);
    assertThat(recipients())
        .containsExactly(List.of("ann@x"), List.of("ann@x", "bob@x"), List.of("bob@x"));
  }

  @ParameterizedTest(name = "TLS {0}, the server stays {1}")
  @CsvSource({"false, false", "false, true", "true, false", "true, true"})
  void aRefusalInTheMiddleOfAMessageIsItsVerdict(boolean tls, boolean stays) throws IOException {
    var hangUp = new CountDownLatch(stays ? 1 : 0);
    server.secure(identity.context(), false).holdVerdicts(hangUp);
    server.answer("X-Large", "552-5.3.4 too\r\n552 5.3.4 large", 1).answer("X-Large", "250 ok", 1);
    FolderWriter writer =
        sink(server.location(SMTP), tls ? trusting() : ANONYMOUS, "ann@x").open(Folder.TOP);
    String large = "X-Large: yes\r\n\r\n" + ("x".repeat(998) + "\r\n").repeat(12_000);

    assertRefused(send(writer, large), "552 5.3.4 too 5.3.4 large");
    assertFails(() -> send(writer, large), Kind.TEMPORARY, "in the middle of the message");
    hangUp.countDown();
    assertThat(send(writer, PLAIN)).isEqualTo(STORED);
  }

  @Test
  void waitsFiveTimeOutsForAVerdict() throws IOException {
    server.answer("END", RecordingServer.SILENCE);
    var hasty = new Access(null, false, null, null, false, Duration.ofMillis(400));
    FolderWriter writer = sink(server.location(SMTP), hasty, "ann@x").open(Folder.TOP);
    assertFails(() -> send(writer, PLAIN), Kind.TEMPORARY, "no answer in 2 s");
  }

  @Test
  void passesBytesThatAreNoUtf8OnAsTheyCame() throws IOException {
    String latin1 = SmtpText.decode("j\u00fcrgen@b\u00fccher.example".getBytes(ISO_8859_1));
    send(open(latin1), PLAIN);
    assertThat(server.commands()).contains("MAIL FROM:<> SIZE=20", "RCPT TO:<" + latin1 + ">");
  }

  @Test
  void namesASocketThatIsMissing(@TempDir Path directory) throws IOException {
    var absent = (Location.Remote) Locations.destination("lmtp+unix:" + directory + "/a", null);
    assertFails(
        () -> sink(absent, ANONYMOUS, "ann@x").open(Folder.TOP), Kind.TEMPORARY, "No such file");
  }

  @Test
  void aSurplusReplyIsNotTakenForTheNextMessages() throws IOException {
    server.answer("END", "250 taken\r\n550 surplus", 1);
    FolderWriter writer = open("ann@x");
    assertThat(List.of(send(writer, PLAIN), send(writer, PLAIN))).containsOnly(STORED);
  }

  @Test
  void lmtpRetriesOnlyThoseWhoWerePutOff() throws IOException {
    server.answer("END bob", "452 4.2.2 full", 1);
    FolderWriter writer = sink(server.location(LMTP), ANONYMOUS, "ann@x", "bob@x").open(Folder.TOP);
    assertFails(() -> send(writer, PLAIN), Kind.DEFERRED, "it did reach ann@x");
    assertThat(send(writer, PLAIN)).isEqualTo(STORED);
    assertThat(server.commands().get(0)).startsWith("LHLO ");
    assertThat(recipients()).containsExactly(List.of("ann@x"), List.of("bob@x"));
  }

  @Test
  void contentThatFailsHalfwayIsNotDelivered() throws IOException {
    Content failsWhenSent =
        new Content() {
          @Override
          public long size() {
            return PLAIN.length();
          }

          @Override
          public InputStream open() {
            return new ByteArrayInputStream(PLAIN.getBytes(ISO_8859_1));
          }

          @Override
          public void writeTo(OutputStream out) throws IOException {
            out.write(new byte[100_000]);
            if (server.commands().contains("DATA")) {
              throw new IOException("bad sector");
            }
          }
        };
    FolderWriter writer = open("ann@x");
    assertThatThrownBy(() -> writer.write(List.of(mail(failsWhenSent, null))))
        .hasMessage("bad sector");
    send(writer, PLAIN);
    assertThat(server.messages()).extracting(Message::text).containsExactly(PLAIN);
  }

  @ParameterizedTest
  @CsvSource({
    "CONNECT, 421 busy,          TEMPORARY, 421 busy",
    "CONNECT, 554 go away,       IO,        554 go away",
    "CONNECT, * OK IMAP4 ready,  IO,        IMAP4",
    "EHLO,    hang up,           TEMPORARY, closed",
    "END,     hang up,           TEMPORARY, closed",
    "RCPT,    354 go ahead,      TEMPORARY, out of turn",
    "DATA,    250 taken,         TEMPORARY, answered DATA",
    "MAIL,    530 5.7.0 log in,  LOGIN,     530 5.7.0 log in"
  })
  void namesWhatWentWrong(String step, String reply, Kind kind, String words) {
    server.answer(step, reply);
    assertFails(() -> send(open("ann@x"), PLAIN), kind, words);
  }

  @Test
  void fallsBackToHelo() throws IOException {
    server.answer("EHLO", "502 what?");
    assertThat(send(open("ann@x"), PLAIN)).isEqualTo(STORED);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void sendsUnderVerifiedTls(boolean implicit) throws IOException {
    server.secure(identity.context(), implicit);
    send(sink(server.location(SMTP), trusting(), "ann@x").open(Folder.TOP), PLAIN);
    assertThat(server.messages()).extracting(Message::secure).containsExactly(true);
  }

  @Test
  void neverFallsBackToPlaintext() {
    SmtpSink sink = sink(server.location(SMTP), trusting(), "ann@x");
    assertFails(() -> sink.open(Folder.TOP), Kind.IO, "does not offer STARTTLS");
  }

  @Test
  void refusesACertificateForAnotherName() {
    server.secure(identity.context(), false);
    var byName = new Location.Remote(SMTP, false, null, "localhost", server.port(), List.of());
    assertFails(() -> sink(byName, trusting(), "ann@x").open(Folder.TOP), Kind.IO, "not trusted");
  }

  @ParameterizedTest
  @CsvSource({
    "false,     , PLAIN,   |ann|secret",
    "false, root, PLAIN,   ann|root|secret",
    "true,      , XOAUTH2, user=ann|auth=Bearer secret||"
  })
  void logsIn(boolean oauth2, String admin, String mechanism, String response) throws IOException {
    server.offer("AUTH LOGIN PLAIN XOAUTH2");
    logIn(oauth2, admin);
    byte[] raw = response.replace('|', oauth2 ? '\1' : '\0').getBytes(ISO_8859_1);
    assertThat(server.commands())
        .contains("AUTH " + mechanism + " " + Base64.getEncoder().encodeToString(raw));
  }

  @ParameterizedTest
  @CsvSource({
    "AUTH PLAIN,  535 5.7.8 wrong, LOGIN,     535 5.7.8 wrong",
    "AUTH PLAIN,  454 4.7.0 later, TEMPORARY, 454 4.7.0 later",
    "AUTH PLAIN,  hang up,         TEMPORARY, closed",
    "AUTH GSSAPI, 235 unused,      LOGIN,     mechanisms",
    "DSN,         235 unused,      LOGIN,     offers no AUTH"
  })
  void namesWhyALoginFailed(String offer, String reply, Kind kind, String words) {
    server.offer(offer).answer("AUTH", reply);
    assertFails(() -> logIn(false, null), kind, words);
  }

  private void logIn(boolean oauth2, String admin) throws IOException {
    var account = new Location.Remote(SMTP, false, "ann", "127.0.0.1", server.port(), List.of());
    sink(account, new Access(() -> "secret", oauth2, admin, null, false, PATIENT), "ann@x")
        .open(Folder.TOP);
  }

  private static Access trusting() {
    return new Access(null, false, null, identity.certificate(), false, PATIENT);
  }

  private Stream<List<String>> recipients() {
    return server.messages().stream().map(Message::recipients);
  }

  private FolderWriter open(String... recipients) throws IOException {
    return sink(server.location(SMTP), ANONYMOUS, recipients).open(Folder.TOP);
  }

  private static SmtpSink sink(Location.Remote location, Access access, String... recipients) {
    return new SmtpSink(
        location, access, new Sending(new Envelope("", List.of(recipients)), false, false));
  }

  private static Outcome send(FolderWriter writer, String text) throws IOException {
    return writer.write(List.of(mail(content(text), null))).get(0);
  }

  private static Content content(String text) {
    return Content.of(text.getBytes(ISO_8859_1));
  }

  private static Mail mail(Content content, Envelope envelope) {
    return new Mail(Folder.TOP, new Entry("1", "1", 0, Flags.NONE, null), content, envelope, null);
  }

  private static void assertRefused(Outcome outcome, String words) {
    assertThat(outcome)
        .isInstanceOfSatisfying(
            Outcome.Refused.class, refused -> assertThat(refused.reason()).contains(words));
  }

  private static void assertFails(ThrowingCallable action, Kind kind, String words) {
    assertThatThrownBy(action)
        .hasMessageContaining(words)
        .isInstanceOfSatisfying(StoreException.class, e -> assertThat(e.kind()).isEqualTo(kind));
  }
}
