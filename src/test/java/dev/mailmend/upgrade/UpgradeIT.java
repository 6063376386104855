package dev.mailmend.upgrade;

import static dev.mailmend.upgrade.GoldenJob.ask;
import static dev.mailmend.upgrade.GoldenJob.connect;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.interop.Dovecot;
import dev.mailmend.interop.Mailmend;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The golden jobs with IMAP on one side or both, and a migration that is killed. */
class UpgradeIT extends UpgradeScenarios {
  private static final int PADDING = 400_000;
  private static final int SIGKILL = 128 + 9;

  @AutoClose private Dovecot dovecot;

  @BeforeAll
  void start() throws IOException, InterruptedException {
    dovecot = Dovecot.start();
  }

  @Override
  Stream<String> jobs() {
    return Stream.of("imap-maildir", "mbox-imap", "imap-imap", "killed-mbox-imap");
  }

  @Override
  Dovecot dovecot() {
    return dovecot;
  }

  @Test
  void aKilledMigrationLeavesALedgerThatOpensWhole(@TempDir Path dir) throws Exception {
    try (GoldenJob job = new GoldenJob("mbox-maildir", dir, null)) {
      pad(job.ledger());
      job.dest().delete(3);
      job.source().receive(8);
      File log = new File(job.ledger() + "-wal");

      try (var running = new Mailmend(dir).start(job.command())) {
        // SQLite writes to its log before the commit, once its cache is full.
        while (running.process().isAlive() && log.length() < 1 << 20) {
          Thread.sleep(1);
        }
        running.kill();
        running.await().expect(SIGKILL);
      }

      assertThat(inspect(job.ledger(), dir)).containsExactly("1", "ok", "" + (PADDING + 8));
      job.run().expect(0);
      assertThat(job.arrived()).containsExactly(1, 2, 2, 4, 5, 6, 7, 8);
      assertThat(inspect(job.ledger(), dir)).containsExactly("2", "ok", "" + (PADDING + 9));
    }
  }

  /** Adds rows like those of mail that was delivered, and has since left the source. */
  private static void pad(Path file) throws SQLException {
    try (Connection ledger = connect(file);
        Statement statement = ledger.createStatement()) {
      statement.executeUpdate(
          """
          WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
          INSERT INTO messages SELECT 1, printf('%%032x', i), i || '.M1P1.mailmend', '', 0 FROM n"""
              .formatted(PADDING));
    }
  }

  /** The version, soundness and rows of a copy, since opening the file would do its recovery. */
  private static List<String> inspect(Path file, Path dir) throws IOException, SQLException {
    Path copy = Files.createTempDirectory(dir, "copy").resolve("ledger.db");
    for (String suffix : List.of("", "-wal")) {
      if (Files.exists(Path.of(file + suffix))) {
        Files.copy(Path.of(file + suffix), Path.of(copy + suffix));
      }
    }
    try (Connection ledger = connect(copy)) {
      return List.of(
          ask(ledger, "PRAGMA user_version"),
          ask(ledger, "PRAGMA integrity_check"),
          ask(ledger, "SELECT count(*) FROM messages"));
    }
  }
}
