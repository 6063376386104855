package dev.mailmend.camel;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.store.local.Stores.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.job.Samples;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.smtp.RecordingServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.apache.camel.CamelContext;
import org.apache.camel.ConsumerTemplate;
import org.apache.camel.Exchange;
import org.apache.camel.builder.AggregationStrategies;
import org.apache.camel.builder.LambdaRouteBuilder;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What a job reports when a route drops, merges, refuses or holds back its mail. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RoutePromisesTest {
  @TempDir Path dir;
  private final CamelContext camel = new DefaultCamelContext();
  private String source;
  private String dest;

  @BeforeEach
  void sixMessages() throws IOException {
    source = "mailmend-mbox:" + Samples.mboxUpTo(dir.resolve("in"), 6);
    dest = "mailmend-maildir:" + dir.resolve("out");
  }

  @AfterEach
  void stop() {
    camel.stop();
  }

  @Test
  void aQueueThatNoRouteReadsEndsTheJobWithItsName() {
    assertThatThrownBy(
            () ->
                run(
                    routes -> {
                      routes.from(source).routeId("job").to("seda:stroe");
                      routes.from("seda:store?pollTimeout=20").to(dest);
                    }))
        .hasMessageContaining("no running route reads seda://stroe");
  }

  @Test
  void aDirectNameThatNoRouteReadsEndsTheJobAndSetsNothingAside() {
    assertThatThrownBy(
            () ->
                run(
                    routes ->
                        routes.from(source).routeId("job").to("direct:stroe?timeout=1", dest)))
        .hasMessageContaining("no running route reads direct://stroe");
    assertThat(dir.resolve("out.mailmend/set-aside")).doesNotExist();
  }

  @Test
  void aMessageInFlightAtACutIsNamedThoughOthersAreSentBeforeItsSecondTry() throws Exception {
    try (RecordingServer server = new RecordingServer()) {
      server.answer("END", RecordingServer.HANG_UP, 1);
      String smtp = "mailmend-" + server.url() + "?rcpt=a@example.org&state=" + dir.resolve("st");
      Jobs.Report report =
          run(
              routes -> {
                routes.from(source).routeId("job").to("seda:send");
                routes.from("seda:send?pollTimeout=20").to(smtp);
              });

      assertThat(new long[] {report.delivered(), report.failed()}).containsExactly(6, 0);
      assertThat(report.notes()).singleElement().asString().startsWith("sent again: INBOX 1");
    }
  }

  @Test
  void messagesThatAnAggregatorMergesAwayAreNamed() throws Exception {
    Jobs.Report report =
        run(
            routes ->
                routes
                    .from(source)
                    .routeId("job")
                    .aggregate(routes.constant(1), AggregationStrategies.useLatest())
                    .completionSize(3)
                    .to(dest));
    assertThat(report.delivered()).isEqualTo(2);
    assertThat(report.notes())
        .filteredOn(note -> note.contains("went into the aggregator"))
        .hasSize(4);
    assertThat(report.failed()).isEqualTo(4);
  }

  @Test
  void aFailureBehindAQueueOrATapSetsItsMessageAside() throws Exception {
    Jobs.Report report =
        run(
            routes -> {
              routes.from(source).routeId("job").wireTap("direct:tap").to("seda:queue");
              routes
                  .from("direct:tap")
                  .filter(is(2))
                  .throwException(new IllegalStateException("tap"));
              routes
                  .from("seda:queue?pollTimeout=20")
                  .filter(is(5))
                  .throwException(new IllegalStateException("queue"))
                  .end()
                  .to(dest);
            });
    assertThat(new long[] {report.read(), report.delivered(), report.failed()})
        .containsExactly(6, 4, 2);
    assertThat(Stores.tree(dir.resolve("out.mailmend/set-aside")))
        .containsValues(faulty(1), faulty(4));
  }

  @Test
  void aFailureThatTheRouteCatchesAroundAMulticastIsNone() throws Exception {
    Jobs.Report report =
        run(
            routes -> {
              routes
                  .from(source)
                  .routeId("job")
                  .doTry()
                  .to("direct:both")
                  .doCatch(Exception.class)
                  .end();
              routes
                  .from("direct:both")
                  .errorHandler(routes.noErrorHandler())
                  .multicast()
                  .to(dest)
                  .throwException(new IllegalStateException());
            });
    assertThat(new long[] {report.delivered(), report.failed()}).containsExactly(6, 0);
  }

  @Test
  void whatAnErrorHandlerTakesIsLeftOutWithANotice() throws Exception {
    Jobs.Report report = runWithSecondMessageDeadAt("file:");
    assertThat(new long[] {report.read(), report.delivered(), report.failed()})
        .containsExactly(6, 5, 0);
    assertThat(report.notes())
        .singleElement()
        .asString()
        .contains("INBOX 2", "error handler", "not this one");
    assertThat(Stores.tree(dir.resolve("dead"))).containsValue(faulty(1));
  }

  @Test
  void aSwitchThatIsOffIsNoUnusedOption() throws Exception {
    assertThat(
            run(routes -> routes.from(source + "?watch=false&recopy=false").routeId("job").to(dest))
                .delivered())
        .isEqualTo(6);
  }

  @Test
  void mailInADeadLetterStoreIsNamed() throws Exception {
    Jobs.Report report = runWithSecondMessageDeadAt("mailmend-maildir:");
    assertThat(report.notes()).singleElement().asString().contains("INBOX 2", "not this one");
    assertThat(read(Format.MAILDIR, dir.resolve("dead")).texts()).containsExactly(faulty(1));
  }

  @Test
  void aFolderThatOneMboxCannotKeepApartIsNamed() throws Exception {
    Jobs.Report report =
        run(
            routes ->
                routes
                    .from(source)
                    .routeId("job")
                    .setProperty(MailProcessors.FOLDER, routes.constant("2009"))
                    .to("mailmend-mbox:" + dir.resolve("out")));
    assertThat(report.delivered()).isEqualTo(6);
    assertThat(report.notes()).singleElement().asString().contains("2009", "does not keep apart");
  }

  @Test
  void withoutAStoreOnlyWhatReachesTheEndIsDelivered() throws Exception {
    Jobs.Report report =
        run(routes -> routes.from(source).routeId("job").filter(is(2)).process(exchange -> {}));
    assertThat(new long[] {report.read(), report.delivered()}).containsExactly(6, 1);
  }

  @Test
  void moreFoldersThanCanStayOpenKeepTheirTwinsApart() throws Exception {
    int[] numbers = IntStream.range(0, 80).map(n -> n % 40).toArray();
    LambdaRouteBuilder filing =
        routes ->
            routes
                .from(source)
                .routeId("job")
                .process(
                    exchange ->
                        exchange.setProperty(
                            MailProcessors.FOLDER,
                            "List "
                                + exchange
                                    .getMessage()
                                    .getBody(String.class)
                                    .replaceAll("(?s).*body (\\d+).*", "$1")))
                .to(dest);
    mbox(dir.resolve("in"), Arrays.copyOf(numbers, 40));
    run(filing);
    camel.removeRoute(stopped("job"));
    mbox(dir.resolve("in"), numbers);
    assertThat(run(filing).delivered()).isEqualTo(40);
    assertThat(read(Format.MAILDIR, dir.resolve("out")).texts()).hasSize(80);
  }

  @Test
  void aFolderNameFromMailStaysInsideTheDestination() throws Exception {
    run(
        routes ->
            routes
                .from(source)
                .routeId("job")
                .setProperty(MailProcessors.FOLDER, routes.constant("../../x/./\0"))
                .to("mailmend-eml:" + dir.resolve("out")));
    assertThat(read(Format.EML, dir.resolve("out")).texts()).hasSize(6);
    assertThat(dir.toFile().list()).containsExactlyInAnyOrder("in", "out", "out.mailmend");
  }

  @Test
  void twoJobsShareOneDestinationAndItsChangeRecord() throws Exception {
    String other = "mailmend-mbox:" + mbox(dir.resolve("other"), 6, 7);
    run(
        routes -> {
          routes.from(source).routeId("job").to("mailmend:normalise").delay(20).end().to(dest);
          routes.from(other).routeId("other").to("mailmend:normalise").delay(20).end().to(dest);
        });
    assertThat(Jobs.await(camel, "other").delivered()).isEqualTo(2);
    assertThat(read(Format.MAILDIR, dir.resolve("out")).texts())
        .containsExactlyInAnyOrderElementsOf(Samples.mendedUpTo(8));
    assertThat(Files.readAllLines(dir.resolve("out.mailmend/changes.jsonl"))).hasSize(8);
  }

  @Test
  void mailFromAProducerTemplateCanBeRestored() throws Exception {
    RouteBuilder.addRoutes(
        camel, routes -> routes.from("direct:in").to("mailmend:normalise", dest));
    camel.start();
    camel.createProducerTemplate().sendBody("direct:in", faulty(1));
    camel.stop();
    mailmend("restore", dir.resolve("out"), "eml:" + dir.resolve("back")).expect(0);
    assertThat(read(Format.EML, dir.resolve("back")).texts()).containsExactly(faulty(1));
  }

  @Test
  void suspendingAndResumingRepeatsNothing() throws Exception {
    List<String> seen = new CopyOnWriteArrayList<>();
    CountDownLatch third = new CountDownLatch(3);
    RouteBuilder.addRoutes(
        camel,
        routes ->
            routes
                .from(source)
                .routeId("job")
                .delay(30)
                .syncDelayed()
                .end()
                .process(
                    exchange -> {
                      seen.add(exchange.getProperty(MailProcessors.ID, String.class));
                      third.countDown();
                    }));
    camel.start();
    third.await();
    camel.getRouteController().suspendRoute("job");
    camel.getRouteController().resumeRoute("job");
    assertThat(Jobs.await(camel, "job").delivered()).isEqualTo(6);
    assertThat(seen).containsExactly("1", "2", "3", "4", "5", "6");
  }

  @Test
  void aConsumerTemplateGetsEachMessageOnceAndLargeOnesStayReadable() throws Exception {
    String large = faulty(2) + "a long line\n".repeat(100_000);
    Stores.file(dir, "tree/1.eml", faulty(1));
    Stores.file(dir, "tree/2.eml", large);
    camel.start();
    ConsumerTemplate template = camel.createConsumerTemplate();
    String uri = "mailmend-eml:" + dir.resolve("tree");
    List<Exchange> received = List.of(template.receive(uri), template.receive(uri));
    assertThat(template.receive(uri)).isNull();
    assertThat(received)
        .map(exchange -> exchange.getMessage().getBody(String.class).length())
        .containsExactlyInAnyOrder(faulty(1).length(), large.length());
  }

  private static org.apache.camel.Predicate is(int id) {
    return exchange -> String.valueOf(id).equals(exchange.getProperty(MailProcessors.ID));
  }

  private String stopped(String id) throws Exception {
    camel.getRouteController().stopRoute(id);
    return id;
  }

  private Jobs.Report run(LambdaRouteBuilder routes) throws Exception {
    RouteBuilder.addRoutes(camel, routes);
    camel.start();
    return Jobs.await(camel, "job");
  }

  private Jobs.Report runWithSecondMessageDeadAt(String scheme) throws Exception {
    return run(
        routes -> {
          routes.errorHandler(routes.deadLetterChannel(scheme + dir.resolve("dead")));
          routes
              .from(source)
              .routeId("job")
              .filter(is(2))
              .throwException(new IllegalStateException("not this one"))
              .end()
              .to(dest);
        });
  }
}
