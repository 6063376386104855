package dev.mailmend.gateway;

import static dev.mailmend.store.smtp.SmtpProvider.SMTP;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.gateway.hop.Relay;
import dev.mailmend.io.net.Access;
import dev.mailmend.store.smtp.Dialogue;
import dev.mailmend.store.smtp.RecordingServer;
import dev.mailmend.store.smtp.RecordingServer.Message;
import dev.mailmend.store.smtp.SelfSigned;
import dev.mailmend.store.smtp.SmtpProvider;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class GatewayServerTest implements MessageHandler {
  private static final String PLAIN = "Subject: a\r\n\r\nbody\r\n";
  private static final int MAX_SIZE = 1_000_000;

  private final RecordingServer hop = new RecordingServer();
  private final BlockingQueue<Report> reports = new LinkedBlockingQueue<>();
  private final BlockingQueue<Refusal> refusals = new LinkedBlockingQueue<>();
  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private SmtpProvider protocol = SMTP;
  private List<Network> allowed = List.of();
  private String listen = "127.0.0.1:0";
  private ServerIdentity tls;
  private boolean received;
  private int maxConnections = 10;
  private Duration idleTimeout = Duration.ofMinutes(1);
  private Duration hopTimeout = Duration.ofMinutes(1);
  private Relay relay;
  private GatewayServer gateway;
  private Dialogue client;

  GatewayServerTest() throws IOException {}

  @Override
  public Carried carry(Handover handover) throws IOException {
    handover.sendOriginal();
    return Carried.UNTOUCHED;
  }

  @Override
  public void refused(Refusal refusal) {
    refusals.add(refusal);
  }

  @Override
  public void warn(String trouble) {
    warnings.add(trouble);
  }

  @Override
  public void report(Report report) {
    reports.add(report);
  }

  private int start() throws IOException {
    relay =
        new Relay(hop.location(protocol), new Access(null, false, null, null, false, hopTimeout));
    var settings =
        new GatewaySettings(
            ListenAddress.parse(listen),
            allowed,
            "gw.test",
            tls,
            received,
            MAX_SIZE,
            3,
            maxConnections,
            idleTimeout);
    gateway = new GatewayServer(settings, relay, this);
    gateway.start();
    return port();
  }

  private int port() {
    return gateway.address().socket() instanceof InetSocketAddress tcp ? tcp.getPort() : 0;
  }

  private void connect() throws IOException {
    client = Dialogue.with(start());
  }

  @AfterEach
  void stop() throws Exception {
    if (client != null) {
      client.close();
    }
    hop.close();
    gateway.drain(Duration.ZERO);
    relay.close();
  }

  @Test
  void passesTheEnvelopeAndItsParametersUnchanged() throws IOException {
    hop.offer("PIPELINING", "SIZE", "8BITMIME", "SMTPUTF8", "DSN", "XFORWARD NAME ADDR");
    List<String> commands =
        List.of(
            "XFORWARD NAME=mx.test ADDR=192.0.2.1",
            "MAIL FROM:<> SIZE=20 BODY=8BITMIME SMTPUTF8 RET=HDRS ENVID=a+2Bb",
            "RCPT TO:<Jörg@bücher.test> NOTIFY=SUCCESS,FAILURE ORCPT=rfc822;j@x",
            "RCPT TO:<\"a> \\\" b\"@x>");
    connect();
    for (String command : commands) {
      assertThat(client.say(command)).startsWith("250");
    }
    assertThat(hop.commands().subList(1, 5)).isEqualTo(commands);
  }

  @Test
  void forgetsXforwardAfterItsTransaction() throws IOException {
    hop.offer("XFORWARD NAME");
    connect();
    assertThat(client.say("XFORWARD ADDR=192.0.2.1")).startsWith("501");
    client.say("XFORWARD NAME=mx.test");
    client.send("ann@x", PLAIN);
    client.send("ann@x", PLAIN);
    assertThat(hop.commands()).containsOnlyOnce("XFORWARD NAME=mx.test");
  }

  @Test
  void offersOnlyWhatTheNextHopCanHonour() throws IOException {
    hop.offer("SIZE 5000", "DSN", "CHUNKING", "AUTH PLAIN", "XCLIENT ADDR");
    connect();
    assertThat(client.offer()).containsExactly("DSN", "PIPELINING", "SIZE 5000", "SMTPUTF8");
  }

  @ParameterizedTest
  @CsvSource({
    "MAIL FROM:<a@x> SIZE=5,          250, MAIL FROM:<a@x>",
    "mail from: a@x,                  250, MAIL FROM:<a@x>",
    "MAIL FROM:<a@x> AUTH=<>,         250, MAIL FROM:<a@x>",
    "MAIL FROM:<a@x> BODY=BINARYMIME, 555,",
    "MAIL FROM:<a@x> SMTPUTF8,        250, MAIL FROM:<a@x>",
    "MAIL FROM:<a@bücher.test> SMTPUTF8, 250, MAIL FROM:<a@xn--bcher-kva.test>",
    "MAIL FROM:<jörg@x> SMTPUTF8,     553,",
    "MAIL FROM:<j\udcf6rg@x>,         250, MAIL FROM:<j\udcf6rg@x>",
    "MAIL FROM:<a@x> RET=FULL,        555,",
    "MAIL FROM:<a@x> XVERP,           250, MAIL FROM:<a@x> XVERP",
    "' \tMAIL \t FROM: <a@x>\tBODY=7BIT \r', 250, MAIL FROM:<a@x> BODY=7BIT",
    "MAIL FROM:<A B <a@x>>,           250, MAIL FROM:<A B <a@x>>",
    "MAIL FROM:a\\ b@x,               250, MAIL FROM:<a\\ b@x>",
    "'MAIL FROM:<a\rRSET@x>',         250, MAIL FROM:<a RSET@x>",
    "MAIL FROM:<a@x>\0junk,           250, MAIL FROM:<a@x>",
    "MAIL FROM:<a@x> SIZE=many,       501,",
    "MAIL FROM:<a@x> SIZE=99999999999999999999, 552,",
    "MAIL FROM:<a@x,                  250, MAIL FROM:<a@x",
    "MAIL FROM:,                      501,",
    "MAIL FROM:<a\tb@x>,              250, MAIL FROM:<a\tb@x>",
    "RCPT TO:<a@x>,                   503,",
    "DATA,                            503,",
    "XFORWARD NAME=x,                 502,",
    "AUTH PLAIN,                      500,",
    "LHLO x,                          500,",
    "STARTTLS,                        502,",
    "VRFY ann,                        252,",
    "Subject: a,                      421,",
    "BDAT 5,                          502,",
    "POST / HTTP/1.1,                 502,"
  })
  void judgesCommands(String command, String code, String passedOn) throws IOException {
    hop.offer("8BITMIME");
    connect();
    assertThat(client.say(command)).startsWith(code);
    assertThat(refusals).hasSize(code.startsWith("2") ? 0 : 1);
    assertThat(hop.commands().stream().skip(1).filter(sent -> !sent.equals("QUIT")))
        .containsExactlyElementsOf(passedOn == null ? List.of() : List.of(passedOn));
  }

  @ParameterizedTest
  @ValueSource(strings = {"MAIL", "RCPT", "DATA", "END"})
  void refusalsReachTheClientWithTheirCodeAndText(String step) throws Exception {
    hop.answer(step, "550-5.1.1 no Jörg\r\n550 5.1.1 here", 1);
    connect();
    assertThat(client.send("ann@x", PLAIN)).isEqualTo("550 5.1.1 no Jörg 5.1.1 here");
    client.say("RSET");
    assertThat(reports.take().reply().code()).isEqualTo(550);
    assertThat(client.send("ann@x", PLAIN)).isEqualTo("250 2.0.0 queued");
  }

  @ParameterizedTest
  @CsvSource({
    "MAIL, hang up",
    "RCPT, hang up",
    "DATA, 250 odd",
    "END, hang up",
    "END, 421 bye",
    "END, nonsense"
  })
  void aNextHopThatFailsGivesATemporaryRefusal(String step, String reply) throws Exception {
    hop.answer(step, reply);
    connect();
    assertThat(client.send("ann@x", PLAIN)).startsWith("451");
    client.say("RSET");
    assertThat(reports.take().cause()).contains(hop.url());
  }

  @Test
  void soDoesOneThatIsSlow() throws IOException {
    hopTimeout = Duration.ofMillis(300);
    hop.answer("END", RecordingServer.SILENCE);
    connect();
    assertThat(client.send("ann@x", PLAIN)).startsWith("451");
  }

  @Test
  void whatWasOfferedWhileTheNextHopWasDownCausesNoBounce() throws IOException {
    hop.offer().answer("CONNECT", RecordingServer.HANG_UP, 2);
    connect();
    assertThat(client.say("MAIL FROM:<a@x> RET=HDRS")).startsWith("451");
    assertThat(client.say("MAIL FROM:<a@x> RET=HDRS")).startsWith("451");
    assertThat(client.send("ann@x", PLAIN)).startsWith("250");
  }

  @Test
  void replacesAKeptConnectionThatTheNextHopClosed() throws IOException {
    connect();
    client.send("ann@x", PLAIN);
    hop.hangUp();
    assertThat(client.send("ann@x", PLAIN)).startsWith("250");
  }

  @ParameterizedTest
  @CsvSource({"LMTP, 1", "SMTP, 3"})
  void limitsRecipients(SmtpProvider spoken, int limit) throws IOException {
    protocol = spoken;
    hop.answer("RCPT TO:<nobody", "550 unknown");
    connect();
    client.say("MAIL FROM:<>");
    assertThat(client.say("RCPT TO:<nobody@x>")).isEqualTo("550 unknown");
    for (int i = 0; i < limit; i++) {
      assertThat(client.say("RCPT TO:<" + i + "@x>")).startsWith("250");
    }
    assertThat(client.say("RCPT TO:<more@x>")).startsWith("452 4.5.3");
    client.say("DATA");
    assertThat(client.say(PLAIN + ".")).startsWith("250");
    assertThat(hop.messages().get(0).recipients()).hasSize(limit);
  }

  @Test
  void answersPipelinedCommandsInOrder() throws IOException {
    connect();
    String transaction = "MAIL FROM:<>\r\nRCPT TO:<ann@x>\r\nDATA\r\n" + PLAIN + ".\r\n";
    client.write(transaction + transaction + "QUIT\r\n");
    for (String code : "250 250 354 250 250 250 354 250 221".split(" ", -1)) {
      assertThat(client.reply()).startsWith(code);
    }
    assertThat(hop.messages()).extracting(Message::text).containsExactly(PLAIN, PLAIN);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"\n.\n", "\n.\r\n", "\r\n.\n", "\r.\r", "\r.\r\n", "\r\n.\r", "\r\r.\r\r\n"})
  void onlyCrLfDotCrLfEndsAMessage(String falseEnd) throws IOException {
    connect();
    client.send("ann@x", PLAIN + "x" + falseEnd + "MAIL FROM:<b@x>\r\nRCPT TO:<c@x>\r\nDATA\r\n");
    assertThat(client.say("QUIT")).startsWith("221");
    assertThat(hop.messages()).hasSize(1);
    assertThat(hop.messages().get(0).text())
        .endsWith("DATA\r\n")
        .doesNotContainPattern("(?<!\r)\n|\r\\.");
  }

  @Test
  void aMessageThatIsCutShortIsNotDelivered() throws Exception {
    connect();
    client.begin("ann@x");
    client.write(PLAIN);
    client.close();
    gateway.drain(Duration.ofMinutes(1));
    assertThat(hop.commands()).doesNotContain("DATA");
  }

  @Test
  void carriesAMessageOfTheLargestSizeAndNoLarger() throws IOException {
    String largest = ("X-A: " + "\u00fc".repeat(93) + "\r\n").repeat(MAX_SIZE / 100);
    connect();
    assertThat(client.send("ann@x", "x" + largest)).startsWith("552 5.3.4");
    assertThat(client.send("ann@x", largest)).startsWith("250");
    assertThat(hop.messages()).extracting(Message::text).containsExactly(largest);
  }

  @Test
  void addsAReceivedFieldThatNoClientCanShape() throws IOException {
    received = true;
    connect();
    client.say("EHLO (evil;");
    client.send("ann@x", PLAIN);
    assertThat(hop.messages().get(0).text())
        .matches(
            "Received: from unknown \\(\\[127.0.0.1]\\)\r\n"
                + "\tby gw.test \\(mailmend\\) with ESMTP id \\p{XDigit}{12}\r\n"
                + "\t\\(envelope-from <me@sender.test>\\)\r\n\tfor <ann@x>;\r\n"
                + "\t\\w{3}, \\d+ \\w{3} \\d{4} [\\d:]{8} [+-]\\d{4}\r\n"
                + PLAIN);
  }

  @Test
  void stopsALoop() throws IOException {
    String hops = "Received: by x\r\n".repeat(100);
    connect();
    assertThat(client.send("ann@x", hops + PLAIN + hops)).startsWith("250");
    assertThat(client.send("ann@x", hops + "received: by y\r\n" + PLAIN)).startsWith("554 5.4.6");
  }

  @ParameterizedTest
  @CsvSource({"127.0.0.0/31, 220", "127.0.0.2/31, 554", "::/0, 554", "127.0.0.1, 220"})
  void admitsOnlyAllowedClients(String network, String code) throws IOException {
    allowed = List.of(Network.parse(network));
    client = new Dialogue(start());
    assertThat(client.reply()).startsWith(code);
  }

  @Test
  void limitsConnectionsAndTheLengthOfCommands() throws IOException {
    maxConnections = 1;
    connect();
    try (Dialogue second = new Dialogue(port())) {
      assertThat(second.reply()).startsWith("421 4.3.2 Too many connections");
    }
    assertThat(client.say("NOOP " + "x".repeat(4091) + " ".repeat(9000))).startsWith("250");
    assertThat(client.say("NOOP " + "x".repeat(4092))).startsWith("500").contains("too long");
    assertThat(client.send("ann@x", PLAIN)).startsWith("250");
    assertThat(refusals).extracting(Refusal::step).containsExactly("connect", "other");
  }

  @Test
  void dismissesASilentClient() throws IOException {
    idleTimeout = Duration.ofMillis(100);
    client = new Dialogue(start());
    client.reply();
    assertThat(client.reply()).startsWith("421 4.4.2 Timeout");
  }

  @Test
  void cutsOffAClientThatReadsNoReplies() throws Exception {
    idleTimeout = Duration.ofMillis(100);
    client = new Dialogue(start());
    assertThatThrownBy(
            () -> {
              while (true) {
                client.write("MAIL FROM:<> BODY=" + "x".repeat(4000) + "\n");
                refusals.clear();
              }
            })
        .isInstanceOf(IOException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"RCPT", "DATA"})
  void givesTheEnvelopeAgainToANextHopThatTiredOfWaiting(String step) throws IOException {
    connect();
    client.say("MAIL FROM:<a@x>");
    client.say("RCPT TO:<ann@x>");
    hop.answer(step, "421 4.4.2 silent for too long", 1);
    assertThat(client.say("RCPT TO:<bob@x>")).startsWith("250");
    client.say("DATA");
    assertThat(client.say(PLAIN + ".")).startsWith("250");
    assertThat(hop.messages())
        .extracting(Message::recipients)
        .containsExactly(List.of("ann@x", "bob@x"));
  }

  @Test
  void aRecipientThatIsRefusedTheSecondTimeDefersTheMessage() throws IOException {
    connect();
    client.begin("ann@x");
    hop.hangUp();
    hop.answer("RCPT", "550 gone");
    assertThat(client.say(PLAIN + ".")).startsWith("451");
  }

  @ParameterizedTest
  @CsvSource({
    "SIZE=20,  a, ann@x,  SIZE=20",
    "SIZE=900, a, ann@x,  SIZE=900",
    "SIZE=3,   a, ann@x,  SIZE=20",
    "SMTPUTF8, a, ann@x,  ''",
    "SMTPUTF8, ü, ann@x,  SMTPUTF8",
    "SMTPUTF8, a, jörg@x, SMTPUTF8"
  })
  void mailSaysWhatIsTrueOfTheMessage(String asked, String subject, String to, String said)
      throws IOException {
    connect();
    client.say("MAIL FROM:<> " + asked);
    client.say("RCPT TO:<" + to + ">");
    client.say("DATA");
    client.say("Subject: " + subject + "\r\n\r\nbody\r\n.");
    assertThat(hop.messages())
        .extracting(Message::mail)
        .containsExactly(("MAIL FROM:<> " + said).strip());
  }

  @ParameterizedTest
  @CsvSource({"4488, true", "5000, false"})
  void leavesRoomForItsReceivedFieldOrGoesWithout(int size, boolean traced) throws IOException {
    received = true;
    hop.offer("SIZE 5000");
    connect();
    assertThat(client.offer()).contains("SIZE 4488");
    client.send("ann@x", PLAIN + "x".repeat(size - PLAIN.length() - 2) + "\r\n");
    assertThat(hop.messages().get(0).text().startsWith("Received:")).isEqualTo(traced);
  }

  @ParameterizedTest
  @CsvSource({
    "552 5.3.4 too big, 250",
    "554 5.4.0 Error: too many hops, 250",
    "550 Too many \"Received\" headers, 250",
    "550 5.7.1 spam, 550"
  })
  void aRefusalThatItsReceivedFieldMayHaveCausedGetsASecondAttempt(String refusal, String code)
      throws IOException {
    received = true;
    hop.answer("END", refusal, 1);
    connect();
    assertThat(client.send("ann@x", PLAIN)).startsWith(code);
    assertThat(hop.messages()).allMatch(message -> message.text().equals(PLAIN));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "' (as root)~'       | '~ (as root)~'",
        "'\tx~'              | '~\tx~'",
        "From a@x Mon~       | X-Mailbox-Line: From a@x Mon~",
        "From a~>From b~ c~  | X-Mailbox-Line: From a~X-Mailbox-Line: >From b~~ c~",
        "From : a@x~         | From : a@x~"
      })
  void aFirstLineKeepsItsMeaningBelowTheReceivedField(String first, String below)
      throws IOException {
    received = true;
    connect();
    for (String rest : List.of(PLAIN, PLAIN + "more\r\n".repeat(30_000))) {
      client.send("ann@x", first.replace("~", "\r\n") + rest);
      assertThat(hop.messages().remove(0).text().split(" [+-]\\d{4}\r\n", 2)[1])
          .isEqualTo(below.replace("~", "\r\n") + rest);
    }
  }

  @ParameterizedTest
  @CsvSource({"LMTP, 250 452 250", "SMTP, 250 250 250"})
  void anLmtpClientGetsAVerdictForEachRecipient(SmtpProvider spoken, String codes)
      throws IOException {
    protocol = spoken;
    listen = "lmtp://127.0.0.1:0";
    hop.answer("END full", "452 4.2.2 over quota").answer("RCPT TO:<nobody", "550 unknown");
    client = new Dialogue(start());
    client.write(
        "EHLO a\nLHLO a\nMAIL FROM:<>\nDATA\nRCPT TO:<nobody>\nRCPT TO:<a>\nRCPT TO:<full>\n");
    client.write("RCPT TO:<a>\nDATA\n" + PLAIN + ".\r\n");
    assertThat(client.finish().toString().replaceAll("[^\\d ]", ""))
        .isEqualTo("220 500 250 250 503 550 250 250 250 354 " + codes);
  }

  @Test
  void listensOnAUnixSocketThatAKillLeftBehind(@TempDir Path directory) throws Exception {
    var socket = UnixDomainSocketAddress.of(directory.resolve("s"));
    ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(socket).close();
    listen = "smtp+unix:" + socket;
    start();
    assertThatThrownBy(ListenAddress.parse(listen)::bind).hasMessageContaining("cannot listen");
    try (SocketChannel channel = SocketChannel.open(socket)) {
      String all = "MAIL FROM:<>\r\nRCPT TO:<a@x>\r\nDATA\r\n" + PLAIN + ".\r\nQUIT\r\n";
      channel.write(ByteBuffer.wrap(all.getBytes(ISO_8859_1)));
      assertThat(Channels.newInputStream(channel).readAllBytes())
          .asString(ISO_8859_1)
          .contains("250 2.0.0 queued");
    }
    gateway.drain(Duration.ZERO);
    assertThat(directory).isEmptyDirectory();
  }

  @ParameterizedTest
  @CsvSource({"220 hello, 250", "554 not you, 554", "550 not authorised, 451"})
  void aNextHopWithXclientAloneLearnsOfTheFirstClientOrGetsNoMail(String answer, String code)
      throws IOException {
    hop.offer("XCLIENT NAME ADDR PORT").answer("XCLIENT", answer);
    connect();
    client.say("XFORWARD ADDR=192.0.2.1 HELO=far.test");
    assertThat(client.send("ann@x", PLAIN)).startsWith(code);
    assertThat(hop.commands())
        .contains("XCLIENT NAME=[UNAVAILABLE] ADDR=192.0.2.1 PORT=[UNAVAILABLE]");
    assertThat(hop.commands().contains("EHLO far.test")).isEqualTo(code.equals("250"));
    client.send("ann@x", PLAIN);
    assertThat(hop.connections()).as("no other mail takes on that identity").isEqualTo(2);
  }

  /** Noise is commands, with RSET after it; then comes one message that is full of false ends. */
  @Test
  void noiseGetsAnswersAndSmugglesNothing() throws IOException {
    String[] pieces = {
      "MAIL FROM:",
      "RCPT TO:",
      "XFORWARD ",
      "NAME=",
      "EHLO ",
      "SIZE=",
      "BODY=",
      "SMTPUTF8",
      "<",
      ">",
      "\"",
      "\\",
      " ",
      "\t",
      "\0",
      "\u00ff",
      "\u00c3\u00bc",
      "@",
      "=",
      "9".repeat(30),
      ".",
      "\r",
      "\n",
      "\r\n",
      "\r\nMAIL FROM:<evil@x>\r\nRCPT TO:<evil@x>\r\n",
      "\nMAIL FROM:<",
      "\nRCPT TO:<"
    };
    String[] ends = {
      ".", ".", "\r", "\n", "\r\n", "\0", " ", "\r\nMAIL FROM:<>\r\nRCPT TO:<evil@x>\r\nDATA\r\n"
    };
    hop.offer("PIPELINING", "SIZE", "XFORWARD NAME");
    start();
    Random random = new Random(5321);
    int accepted = 0;
    for (int round = 0; round < 300; round++) {
      String text =
          ("x" + noise(random, ends) + "x")
              .replace("\r\n.\r\n", "\r\n..\r\n")
              .replace("\r\n.\r\n", "\r\n..\r\n");
      try (Dialogue noisy = new Dialogue(port())) {
        noisy.write(
            noise(random, pieces)
                + "\r\nRSET\r\nMAIL FROM:<>\r\nRCPT TO:<ann@x>\r\nDATA\r\n"
                + text
                + "\r\n.\r\n");
        List<Integer> codes = noisy.finish();
        assertThat(Collections.frequency(codes, 354)).isLessThan(2);
        accepted += Collections.frequency(codes, 354);
      }
    }
    assertThat(warnings).isEmpty();
    assertThat(accepted).isGreaterThan(200);
    assertThat(hop.messages())
        .hasSize(accepted)
        .allMatch(message -> message.recipients().equals(List.of("ann@x")))
        .allSatisfy(
            message ->
                assertThat(message.text())
                    .endsWith("x\r\n")
                    .doesNotContainPattern("(?<!\r)\n|\r\\.[\r\n]"));
    assertThat(hop.commands())
        .noneMatch(command -> command.contains("\r") || command.contains("\n"));
  }

  private static String noise(Random random, String[] pieces) {
    StringBuilder text = new StringBuilder();
    random.ints(random.nextInt(30), 0, pieces.length).forEach(at -> text.append(pieces[at]));
    return text.toString();
  }

  @Test
  void servesARenewedCertificateAndTheOldOneUntilItsKeyFits(@TempDir Path directory)
      throws Exception {
    SelfSigned old = SelfSigned.in(directory);
    SelfSigned renewed = SelfSigned.in(Files.createDirectory(directory.resolve("new")));
    tls = ServerIdentity.of(old.certificate(), old.key());
    listen = "smtps://127.0.0.1:0";
    start();
    Files.copy(renewed.certificate(), old.certificate(), StandardCopyOption.REPLACE_EXISTING);
    assertThat(List.of(greetingFor(old), greetingFor(old)))
        .allMatch(text -> text.startsWith("220"));
    assertThat(warnings).singleElement().asString().contains("does not belong");
    Files.copy(renewed.key(), old.key(), StandardCopyOption.REPLACE_EXISTING);
    assertThat(greetingFor(renewed)).startsWith("220");
  }

  private String greetingFor(SelfSigned trusted) throws IOException {
    try (Dialogue secure = new Dialogue(port())) {
      secure.secure(trusted.context());
      return secure.reply();
    }
  }

  @Test
  void startTlsDropsAllThatWasSaidInTheClear(@TempDir Path directory) throws Exception {
    SelfSigned identity = SelfSigned.in(directory);
    tls = ServerIdentity.of(identity.certificate(), identity.key());
    received = true;
    connect();
    assertThat(client.offer()).contains("STARTTLS");
    client.say("MAIL FROM:<>");
    assertThat(client.say("STARTTLS\r\nQUIT")).startsWith("220");
    client.secure(identity.context());
    assertThat(client.offer()).contains("DSN").doesNotContain("STARTTLS");
    assertThat(client.send("ann@x", PLAIN)).startsWith("250");
    assertThat(hop.messages().get(0).text()).contains("with ESMTPS id");
  }

  @Test
  void drainingEndsTheMessageInHandAndTakesNoOther() throws Exception {
    connect();
    try (Dialogue idle = Dialogue.with(port());
        Dialogue late = Dialogue.with(port())) {
      client.begin("ann@x");
      var drained = CompletableFuture.runAsync(this::drain);
      while (gateway.isAccepting()) {
        Thread.sleep(1);
      }
      assertThat(late.say("MAIL FROM:<>")).startsWith("421 4.3.2");
      assertThat(client.say(PLAIN + ".")).startsWith("250");
      assertThat(idle.reply()).startsWith("421 4.3.2");
      assertThatThrownBy(idle::reply).isInstanceOf(EOFException.class);
      drained.join();
    }
  }

  private void drain() {
    try {
      gateway.drain(Duration.ofMinutes(1));
    } catch (InterruptedException | IOException e) {
      throw new IllegalStateException(e);
    }
  }
}
