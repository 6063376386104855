package dev.mailmend.interop;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mailmend.cli.Cli;
import dev.mailmend.gateway.ServerIdentity;
import dev.mailmend.store.smtp.Dialogue;
import dev.mailmend.store.smtp.RecordingServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The gateway as a process, between real servers. */
@Timeout(600)
class GatewayIT {
  private static final String BROKEN_SUBJECT = "Subject: Gr\u00c3\u00bc\u00c3\u009fe\r\n";
  private static final String MENDED_SUBJECT = "Subject: =?UTF-8?B?R3LDvMOfZQ==?=";
  private static final String BODY = "\r\nK\u00c3\u00b6rper\r\n";
  private static final String BROKEN = "From: me@sender.test\r\n" + BROKEN_SUBJECT + BODY;

  /** Signs or verifies the file, with the public key at hand in place of DNS. */
  private static final String DKIM =
      """
      import dkim, sys
      message = open('message', 'rb').read()
      if sys.argv[1] == 'sign':
          field = dkim.sign(message, b's', b'sender.test', open('key.pem', 'rb').read(),
                            canonicalize=(b'simple', b'simple'), include_headers=[b'from', b'subject'])
          sys.stdout.buffer.write(field + message)
      else:
          record = b'v=DKIM1; p=' + b''.join(open('public.pem', 'rb').read().splitlines()[1:-1])
          print(dkim.verify(message, dnsfunc=lambda name, timeout=0: record))
      """;

  @TempDir Path scratch;
  private final Deque<AutoCloseable> running = new ArrayDeque<>();
  private final int port = Ports.free();
  private final int nextPort = Ports.free();
  private final String nextHop = "smtp://127.0.0.1:" + nextPort;

  GatewayIT() throws IOException {}

  @AfterEach
  void stopAll() throws Exception {
    for (AutoCloseable server : running) {
      server.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"content-filter.cf", "proxy-filter.cf"})
  void worksAsAPostfixFilterAndKeepsSignaturesValid(String snippet) throws Exception {
    int front = Ports.free();
    Postfix postfix = postfix(front, services(snippet, front));
    gateway("--config", "config/gateway.conf", "--hostname", "mx.test", nextHop);
    command("openssl", "genrsa", "-traditional", "-out", "key.pem", "2048");
    command("openssl", "rsa", "-in", "key.pem", "-pubout", "-out", "public.pem");

    try (Dialogue client = Dialogue.with(front)) {
      client.say("EHLO origin.test");
      assertThat(client.say("MAIL FROM:<> BODY=8BITMIME SIZE=99 RET=HDRS")).startsWith("250");
      assertThat(client.say("RCPT TO:<ann@dest.test> NOTIFY=NEVER ORCPT=rfc822;first@dest.test"))
          .startsWith("250");
      client.say("DATA");
      client.write(BROKEN + ".\r\n");
      assertThat(client.reply()).startsWith("250");
      assertThat(client.send(Postfix.USER, dkim("sign", BROKEN))).startsWith("250");
    }

    List<String> delivered = postfix.delivered();
    assertThat(delivered)
        .as(postfix.log())
        .hasSize(2)
        .allMatch(text -> text.contains("(mailmend)"));
    assertThat(only(delivered, "Return-Path: <>"))
        .contains(MENDED_SUBJECT)
        .endsWith(BODY.replace("\r", ""));
    String signed = only(delivered, "DKIM-Signature:");
    assertThat(dkim("verify", signed)).isEqualTo("True\n");
    assertThat(dkim("verify", signed.replace(BROKEN_SUBJECT.strip(), MENDED_SUBJECT)))
        .isEqualTo("False\n");
    // A daemon of its own writes the log, in the order of events.
    await(() -> postfix.log().contains("relay=virtual"));
    assertThat(postfix.log())
        .as("the first client")
        .containsPattern(
            "mailmend/smtpd.*client=" + (snippet.startsWith("content") ? ".*orig_client=" : ""));
  }

