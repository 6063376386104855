package dev.mailmend.camel;

import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.store.local.Stores.read;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.job.Samples;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.builder.AggregationStrategies;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.model.RouteDefinition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Composes routes from Camel's patterns at random, and runs each twice. {@code -Droutes.count=N}
 * runs more of them, and {@code -Droutes.seed=N} starts at another.
 */
class RandomRoutesTest {
  private static final int MESSAGES = 24;
  private static final int AT_ONCE = 6;

  @TempDir Path top;

  /** One pattern, which passes each message on to the next URI in its own way. */
  private enum Pattern {
    DIRECT,
    SEDA,
    SEDA_WITH_THREADS,
    THREADS,
    DELAY,
    THROTTLE,
    RESEQUENCE,
    STREAM_RESEQUENCE,
    AGGREGATE_BY_TIME,
    GROUP_BODIES,
    GROUP_EXCHANGES,
    GROUP_MESSAGES,
    WIRE_TAP,
    MULTICAST,
    PARALLEL_MULTICAST,
    SECOND_STORE,
    CHOICE,
    RECIPIENT_LIST,
    DYNAMIC_TO,
    ROUTING_SLIP,
    LOAD_BALANCE,
    TRY,
    REDELIVERY,
    FILTER,
    TO_BYTES,
    MEND_AGAIN,
    PICK_FOLDER
  }

  @Test
  void everyMessageArrivesExactlyOnce() throws Exception {
    int first = Integer.getInteger("routes.seed", 1);
    List<Callable<Object>> runs =
        IntStream.range(first, first + Integer.getInteger("routes.count", 42))
            .mapToObj(
                seed ->
                    (Callable<Object>)
                        () -> {
                          new Scenario(seed, top.resolve("seed-" + seed)).runTwice();
                          return seed;
                        })
            .toList();
    ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
    try {
      for (var run : threads.invokeAll(runs, 60L + 5L * runs.size(), TimeUnit.SECONDS)) {
        assertThat(run.get()).isNotNull();
      }
    } finally {
      threads.shutdownNow();
    }
  }

  private static int numberOf(Exchange exchange) {
    return Integer.parseInt(exchange.getProperty(MailProcessors.ID, String.class));
  }

  private static final class Scenario {
    private final int seed;
    private final Path dir;
    private final Format format;
    private final List<Pattern> patterns = new ArrayList<>();
    private final List<String> source = new ArrayList<>();

    Scenario(int seed, Path dir) throws IOException {
      this.seed = seed;
      this.dir = dir;
      Random random = new Random(seed * 7919L);
      Pattern[] all = Pattern.values();
      // Consecutive seeds go through all patterns, so that a short run misses none.
      patterns.add(all[seed % all.length]);
      random.ints(random.nextInt(4), 0, all.length).forEach(index -> patterns.add(all[index]));
      Collections.shuffle(patterns, random);
      format = List.of(Format.values()).get(random.nextInt(Format.values().length));
      int large = random.nextInt(3 * MESSAGES);
      StringBuilder mbox = new StringBuilder();
      for (int i = 0; i < MESSAGES; i++) {
        // Messages 1 and 13 are twins, as are 2 and 14, and each pair meets the same choices.
        String text =
            faulty(i < 2 ? i + 12 : i)
                + (i == large && i % 12 > 1 ? "a long line\n".repeat(100_000) : "");
        source.add(text);
        mbox.append("From a@example.org Tue Mar  3 10:15:00 2009\n").append(text).append('\n');
      }
      Stores.file(dir, "in", mbox.toString());
      Files.createDirectories(dir.resolve("out"));
    }

    void runTwice() throws Exception {
      for (int run = 1; run <= 2; run++) {
        Jobs.Report report;
        try (CamelContext camel = new DefaultCamelContext()) {
          camel.addRoutes(
              new RouteBuilder() {
                @Override
                public void configure() {
                  build(this);
                }
              });
          camel.start();
          report = Jobs.await(camel, "job");
          // All has arrived when the job says so, not only once the context has stopped.
          check("seed %d, run %d, %s to %s".formatted(seed, run, patterns, format), report, run);
        }
      }
    }

    private void check(String what, Jobs.Report report, int run) throws IOException {
      assertThat(report.failed()).as("%s: %s", what, report.notes()).isZero();
      assertThat(report.notes()).as(what).noneMatch(note -> note.startsWith("unaccounted"));
      assertThat(report.read()).as(what).isEqualTo(MESSAGES);
      boolean filtered = false;
      boolean copied = false;
      int reachedAStore = 0;
      for (int i = 0; i < patterns.size(); i++) {
        filtered |= patterns.get(i) == Pattern.FILTER;
        if (hasCopy(patterns.get(i))) {
          assertThat(digests(read(Format.MAILDIR, dir.resolve("copy" + i)).texts()))
              .as("%s, copy %d", what, i)
              .isEqualTo(expected(filtered));
          reachedAStore = copied ? reachedAStore : expected(filtered).size();
          copied = true;
        }
      }
      assertThat(digests(read(format, dir.resolve("out")).texts()))
          .as(what)
          .isEqualTo(expected(filtered));
      assertThat(report.delivered())
          .as(what)
          .isEqualTo(run == 2 ? 0 : copied ? reachedAStore : expected(filtered).size());
    }

