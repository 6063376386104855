package dev.mailmend.upgrade;

import static dev.mailmend.upgrade.GoldenJob.ALL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.interop.Dovecot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What must hold when today's code takes up a job that an earlier release began. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class UpgradeScenarios {
  /** The names of the golden jobs to try. */
  abstract Stream<String> jobs();

  /** Null if none of the jobs needs one. */
  abstract Dovecot dovecot();

  Stream<String> finished() {
    return jobs().filter(name -> !name.startsWith("killed-"));
  }

  Stream<String> stored() {
    return finished().filter(name -> !name.endsWith("-smtp"));
  }

  Stream<String> killed() {
    return jobs().filter(name -> name.startsWith("killed-"));
  }

  @ParameterizedTest
  @MethodSource("finished")
  void onlyNewMailArrivesEvenAfterTheSourceIsReorganised(String name, @TempDir Path dir)
      throws IOException, SQLException {
    try (GoldenJob job = new GoldenJob(name, dir, dovecot())) {
      assertThat(job.arrived()).isEqualTo(ALL);
      job.dest().delete(3);
      job.source().receive(8);

      assertThat(job.run("--json").expect(0).out()).contains("\"delivered\":1,");
      assertThat(job.arrived()).containsExactly(1, 2, 2, 4, 5, 6, 7, 8);

      job.source().delete(1);
      job.source().reorganise();
      job.source().receive(9);
      if (job.readsServer()) {
        // Old mail is not fetched from a server again, so only its copy can tell its content. That
        // takes the job's own options, and message 3 has no copy left.
        job.run("--profile=utf8").expect(0);
        job.run("--profile=utf8").expect(0);
        assertThat(job.arrived()).containsExactly(1, 2, 2, 3, 4, 5, 6, 7, 8, 9);
      } else {
        job.run().expect(0);
        job.run().expect(0);
        assertThat(job.arrived()).containsExactly(1, 2, 2, 4, 5, 6, 7, 8, 9);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("stored")
  void verifyAndRestoreReadTheOldRecordAlsoAfterItHasGrown(String name, @TempDir Path dir)
      throws IOException, SQLException {
    try (GoldenJob job = new GoldenJob(name, dir, dovecot())) {
      assertThat(job.verify().expect(0).out()).containsPattern("verified +8\n");
      job.source().receive(8);
      job.run().expect(0);

      assertThat(job.verify().expect(0).out()).containsPattern("verified +9\n");
      assertThat(job.restore().texts()).containsExactlyInAnyOrderElementsOf(job.source().texts());
      // The copies were made with another profile, so it was the record that explained them.
      Files.delete(job.changes());
      job.verify().expect(1);
    }
  }

  @ParameterizedTest
  @MethodSource("finished")
  void aDryRunGoesByTheOldLedgerAndLeavesItAsItIs(String name, @TempDir Path dir)
      throws IOException, SQLException {
    try (GoldenJob job = new GoldenJob(name, dir, dovecot())) {
      byte[] ledger = Files.readAllBytes(job.ledger());
      byte[] changes = Files.readAllBytes(job.changes());
      job.source().receive(8);

      assertThat(job.run("--dry-run", "--json").expect(0).out()).contains("\"already_there\":8,");

      assertThat(job.ledger()).hasBinaryContent(ledger);
      assertThat(job.changes()).hasBinaryContent(changes);
      assertThat(job.arrived()).isEqualTo(ALL);
    }
  }

  @ParameterizedTest
  @MethodSource("killed")
  void aKilledJobIsFinished(String name, @TempDir Path dir) throws IOException, SQLException {
    try (GoldenJob job = new GoldenJob(name, dir, dovecot())) {
      assertThat(job.arrived()).hasSizeBetween(4, 7);

      String summary = job.run().expect(0).out();

      if (job.sends()) {
        assertThat(summary).contains("sent again: INBOX 4");
        assertThat(job.arrived()).containsExactly(1, 2, 2, 3, 3, 4, 5, 6, 7);
      } else {
        assertThat(job.arrived()).isEqualTo(ALL);
        job.verify().expect(0);
        assertThat(job.restore().texts()).containsExactlyInAnyOrderElementsOf(job.source().texts());
      }
      List<Integer> arrived = job.arrived();
      job.source().reorganise();
      job.run().expect(0);
      assertThat(job.arrived()).isEqualTo(arrived);
    }
  }

  @ParameterizedTest
  @MethodSource("killed")
  void aKilledJobDoesNotBringBackWhatItsOwnerDeleted(String name, @TempDir Path dir)
      throws IOException, SQLException {
    try (GoldenJob job = new GoldenJob(name, dir, dovecot())) {
      job.dest().delete(1);

      job.run().expect(0);

      assertThat(job.arrived())
          .isEqualTo(job.sends() ? List.of(2, 2, 3, 3, 4, 5, 6, 7) : List.of(2, 2, 3, 4, 5, 6, 7));
    }
  }
}
