package dev.mailmend.job.state.ledger;

import dev.mailmend.store.content.ContentId;
import java.io.IOException;
import java.util.List;

/**
 * The mail of a whole job that has left its source folder, as {@code --mirror} needs it. A message
 * has left if a whole pass has not claimed its row.
 */
public final class Departures {
  private static final String OF_JOB =
      "folders f JOIN targets t ON t.id = f.target AND t.job = ?1 JOIN messages m ON m.folder = f.id";

  private static final String LAST_ROW = "SELECT coalesce(max(rowid), 0) AS last_row FROM messages";

  private final Database database;
  private final String job;

  /**
   * Where a source folder has gone.
   *
   * @param source its key
   * @param placeKnown false for a target of version 1 that no run has met since
   */
  public record Link(String source, String place, boolean placeKnown) {}

  static void createTables(Database database) throws IOException {
    database.update("CREATE TEMP TABLE spared (folder INTEGER NOT NULL, id, key, stamp)");
    database.update("CREATE INDEX spared_by_folder ON spared (folder)");
    database.update("CREATE TEMP TABLE undelivered (content BLOB PRIMARY KEY)");
    database.update(
        "CREATE TEMP TABLE elsewhere (content BLOB, folder INTEGER, PRIMARY KEY (content, folder))");
    database.update(
        "CREATE TEMP TABLE plain_moves (old_folder, old_row, new_row, PRIMARY KEY (old_folder, old_row))");
    database.update("CREATE TEMP TABLE round_start AS " + LAST_ROW);
  }

  Departures(Database database, String job) {
    this.database = database;
    this.job = job;
  }

  /** Every source folder that a run has met, children before their parents. */
  public List<Link> links() throws IOException {
    return database.list(
        """
        SELECT f.name, substr(t.name, 2), t.name LIKE '@%' FROM folders f
        JOIN targets t ON t.id = f.target WHERE job = ? ORDER BY f.name DESC""",
        row -> new Link(row.getString(1), row.getString(2), row.getBoolean(3)), job);
  }

  /** How many messages the job's rows stand for. */
  public long rows() throws IOException {
    return database.count("SELECT count(*) FROM " + OF_JOB, job);
  }

  /** How many rows the latest pass over a source folder has claimed or added, in any target. */
  public long met(String source) throws IOException {
    return database.count(
        "SELECT count(*) FROM " + OF_JOB + " WHERE f.name = ?2 AND m.pass = f.pass", job, source);
  }

  /** Notes a message that the source has and the destination lacks, so that its old copy stays. */
  public void undelivered(ContentId content) throws IOException {
    database.update("INSERT OR IGNORE INTO undelivered VALUES (?)", content.bytes());
  }

  /** Finds the folders in which mail that has left one folder is still to be found. */
  public void traceMoves() throws IOException {
    for (String column : List.of("m.content", "m.copy")) {
      database.update(
          """
          INSERT OR IGNORE INTO elsewhere SELECT %1$s, f.id FROM %2$s WHERE m.pass = f.pass AND %1$s IN (
            SELECT coalesce(m.content, m.copy) FROM %2$s WHERE m.pass < f.pass
            UNION SELECT content FROM strays WHERE folder IS NOT NULL)"""
              .formatted(column, OF_JOB),
          job);
    }
  }

  /**
   * Finds, after {@link #traceMoves}, the messages that have left just one place and have come to
   * just one in this round. A copy that is older was made while its owner still had both.
   */
  public void tracePlainMoves() throws IOException {
    database.update(
        """
        INSERT OR IGNORE INTO plain_moves
        SELECT max(iif(departed, folder, 0)), max(iif(departed, row, 0)), max(iif(departed, 0, row)) FROM (
          SELECT m.rowid AS row, m.folder, m.content, m.pass < f.pass AS departed FROM %s
          WHERE m.content IN (SELECT content FROM elsewhere)
            AND m.content NOT IN (SELECT content FROM strays WHERE content IS NOT NULL))
        WHERE departed OR row > (SELECT last_row FROM round_start)
        GROUP BY content HAVING count(*) = 2 AND sum(departed) = 1"""
            .formatted(OF_JOB),
        job);
  }

  /** Forgets what was noted during the passes, since the next ones meet it again. */
  public void reset() throws IOException {
    for (String table : List.of("spared", "undelivered", "elsewhere", "plain_moves")) {
      database.update("DELETE FROM " + table);
    }
    database.update("UPDATE round_start SET last_row = (%s)".formatted(LAST_ROW));
  }
}