  /** OpenDKIM signs for 127.0.0.1 alone, so it must be told who the real client is. */
  @ParameterizedTest
  @ValueSource(strings = {"content-filter.cf", "proxy-filter.cf"})
  void aMilterSignsLocalMailAndNoOther(String snippet) throws Exception {
    int front = Ports.free();
    int milter = Ports.free();
    command("openssl", "genrsa", "-out", "key.pem", "2048");
    Files.writeString(
        scratch.resolve("opendkim.conf"),
        "Mode s\nDomain sender.test\nSelector s\nRequireSafeKeys no\nInternalHosts 127.0.0.1\n"
            + "KeyFile %s/key.pem\nSocket inet:%d@127.0.0.1\n".formatted(scratch, milter));
    Process signer =
        new ProcessBuilder("/usr/sbin/opendkim", "-f", "-x", scratch + "/opendkim.conf").start();
    running.push(signer::destroyForcibly);
    Ports.awaitListening(milter, signer);
    Postfix postfix =
        postfix(front, services(snippet, front), "smtpd_milters = inet:127.0.0.1:" + milter);
    gateway(nextHop);

    for (String source : List.of("127.0.0.1", "127.0.0.9")) {
      try (Dialogue client = new Dialogue(front, InetAddress.getByName(source))) {
        client.reply();
        client.say("EHLO origin.test");
        assertThat(client.send(Postfix.USER, "X-From: " + source + "\r\n" + BROKEN))
            .startsWith("250");
      }
    }

    List<String> delivered = postfix.delivered();
    assertThat(only(delivered, "X-From: 127.0.0.1")).containsOnlyOnce("DKIM-Signature:");
    assertThat(only(delivered, "X-From: 127.0.0.9"))
        .contains(MENDED_SUBJECT)
        .doesNotContain("DKIM-Signature:");
  }

  private String services(String snippet, int front) throws IOException {
    return Files.readString(Path.of("config/postfix", snippet))
        .replaceFirst("(?m)^smtp ", "127.0.0.1:" + front + " ")
        .replace(":10025", ":" + port)
        .replace(":10026", ":" + nextPort);
  }

  @Test
  void deliversToDovecotOverLmtp() throws Exception {
    Dovecot dovecot =
        Dovecot.start(
            "protocols = imap lmtp",
            "postmaster_address = postmaster@dest.test",
            "service lmtp {\ninet_listener lmtp {\nport = " + nextPort + "\n}\n}");
    running.push(dovecot);
    gateway("lmtp://127.0.0.1:" + nextPort);

    try (Dialogue client = Dialogue.with(port)) {
      assertThat(client.send("ann@dest.test", BROKEN)).startsWith("250").contains("Saved");
      assertThat(client.send("bob@dest.test", BROKEN)).startsWith("250");
    }

    for (String user : List.of("ann@dest.test", "bob@dest.test")) {
      assertThat(only(Postfix.messagesIn(dovecot.maildir(user)), MENDED_SUBJECT))
          .contains("Return-Path: <me@sender.test>");
    }
  }

  @Test
  void standsBetweenUnixSocketsBeforeDovecotOutlivesSighupAndCanBeUndone() throws Exception {
    Dovecot dovecot =
        Dovecot.start("protocols = imap lmtp", "postmaster_address = postmaster@dest.test");
    running.push(dovecot);
    Path socket = scratch.resolve("lmtp");
    Path changes = scratch.resolve("changes.jsonl");
    Mailmend.Running gateway =
        new Mailmend(scratch)
            .start(
                "gateway",
                "--listen",
                "lmtp+unix:" + socket,
                "--changes",
                changes,
                "lmtp+unix:" + dovecot.socket("lmtp"));
    running.push(gateway);
    await(
        () ->
            Files.readString(gateway.err()).contains("listening on")
                || !gateway.process().isAlive());
    command("sh", "-c", "kill -HUP " + gateway.process().pid());

    try (SocketChannel client = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      String envelope =
          "LHLO a\r\nMAIL FROM:<me@sender.test> SMTPUTF8\r\nRCPT TO:<ann@dest.test>\r\nRCPT TO:<bob@dest.test>\r\n";
      client.write(
          ByteBuffer.wrap((envelope + "DATA\r\n" + BROKEN + ".\r\nQUIT\r\n").getBytes(ISO_8859_1)));
      assertThat(Channels.newInputStream(client).readAllBytes())
          .asString(ISO_8859_1)
          .containsPattern("250 .*<ann@dest.test>.* Saved\r\n250 .*<bob@dest.test>.* Saved\r\n221");
    }

    for (String user : List.of("ann@dest.test", "bob@dest.test")) {
      Path back = scratch.resolve(user);
      Cli.mailmend("restore", dovecot.maildir(user), "maildir:" + back, "--changes", changes)
          .expect(0);
      assertThat(only(Postfix.messagesIn(dovecot.maildir(user)), MENDED_SUBJECT))
          .contains("with UTF8LMTP");
      assertThat(only(Postfix.messagesIn(back), "Return-Path:")).endsWith(BROKEN.replace("\r", ""));
    }
  }

