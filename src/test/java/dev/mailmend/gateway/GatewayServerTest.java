package dev.mailmend.gateway;

import static dev.mailmend.store.smtp.SmtpProvider.SMTP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.io.net.Access;
import dev.mailmend.store.Mail;
import dev.mailmend.store.smtp.Dialogue;
import dev.mailmend.store.smtp.RecordingServer;
import dev.mailmend.store.smtp.RecordingServer.Message;
import dev.mailmend.store.smtp.SelfSigned;
import dev.mailmend.store.smtp.SmtpProvider;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import javax.net.ssl.SSLContext;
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
  private SmtpProvider protocol = SMTP;
  private List<Network> allowed = List.of();
  private SSLContext tls;
  private boolean received;
  private int maxConnections = 10;
  private Duration idleTimeout = Duration.ofMinutes(1);
  private Duration hopTimeout = Duration.ofMinutes(1);
  private Relay relay;
  private GatewayServer gateway;
  private Dialogue client;

  GatewayServerTest() throws IOException {}

  @Override
  public Carried carry(Mail mail, NextHop.Forwarding forwarding) throws IOException {
    return Carried.of(forwarding.deliver(mail));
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
            GatewaySettings.address("127.0.0.1:0"),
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
    return gateway.port();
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
    hop.offer("SIZE 5000", "DSN", "CHUNKING", "AUTH PLAIN", "XCLIENT NAME");
    connect();
    assertThat(client.offer()).containsExactly("DSN", "PIPELINING", "SIZE 5000");
  }

  @ParameterizedTest
  @CsvSource({
    "MAIL FROM:<a@x> SIZE=5,          250, MAIL FROM:<a@x>",
    "mail from: a@x,                  250, MAIL FROM:<a@x>",
    "MAIL FROM:<a@x> AUTH=<>,         250, MAIL FROM:<a@x>",
    "MAIL FROM:<a@x> BODY=BINARYMIME, 555,",
    "MAIL FROM:<a@x> SMTPUTF8,        555,",
    "MAIL FROM:<a@x> SIZE=many,       501,",
    "MAIL FROM:<a@x> SIZE=99999999999999999999, 552,",
    "MAIL FROM:<a@x,                  501,",
    "MAIL FROM:,                      501,",
    "MAIL FROM:<a\tb@x>,              501,",
    "RCPT TO:<a@x>,                   503,",
    "DATA,                            503,",
    "XFORWARD NAME=x,                 502,",
    "AUTH PLAIN,                      500,",
    "BDAT 5,                          502,",
    "POST / HTTP/1.1,                 502,"
  })
  void judgesCommands(String command, String code, String passedOn) throws IOException {
    hop.offer("8BITMIME");
    connect();
    assertThat(client.say(command)).startsWith(code);
    assertThat(hop.commands().stream().skip(1))
        .containsExactlyElementsOf(passedOn == null ? List.of() : List.of(passedOn));
  }

  @ParameterizedTest
  @ValueSource(strings = {"MAIL", "RCPT", "DATA", "END"})
  void refusalsReachTheClientWithTheirCodeAndText(String step) throws Exception {
    hop.answer(step, "550-5.1.1 no Jörg\r\n550 5.1.1 here", 1);
    connect();
    assertThat(client.send("ann@x", PLAIN)).isEqualTo("550 5.1.1 no Jörg 5.1.1 here");
    client.say("RSET");
    assertThat(reports.take().outcome().reply().code()).isEqualTo(550);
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
    assertThat(client.say("MAIL FROM:<a@x> SMTPUTF8")).startsWith("451");
    assertThat(client.say("MAIL FROM:<a@x> SMTPUTF8")).startsWith("451");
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
    String hops = "Received: by x\r\n".repeat(50);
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
    try (Dialogue second = new Dialogue(gateway.port())) {
      assertThat(second.reply()).startsWith("421 Too many connections");
    }
    assertThat(client.say("NOOP " + "x".repeat(1000))).startsWith("501").contains("too long");
  }

  @Test
  void dismissesASilentClient() throws IOException {
    idleTimeout = Duration.ofMillis(100);
    client = new Dialogue(start());
    client.reply();
    assertThat(client.reply()).startsWith("421 Timeout");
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
    try (Dialogue idle = Dialogue.with(gateway.port());
        Dialogue late = Dialogue.with(gateway.port())) {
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
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
