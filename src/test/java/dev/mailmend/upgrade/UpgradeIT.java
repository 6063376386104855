package dev.mailmend.upgrade;

import static dev.mailmend.upgrade.GoldenJob.ask;
import static dev.mailmend.upgrade.GoldenJob.connect;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.interop.Dovecot;
import dev.mailmend.interop.Mailmend;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The golden jobs with IMAP on one side or both, and a migration that is killed. */
class UpgradeIT extends UpgradeScenarios {
  private static final int PADDING = 200_000;
  private static final int LOG_HEADER = 32;
  private static final int LOG_FRAME = 24 + 4096;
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

      // The log grows with the migration, and then with the indexes of the old rows. A frame takes
      // two writes, so the kill comes at about a megabyte however busy the machine is.
      String kill = "inject=pwrite64:signal=KILL:when=512";
      new Mailmend(dir)
          .under("strace", "-f", "-o", "/dev/null", "-P", log.toString(), "-e", kill)
          .run(job.command())
          .expect(SIGKILL);
      assertThat(log.length()).isGreaterThan(1 << 20);

      assertWhole(openCopy(job.ledger(), Integer.MAX_VALUE), PADDING + 8);
      // The migration is too short to aim at, so each earlier moment is tried from the log.
      String old = format(job.ledger(), 0);
      String first = old;
      for (int frames = 1;
          first.equals(old) && (long) frames * LOG_FRAME < log.length();
          frames++) {
        first = format(job.ledger(), frames);
      }
      assertThat(old).startsWith("1: ");
      assertThat(first).startsWith("2: ").isEqualTo(format(job.ledger(), 100_000));

      job.run().expect(0);

      assertThat(job.arrived()).containsExactly(1, 2, 2, 4, 5, 6, 7, 8);
      assertWhole(connect(job.ledger()), PADDING + 9);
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

  /** Opens a copy with only the start of its log, as a kill at that moment would have left it. */
  private static Connection openCopy(Path ledger, int logBytes) throws IOException, SQLException {
    Path copy = ledger.resolveSibling("copy.db");
    Files.copy(ledger, copy, StandardCopyOption.REPLACE_EXISTING);
    try (InputStream log = Files.newInputStream(Path.of(ledger + "-wal"))) {
      Files.write(Path.of(copy + "-wal"), log.readNBytes(logBytes));
    }
    return connect(copy);
  }

  private static String format(Path ledger, int logFrames) throws IOException, SQLException {
    try (Connection copy = openCopy(ledger, LOG_HEADER + logFrames * LOG_FRAME)) {
      return ask(copy, "PRAGMA user_version")
          + ": "
          + ask(
              copy,
              "SELECT group_concat(sql ORDER BY name) FROM sqlite_master WHERE type = 'table'");
    }
  }

  private static void assertWhole(Connection ledger, int rows) throws SQLException {
    try (ledger) {
      assertThat(ask(ledger, "PRAGMA quick_check")).isEqualTo("ok");
      assertThat(ask(ledger, "SELECT count(*) FROM messages")).isEqualTo(Integer.toString(rows));
    }
  }
}
