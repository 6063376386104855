package dev.mailmend.camel.internal.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.camel.internal.NormaliseProcessor;
import dev.mailmend.cli.Cli;
import dev.mailmend.store.smtp.Dialogue;
import dev.mailmend.store.smtp.RecordingServer;
import dev.mailmend.store.smtp.RecordingServer.Message;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.camel.CamelContext;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.model.RouteDefinition;
import org.apache.camel.support.PluginHelper;
import org.apache.camel.support.ResourceHelper;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GatewayConsumerTest {
  private static final String BROKEN = "Subject: Gr\u00c3\u00bc\u00c3\u009fe\r\n\r\nbody\r\n";
  private static final String MENDED = "Subject: =?UTF-8?B?R3LDvMOfZQ==?=\r\n\r\nbody\r\n";
  private static final String SIGNATURE =
      "DKIM-Signature: v=1; a=rsa-sha256; d=x.test; s=s; h=from:subject; bh=AA==; b=AA==\r\n";

  @AutoClose private final RecordingServer hop = new RecordingServer();
  @AutoClose private final CamelContext context = new DefaultCamelContext();
  private final String nextHop = "mailmend-" + hop.url();
  private final int port = freePort();

  GatewayConsumerTest() throws IOException {}

  @Test
  void theShippedRouteMendsAndHandsOn() throws Exception {
    Properties values = new Properties();
    values.put("listen", "127.0.0.1:" + port);
    values.put("next", hop.url());
    context.getPropertiesComponent().setOverrideProperties(values);
    PluginHelper.getRoutesLoader(context)
        .loadRoutes(ResourceHelper.resolveResource(context, "file:routes/gateway.yaml"));
    context.start();

    assertThat(send(BROKEN)).isEqualTo("250 2.0.0 queued");
    assertThat(hop.messages().get(0).text()).startsWith("Received: ").endsWith(MENDED);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100_000})
  void mendsSmallAndSpilledMessagesAlike(int lines) throws Exception {
    start("", route -> route.to("mailmend:normalise").to(nextHop));
    String more = "more\r\n".repeat(lines);
    send(BROKEN + more);
    assertThat(texts()).containsExactly(MENDED + more);
  }

  @Test
  void aMaildirHasTheMessageBeforeTheAnswerAndSignedFieldsStay(@TempDir Path maildir)
      throws Exception {
    start("", route -> route.to("mailmend:normalise").to("mailmend-maildir:" + maildir));
    assertThat(send(SIGNATURE + BROKEN)).startsWith("250");
    try (Stream<Path> files = Files.list(maildir.resolve("new"))) {
      assertThat(Files.readString(files.findAny().orElseThrow(), ISO_8859_1))
          .isEqualTo(
              "Return-Path: <me@sender.test>\r\nDelivered-To: ann@x\r\n" + SIGNATURE + BROKEN);
    }
  }

  @Test
  void aMaildirThatCannotBeWrittenGivesATemporaryRefusal(@TempDir Path maildir) throws Exception {
    start("", route -> route.to("mailmend-maildir:" + maildir));
    Files.delete(maildir.resolve("new"));
    Files.createFile(maildir.resolve("new"));
    assertThat(send(BROKEN)).startsWith("451");
  }

  @Test
  void theOriginalGoesOnWhenMendingFails() throws Exception {
    start("", route -> route.process(new NormaliseProcessor(null, null)).to(nextHop));
    assertThat(send(BROKEN)).startsWith("250");
    assertThat(texts()).containsExactly(BROKEN);
  }

  @ParameterizedTest
  @CsvSource({
    "'',               SIZE 30, 250 ok,        SIZE",
    "'',               SIZE,    550 5.6.0 odd, refused the mended form: 550",
    "&reportOnly=true, SIZE,    250 ok,        =?UTF-8?B?R3LDvMOfZQ==?="
  })
  void theOriginalGoesOnWithAFinding(
      String option, String offer, String firstVerdict, String recorded, @TempDir Path directory)
      throws Exception {
    Path changes = directory.resolve("changes.jsonl");
    hop.offer(offer).answer("END", firstVerdict, 1);
    start(option + "&changes=" + changes, route -> route.to("mailmend:normalise").to(nextHop));
    assertThat(send(BROKEN)).startsWith("250");
    assertThat(texts()).containsExactly(BROKEN);
    assertThat(Files.readAllLines(changes))
        .anyMatch(line -> line.contains(recorded) && line.contains("\"fingerprint\":null"));
  }

  @ParameterizedTest
  @CsvSource({"45, would grow to over 45 bytes", "35, is over 35 bytes"})
  void onlyTheFieldThatIsTooLargeStays(int limit, String recorded, @TempDir Path directory)
      throws Exception {
    Path changes = directory.resolve("changes.jsonl");
    start(
        "&maxFieldSize=" + limit + "&changes=" + changes,
        route -> route.to("mailmend:normalise").to(nextHop));
    String large = "To: J\u00c3\u00bcrgen <juergen@example.org>, b@x\r\n";
    send(large + BROKEN);
    assertThat(texts()).containsExactly(large + MENDED);
    assertThat(changes).content().contains("field-too-large", recorded);

    Path box = Files.createDirectory(directory.resolve("box"));
    Files.writeString(box.resolve("1.eml"), large + MENDED, ISO_8859_1);
    Cli.mailmend("restore", box, directory.resolve("back"), "--changes", changes).expect(0);
    assertThat(directory.resolve("back/1.eml")).content(ISO_8859_1).isEqualTo(large + BROKEN);
  }

  @Test
  void aHugeFieldOfAPartStaysButAHugeHeaderIsMended() throws Exception {
    start("", route -> route.to("mailmend:normalise").to(nextHop));
    String part =
        "Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\nTo: a@x"
            + ",\r\n \u00fc <a@x>".repeat(90_000)
            + "\r\n";
    String notes = "X-Note: a short one\r\n".repeat(50_000);
    send(part + BROKEN);
    send(notes + BROKEN);
    assertThat(texts().toList().equals(List.of(part + MENDED, notes + MENDED))).isTrue();
  }

  @Test
  void whatAStepOfTheRouteRemovedIsNeverSentAfterAll() throws Exception {
    hop.answer("END", "550 no", 1);
    start("", route -> route.setBody().constant(MENDED).to(nextHop));
    assertThat(send("Bcc: secret@x\r\n" + BROKEN)).isEqualTo("550 no");
    assertThat(texts()).isEmpty();
  }

  @Test
  void nothingChangesThatCannotBeRecorded(@TempDir Path directory) throws Exception {
    Path changes = directory.resolve("changes.jsonl");
    start("&changes=" + changes, route -> route.to("mailmend:normalise").to(nextHop));
    Files.delete(changes);
    Files.createDirectory(changes);
    send(BROKEN);
    Files.delete(changes);
    send(BROKEN);
    assertThat(texts()).containsExactly(BROKEN, MENDED);
  }

  /** The mailbox stores LF, adds a field and drops one, and gets each message twice. */
  @Test
  void restoreUndoesWhatRotatedRecordsHoldBehindLaterHops(@TempDir Path directory)
      throws Exception {
    Path changes = directory.resolve("changes.jsonl");
    start(
        "&received=true&changes=" + changes,
        route -> route.to("mailmend:normalise?fix=duplicates").to(nextHop));
    String twice = "X-A: b\r\n".repeat(40) + "To: a@x\r\nTo: a@x\r\n" + BROKEN;
    List<String> sent = List.of("Bcc: b@x\r\n" + BROKEN, twice, "X-N: 3\r\n" + BROKEN, BROKEN);
    send(sent.get(0));
    Path renamed = Files.move(changes, directory.resolve("changes.1"));
    send(sent.get(1));
    Path packed = directory.resolve("changes.2.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
      Files.copy(changes, out);
    }
    Files.write(changes, new byte[0]);
    send(sent.get(2));
    hop.answer("END", "550 not so", 1);
    send(sent.get(3));

    Path box = Files.createDirectory(directory.resolve("box"));
    for (int i = 0; i < 8; i++) {
      Files.writeString(
          box.resolve(i + ".eml"), stored(hop.messages().get(i / 2).text()), ISO_8859_1);
    }
    Path back = directory.resolve("back");
    Cli.mailmend(
            "restore", box, back, "--changes", renamed, "--changes", packed, "--changes", changes)
        .expect(0);
    for (int i = 0; i < 8; i++) {
      assertThat(Files.readString(back.resolve(i + ".eml"), ISO_8859_1))
          .startsWith(stored(""))
          .endsWith(stored(sent.get(i / 2)).substring(stored("").length()));
    }
  }

  private static String stored(String message) {
    return "Delivered-To: ann@x\n" + message.replace("Bcc: b@x\r\n", "").replace("\r", "");
  }

  @Test
  void theClientKeepsAMessageThatAnotherStepDropsOrFailsOn() throws Exception {
    start(
        "",
        route ->
            route
                .filter(exchange -> exchange.getMessage().getBody(String.class).contains("body"))
                .throwException(new IllegalStateException("no"))
                .to(nextHop));
    assertThat(send(BROKEN)).startsWith("451");
    assertThat(send("Subject: filtered\r\n")).startsWith("451");
    assertThat(texts()).isEmpty();
  }

  @Test
  void aDeliveredMessageIsAcceptedWhateverFollows() throws Exception {
    start("", route -> route.to(nextHop).to(nextHop));
    assertThat(send(BROKEN)).startsWith("250");
    assertThat(texts()).hasSize(1);
  }

  @Test
  void needsADestination() {
    assertThatThrownBy(() -> start("", route -> route.to("mailmend:normalise")))
        .hasStackTraceContaining("exactly one mailmend destination");
  }

  @Test
  void servesMetricsAndHealth() throws Exception {
    int http = freePort();
    start("&metricsPort=" + http, route -> route.to("mailmend:normalise").to(nextHop));
    send(BROKEN);
    hop.answer("RCPT", "550 unknown");
    send(BROKEN);

    assertThat(get(http, "/metrics").body())
        .contains(
            "mailmend_gateway_messages_total{status=\"delivered\"} 1.0",
            "mailmend_gateway_messages_total{status=\"refused\"} 1.0",
            "mailmend_gateway_refusals_total{code=\"550\",step=\"rcpt\"} 1.0",
            "mailmend_gateway_mended_total 1.0",
            "mailmend_gateway_delay_seconds_count 1");
    assertThat(get(http, "/health").statusCode()).isEqualTo(200);
    hop.answer("CONNECT", "421 busy");
    assertThat(get(http, "/health").statusCode()).isEqualTo(503);
  }

  private void start(String options, Consumer<RouteDefinition> steps) throws Exception {
    String uri =
        "mailmend-gateway:127.0.0.1:"
            + port
            + (options.contains("received")
                ? "?" + options.substring(1)
                : "?received=false" + options);
    RouteBuilder.addRoutes(context, builder -> steps.accept(builder.from(uri)));
    context.start();
  }

  /** The answer to RSET shows that the transaction has been counted. */
  private String send(String text) throws IOException {
    try (Dialogue client = Dialogue.with(port)) {
      String reply = client.send("ann@x", text);
      client.say("RSET");
      return reply;
    }
  }

  private Stream<String> texts() {
    return hop.messages().stream().map(Message::text);
  }

  private static HttpResponse<String> get(int port, String path) throws Exception {
    var request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path)).build();
    return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
  }

  private static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