  @Test
  void underRoutesItOutlivesSighupAndARefusalIsNoFailure() throws Exception {
    RecordingServer hop = new RecordingServer();
    running.push(hop);
    hop.answer("END", "450 later", 1);
    Path route = Path.of("routes/gateway.yaml").toAbsolutePath();
    Mailmend.Running routes =
        new Mailmend(scratch)
            .start("routes", route, "--set=listen=127.0.0.1:" + port, "--set=next=" + hop.url());
    running.push(routes);
    Ports.awaitGreeting(port, routes.process());
    command("sh", "-c", "kill -HUP " + routes.process().pid());

    try (Dialogue client = Dialogue.with(port)) {
      assertThat(client.send("ann@dest.test", BROKEN)).startsWith("450");
      assertThat(client.send("ann@dest.test", BROKEN)).startsWith("250");
    }
    routes.process().destroy();
    assertThat(routes.process().waitFor()).isZero();
  }

  @Test
  void everyAcceptedMessageArrivesThoughGatewayAndNextHopFail() throws Exception {
    int total = 10_000;
    Postfix postfix = postfix(nextPort, "127.0.0.1:" + nextPort + " inet n - n - - smtpd\n");
    Mailmend.Running first = gateway(nextHop);
    Set<String> accepted = ConcurrentHashMap.newKeySet();
    AtomicInteger next = new AtomicInteger();
    AtomicInteger deferrals = new AtomicInteger();
    ExecutorService threads = Executors.newCachedThreadPool();
    running.push(threads::shutdownNow);
    List<Future<?>> clients = new ArrayList<>();
    for (int i = 0; i < 50; i++) {
      clients.add(
          threads.submit(
              () -> {
                for (int n = next.getAndIncrement(); n < total; n = next.getAndIncrement()) {
                  accepted.add(sendUntilAccepted("X-Number: " + n, deferrals));
                }
                return null;
              }));
    }

    await(() -> accepted.size() > total / 3);
    first.kill();
    gateway(nextHop);
    await(() -> accepted.size() > total * 2 / 3);
    postfix.stop();
    await(() -> deferrals.get() >= 50);
    postfix.start();
    for (Future<?> client : clients) {
      client.get();
    }

    List<String> delivered = postfix.delivered();
    assertThat(delivered)
        .allMatch(text -> text.contains(MENDED_SUBJECT) && text.endsWith("rper\n"));
    Set<String> arrived =
        delivered.stream()
            .flatMap(String::lines)
            .filter(line -> line.startsWith("X-Number: "))
            .collect(Collectors.toSet());
    assertThat(accepted).hasSize(total).isEqualTo(arrived);
  }

  /** As a mail server does with its queue. */
  private String sendUntilAccepted(String field, AtomicInteger deferrals)
      throws InterruptedException {
    while (true) {
      try (Dialogue client = Dialogue.with(port)) {
        String reply = client.send(Postfix.USER, field + "\r\n" + BROKEN);
        if (reply.startsWith("250")) {
          return field;
        }
        assertThat(reply).startsWith("451");
        deferrals.incrementAndGet();
      } catch (IOException gatewayDown) {
        // No verdict, so the message is sent again.
      }
      Thread.sleep(200);
    }
  }