    private static boolean hasCopy(Pattern pattern) {
      return pattern == Pattern.MULTICAST
          || pattern == Pattern.PARALLEL_MULTICAST
          || pattern == Pattern.SECOND_STORE;
    }

    private List<String> expected(boolean filtered) {
      return digests(
          IntStream.range(0, MESSAGES)
              .filter(i -> !filtered || (i + 1) % 3 != 0)
              .mapToObj(i -> source.get(i).replace(Samples.FAULTY, Samples.MENDED))
              .toList());
    }

    /** Short enough for a failure's message, and sorted. */
    private static List<String> digests(List<String> texts) {
      return texts.stream()
          .map(
              text ->
                  text.lines().skip(4).findFirst().orElse("")
                      + " "
                      + Integer.toHexString(text.hashCode()))
          .sorted()
          .toList();
    }

    private void build(RouteBuilder routes) {
      routes
          .from("mailmend-mbox:" + dir.resolve("in"))
          .routeId("job")
          .to("mailmend:normalise")
          .to("direct:0");
      for (int i = 0; i < patterns.size(); i++) {
        String next =
            i == patterns.size() - 1
                ? "mailmend-" + format.scheme() + ":" + dir.resolve("out")
                : "direct:" + (i + 1);
        add(patterns.get(i), routes, routes.from("direct:" + i), i, next);
      }
    }

    private void add(
        Pattern pattern, RouteBuilder routes, RouteDefinition route, int index, String next) {
      String copy = "mailmend-maildir:" + dir.resolve("copy" + index);
      var id = routes.exchangeProperty(MailProcessors.ID);
      Set<Integer> failedOnce = ConcurrentHashMap.newKeySet();
      switch (pattern) {
        case DIRECT -> route.to(next);
        case SEDA, SEDA_WITH_THREADS -> {
          route.to("seda:" + index);
          routes
              .from(
                  "seda:"
                      + index
                      + "?pollTimeout=20&concurrentConsumers="
                      + (pattern == Pattern.SEDA ? 1 : 3))
              .to(next);
        }
        case THREADS -> route.threads(2).to(next);
        case DELAY -> route.delay(5).asyncDelayed().end().to(next);
        case THROTTLE -> route.throttle(10).timePeriodMillis(20).to(next);
        case RESEQUENCE -> route.resequence(id).batch().size(10).timeout(50).reverse().to(next);
        case STREAM_RESEQUENCE ->
            route.resequence(id.convertTo(Long.class)).stream()
                .timeout(50)
                .deliveryAttemptInterval(20)
                .to(next);
        case AGGREGATE_BY_TIME ->
            route
                .aggregate(id, AggregationStrategies.useLatest())
                .completionTimeout(60_000)
                .to(next);
        case GROUP_BODIES, GROUP_EXCHANGES, GROUP_MESSAGES ->
            route
                .aggregate(
                    routes.constant(1),
                    pattern == Pattern.GROUP_BODIES
                        ? AggregationStrategies.groupedBody()
                        : pattern == Pattern.GROUP_EXCHANGES
                            ? AggregationStrategies.groupedExchange()
                            : new org.apache.camel.processor.aggregate
                                .GroupedMessageAggregationStrategy())
                .completionSize(5)
                .split(routes.body())
                .to(next);
        case WIRE_TAP -> route.wireTap(next);
        case MULTICAST -> route.multicast().to(next, copy);
        case PARALLEL_MULTICAST -> route.multicast().parallelProcessing().to(copy, next);
        case SECOND_STORE -> route.to(copy).to(next);
        case CHOICE ->
            route
                .choice()
                .when(exchange -> numberOf(exchange) % 2 == 0)
                .to(next)
                .otherwise()
                .delay(2)
                .to(next);
        case RECIPIENT_LIST -> route.recipientList(routes.constant(next));
        case DYNAMIC_TO -> route.setHeader("next", routes.constant(next)).toD("${header.next}");
        case ROUTING_SLIP -> route.routingSlip(routes.constant(next));
        case LOAD_BALANCE -> route.loadBalance().roundRobin().to(next, next);
        case TRY ->
            route
                .doTry()
                .throwException(new IllegalStateException("caught"))
                .doCatch(IllegalStateException.class)
                .end()
                .to(next);
        case REDELIVERY ->
            route
                .errorHandler(
                    routes.defaultErrorHandler().maximumRedeliveries(1).redeliveryDelay(1))
                .process(
                    exchange -> {
                      if (numberOf(exchange) % 5 == 0 && failedOnce.add(numberOf(exchange))) {
                        throw new IllegalStateException("only the first time");
                      }
                    })
                .to(next);
        case FILTER -> route.filter(exchange -> numberOf(exchange) % 3 != 0).to(next);
        case TO_BYTES -> route.convertBodyTo(byte[].class).to(next);
        case MEND_AGAIN -> route.to("mailmend:normalise?profile=utf8", "mailmend:normalise", next);
        case PICK_FOLDER ->
            route
                .process(
                    exchange ->
                        exchange.setProperty(
                            MailProcessors.FOLDER, "Part/" + numberOf(exchange) % 4))
                .to(next);
      }
    }
  }
}
