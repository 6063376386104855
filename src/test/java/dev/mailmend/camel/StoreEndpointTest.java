package dev.mailmend.camel;

import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.job.Samples.mended;
import static dev.mailmend.store.local.Stores.file;
import static dev.mailmend.store.local.Stores.read;
import static dev.mailmend.store.local.Stores.tree;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.mailmend.job.Samples;
import dev.mailmend.store.Content;
import dev.mailmend.store.local.Format;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.camel.Exchange;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.model.RouteDefinition;
import org.apache.camel.test.junit5.CamelTestSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreEndpointTest extends CamelTestSupport {
  private static final String SIGNATURE =
      "DKIM-Signature: v=1; a=rsa-sha256; d=example.org; s=s; h=from:subject; bh=eA==; b=eA==\n";
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  @TempDir Path dir;

  @Test
  void aStepThatFailsSetsOnlyItsMessageAside() throws Exception {
    route(
        "mailmend-mbox:" + mbox(dir.resolve("in"), 1, 2, 3),
        route ->
            route
                .to("mailmend:normalise")
                .filter(exchange -> "2".equals(exchange.getProperty(MailProcessors.ID)))
                .throwException(new IllegalStateException("not this one"))
                .end()
                .to("mailmend-maildir:" + dir.resolve("out")));

    Jobs.Report report = Jobs.await(context, "test");

    assertThat(new long[] {report.read(), report.delivered(), report.changed(), report.failed()})
        .containsExactly(3, 2, 2, 1);
    assertThat(report.notes()).singleElement().asString().contains("INBOX 2", "not this one");
    assertThat(read(Format.MAILDIR, dir.resolve("out")).texts())
        .containsExactlyInAnyOrder(mended(1), mended(3));
    assertThat(tree(dir.resolve("out.mailmend/set-aside"))).containsValue(faulty(2));
  }

  @Test
  void feedsAStockFileProducer() throws Exception {
    String padding = "x".repeat(2 * Content.MEMORY_LIMIT);
    file(dir, "in/small.eml", faulty(1));
    file(dir, "in/large.eml", faulty(2) + padding);
    route(
        "mailmend-eml:" + dir.resolve("in"),
        route ->
            route
                .to("mailmend:normalise")
                .setHeader(Exchange.FILE_NAME)
                .exchangeProperty(MailProcessors.ID)
                .to("file:" + dir.resolve("out")));

    assertThat(Jobs.await(context, "test").changed()).isEqualTo(2);
    assertThat(
            tree(dir.resolve("out"))
                .equals(Map.of("small.eml", mended(1), "large.eml", mended(2) + padding)))
        .isTrue();
  }

  @Test
  void takesMailFromAStockFileConsumer() throws Exception {
    file(dir, "in/1.eml", faulty(1));
    getMockEndpoint("mock:done").expectedMessageCount(1);
    route(
        "file:" + dir.resolve("in") + "?initialDelay=0",
        route ->
            route.to("mailmend:normalise", "mailmend-mbox:" + dir.resolve("out"), "mock:done"));

    getMockEndpoint("mock:done").assertIsSatisfied();
    assertThat(read(Format.MBOX, dir.resolve("out")).texts()).containsExactly(mended(1));
  }

  @Test
  void manySendersShareOneMbox() throws Exception {
    route(
        "direct:in",
        route -> route.to("mailmend:normalise", "mailmend-mbox:" + dir.resolve("out")));

    IntStream.range(0, 40)
        .mapToObj(n -> template.asyncSendBody("direct:in", faulty(n)))
        .toList()
        .forEach(sent -> sent.join());

    assertThat(read(Format.MBOX, dir.resolve("out")).texts())
        .containsExactlyInAnyOrderElementsOf(Samples.mendedUpTo(40));
  }

  @Test
  void signedFaultsAreRepairedOnlyOnTheWayToAStore() throws Exception {
    String signed = SIGNATURE + "From: a@example.org\nSubject: Grüße aus Köln\n\nbody\n";
    file(dir, "in/1.eml", signed);
    route(
        "mailmend-eml:" + dir.resolve("in"),
        route -> route.to("mailmend:normalise", "mailmend-eml:" + dir.resolve("out")));

    assertThat(Jobs.await(context, "test").changed()).isEqualTo(1);
    Exchange inTransit =
        template.send(
            "mailmend:normalise", exchange -> exchange.getIn().setBody(dir.resolve("in/1.eml")));
    assertThat(inTransit.getProperty(MailProcessors.CHANGED)).isEqualTo(false);
  }

  @Test
  void aDropDirectoryMovesEachFileAwayOnceItIsDelivered() throws Exception {
    Path drop = dir.resolve("drop");
    file(drop, "1.eml", faulty(1));
    file(drop, "notes.bin", "\0\1\2");
    route(
        "mailmend-eml:" + drop + "?watch=true",
        route -> route.to("mailmend:normalise", "mailmend-maildir:" + dir.resolve("out")));
    await().atMost(PATIENCE).until(() -> Files.exists(drop.resolve(".done/1.eml")));
    file(drop, "1.eml", faulty(2));
    file(drop, "Work/${x}.eml", faulty(3));
    await()
        .atMost(PATIENCE)
        .until(
            () ->
                Files.exists(drop.resolve(".done/2-1.eml"))
                    && Files.exists(drop.resolve(".done/Work/${x}.eml")));
    context.getRouteController().stopRoute("test");

    assertThat(Jobs.await(context, "test").delivered()).isEqualTo(3);
    assertThat(tree(drop))
        .containsOnlyKeys(
            ".done/1.eml", ".done/2-1.eml", ".done/Work/${x}.eml", ".undelivered/notes.bin");
    assertThat(read(Format.MAILDIR, dir.resolve("out")).folders())
        .containsExactly("INBOX", "INBOX", "Work");
  }

  @Test
  void aJobThatEndsEarlyThrowsItsReason() throws Exception {
    file(dir, "in/1.eml", faulty(1));
    route(
        "mailmend-eml:" + dir.resolve("in"),
        route -> route.to("mailmend-eml:" + dir.resolve("in/out")));

    assertThatThrownBy(() -> Jobs.await(context, "test")).hasMessageContaining("inside the source");
  }

  private void route(String from, Consumer<RouteDefinition> steps) throws Exception {
    RouteBuilder.addRoutes(context, builder -> steps.accept(builder.from(from).routeId("test")));
  }
}