  @Test
  void drainsOnSigtermAndLogsOneLineWithoutTheContent() throws Exception {
    RecordingServer hop = new RecordingServer();
    running.push(hop);
    Mailmend.Running gateway = gateway(hop.url());

    try (Dialogue client = Dialogue.with(port)) {
      client.begin(Postfix.USER);
      gateway.process().destroy();
      await(this::turnsNewClientsAway);
      client.write(BROKEN + ".\r\n");
      assertThat(client.reply()).startsWith("250");
    }

    assertThat(
            gateway
                .await()
                .expect(0)
                .err()
                .lines()
                .skip(1)
                .filter(line -> !line.contains("step=connect")))
        .singleElement()
        .asString()
        .contains("from=\"<me@sender.test>\"", "form=mended", "status=delivered")
        .doesNotContain("Gr", "rper");
    assertThat(hop.messages().get(0).text()).contains(MENDED_SUBJECT);
  }

  private boolean turnsNewClientsAway() throws IOException {
    try (Dialogue late = new Dialogue(port)) {
      return late.reply().startsWith("421");
    }
  }

  @Test
  void carriesTheLargestMessageInASmallHeapAndLeavesNoFileBehind() throws Exception {
    Path temporary = Files.createDirectory(scratch.resolve("tmp"));
    Path maildir = scratch.resolve("Maildir");
    Mailmend small = new Mailmend(scratch).jvm("-Xmx48m").jvm("-Djava.io.tmpdir=" + temporary);
    Mailmend.Running gateway = gateway(small, "maildir:" + maildir);
    String mebibyte = ("x".repeat(126) + "\r\n").repeat(8192);

    try (Dialogue client = Dialogue.with(port)) {
      client.begin(Postfix.USER);
      client.write(BROKEN);
      for (int i = 0; i < 149; i++) {
        client.write(mebibyte);
      }
      assertThat(client.say(".")).startsWith("250");
      client.begin(Postfix.USER);
      client.write(mebibyte.repeat(20));
      gateway.kill();
    }

    assertThat(only(Postfix.messagesIn(maildir), MENDED_SUBJECT).length()).isGreaterThan(149 << 20);
    assertThat(temporary).isEmptyDirectory();
  }

  @ParameterizedTest
  @CsvSource({
    "genrsa -traditional -out key.pem 2048",
    "genrsa -out key.pem 2048",
    "ecparam -genkey -name prime256v1 -out key.pem",
    "ecparam -genkey -name secp521r1 -out key.pem",
    "genpkey -algorithm ed25519 -out key.pem"
  })
  void readsTheKeysThatOpensslWrites(String arguments) throws Exception {
    command(("openssl " + arguments).split(" "));
    command("openssl req -x509 -key key.pem -subj /CN=gw.test -out cert.pem".split(" "));
    assertThat(ServerIdentity.of(scratch.resolve("cert.pem"), scratch.resolve("key.pem")))
        .isNotNull();
  }

  private Postfix postfix(int listening, String services, String... settings) throws Exception {
    assumeTrue(System.getProperty("user.name").equals("root"), "Postfix's master needs root");
    Postfix postfix = new Postfix(listening, services, settings);
    running.push(postfix);
    return postfix;
  }

  private Mailmend.Running gateway(String... arguments) throws Exception {
    return gateway(new Mailmend(scratch), arguments);
  }

  private Mailmend.Running gateway(Mailmend product, String... arguments) throws Exception {
    List<String> all = new ArrayList<>(List.of("gateway", "--listen", "127.0.0.1:" + port));
    all.addAll(List.of(arguments));
    Mailmend.Running gateway = product.start(all.toArray());
    running.push(gateway);
    Ports.awaitGreeting(port, gateway.process());
    return gateway;
  }

  private String dkim(String action, String message) throws Exception {
    Files.writeString(scratch.resolve("message"), message, ISO_8859_1);
    return command("/usr/bin/python3", "-c", DKIM, action);
  }

  private String command(String... words) throws Exception {
    Path errors = scratch.resolve("errors");
    Process process =
        new ProcessBuilder(words)
            .directory(scratch.toFile())
            .redirectError(errors.toFile())
            .start();
    String output = new String(process.getInputStream().readAllBytes(), ISO_8859_1);
    int status = process.waitFor();
    assertThat(status).as(Files.readString(errors)).isZero();
    return output;
  }

  private static String only(List<String> messages, String part) {
    List<String> found = messages.stream().filter(text -> text.contains(part)).toList();
    assertThat(found).hasSize(1);
    return found.get(0);
  }

  private static void await(Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      Thread.sleep(10);
    }
  }
}
