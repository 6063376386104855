package dev.mailmend.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Plays seeded schedules of kills, cuts and changes against the whole job, and judges each run by a
 * model. docs/contributing.md tells how to play more of them, or one again.
 */
class SimulationTest {
  private static final int SCHEDULES = Integer.getInteger("simulation.schedules", 300);

  /** Schedules of a job with --mirror, whose seeds are negative. */
  private static final int MIRRORING = Integer.getInteger("simulation.mirroring", 80);

  private static final long FIRST_SEED = Long.getLong("simulation.from", 1);
  private static final Long ONLY_SEED = Long.getLong("simulation.seed");

  /** Far more than there are cores, so that a job's pauses before a retry cost no time. */
  private static final int AT_ONCE = 32;

  private static final Path REPORT = Path.of("target", "simulation.txt");

  /**
   * @param failure null if the job did everything right
   */
  private record Played(long seed, Map<String, Integer> counts, String steps, Throwable failure) {}

  /** Run alone, the simulation would bury its report under the logs of the errors it provokes. */
  @BeforeAll
  static void silenceLogs() {
    if (ONLY_SEED != null || System.getProperty("simulation.schedules") != null) {
      System.getProperties().putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "off");
    }
  }

  @Test
  void statusZeroMeansThatTheDestinationIsExactlyRight() throws Exception {
    List<Played> all =
        playAll(
            ONLY_SEED != null
                ? LongStream.of(ONLY_SEED)
                : LongStream.concat(
                    LongStream.range(FIRST_SEED, FIRST_SEED + SCHEDULES),
                    LongStream.range(FIRST_SEED, FIRST_SEED + MIRRORING).map(seed -> -seed)));
    Map<String, Integer> counts = new TreeMap<>();
    all.forEach(
        played -> played.counts().forEach((what, n) -> counts.merge(what, n, Integer::sum)));
    List<Played> failed = all.stream().filter(played -> played.failure() != null).toList();
    report(counts, ONLY_SEED != null ? all : failed);

    if (!failed.isEmpty()) {
      throw new AssertionError(
          "%d of %d schedules failed; %s has them all%n%s"
              .formatted(failed.size(), all.size(), REPORT, describe(failed.get(0))),
          failed.get(0).failure());
    }
    if (ONLY_SEED == null && MIRRORING > 0) {
      assertThat(counts)
          .containsKeys(
              "runs: status 0",
              "runs: status 1",
              "runs: status 75",
              "runs: killed",
              "runs that removed mail",
              "runs that moved mail",
              "changes during a run");
      assertThat(Event.values()).allSatisfy(event -> assertThat(counts).containsKey(event.name()));
    }
  }

  /** These seeds lie beyond the usual schedules. A change to what a seed draws needs new ones. */
  @ParameterizedTest(name = "{1}")
  @CsvSource({
    "611, an adopted row in a reordered mbox leaves the copy of a doubted write alone",
    "1015, a rebuilt destination does not pair a deleted row with a live copy",
    "1945, the late copy of a message that is marked deleted is removed",
    "1147, 'without a ledger, an unreadable message at the destination is not copied again'",
    "3197, a deleted twin does not adopt the live twin's copy",
    "9090, the owner's copy is not taken for the late copy of its twin",
    "3059, a surplus copy that is only marked deleted stands for no new twin",
    "5828, a late copy is removed although the source was mended in place",
    "5956, a compacted mbox does not pair a deleted copy with the row of its live twin",
    "7002, a live twin does not take the row of a deleted one",
    "8288, the copy of a twin that has left the source is no surplus",
    "-486, a mirror does not take the owner's copy in an mbox for that of a deleted twin",
    "-565, nor does it after a kill in the write of a third twin",
    "-5229, the owner's twin in a rebuilt folder is not taken for a write that was announced",
    "-5354, nor is it once a mail program has moved it behind the job's copy",
    "-1559, a surplus copy in one folder does not hold up deletions in another"
  })
  void scheduleThatOnceFoundAFault(long seed, String promise) throws Exception {
    Played played = playAll(LongStream.of(seed)).get(0);
    assertThat(played.failure()).as("%s%s", promise, describe(played)).isNull();
  }

  private static void report(Map<String, Integer> counts, List<Played> told) throws IOException {
    StringBuilder text = new StringBuilder();
    counts.forEach((what, n) -> text.append("%8d %s%n".formatted(n, what)));
    told.forEach(played -> text.append(describe(played)));
    System.out.print(text);
    Files.writeString(REPORT, text);
  }

  private static List<Played> playAll(LongStream seeds) throws Exception {
    Path memory = Path.of("/dev/shm");
    Path top =
        Files.isWritable(memory)
            ? Files.createTempDirectory(memory, "simulation")
            : Files.createTempDirectory("simulation");
    ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
    try {
      List<Future<Played>> playing =
          seeds.mapToObj(seed -> threads.submit(() -> play(seed, top.resolve("" + seed)))).toList();
      List<Played> all = new ArrayList<>();
      for (Future<Played> next : playing) {
        all.add(next.get(5, TimeUnit.MINUTES));
      }
      return all;
    } finally {
      threads.shutdownNow();
      FileTrees.remove(top);
    }
  }

  private static Played play(long seed, Path directory) {
    Story story = new Story(seed);
    story.count("schedules");
    try (World world = new World(directory, story, seed < 0)) {
      new Schedule(world, story).play();
      return new Played(seed, story.counts(), ONLY_SEED == null ? "" : story.steps(), null);
    } catch (IOException | RuntimeException | AssertionError e) {
      return new Played(seed, story.counts(), story.steps(), e);
    }
  }

  private static String describe(Played played) {
    String verdict = played.failure() == null ? "right" : played.failure().toString();
    return "%nseed %d: %s%nplay it again with: mvn test -Dtest=SimulationTest -Dsimulation.seed=%d%n%s%n"
        .formatted(played.seed(), verdict, played.seed(), played.steps());
  }
}
