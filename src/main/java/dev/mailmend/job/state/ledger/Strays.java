package dev.mailmend.job.state.ledger;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.content.ContentId;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Mail in a target that the ledger has no row for: written just before a kill, under a lost ledger,
 * or by someone else. A source message with the same content takes one instead of being copied.
 */
public final class Strays {
  private static final String COLUMNS = "rowid, target_id, copy, flags, folder IS NOT NULL";

  /**
   * The job's own strays of a message that was sent again, and has a row that meets a condition.
   */
  private static final String DOUBLED =
      """
      target = ?1 AND folder = ?2 AND content IS NOT NULL AND resent
      AND (content IN (SELECT content FROM messages WHERE folder = ?2 AND %1$s)
        OR copy IN (SELECT coalesce(copy, content) FROM messages WHERE folder = ?2 AND %1$s))""";

  /** Surplus copies are removed this many at a time. */
  private static final int BATCH = 1000;

  private final Database database;
  private final long target;

  /**
   * One such message.
   *
   * @param flags those that it was written with if it is the job's own, else those that it has
   */
  public record Stray(long row, String targetId, ContentId copy, Flags flags, boolean own) {
    private static Stray read(ResultSet row) throws SQLException {
      return new Stray(
          row.getLong(1),
          row.getString(2),
          ContentId.read(ByteBuffer.wrap(row.getBytes(3))),
          Flags.parse(row.getString(4)),
          row.getBoolean(5));
    }
  }

  /** What of a stray is compared. */
  public enum By {
    /** The original that one of the job's own was made from. */
    CONTENT,
    /** Its bytes. */
    COPY,
    /** What it would be after a mending that evens out all options. */
    MEANING,
    /** What a store that rewrites mail does the same way each time. */
    LIKENESS
  }

  /** A row's copy that another worker's stray came before. */
  public record Overtaken(long row, String targetId, long stray) {}

  Strays(Database database, long target) {
    this.database = database;
    this.target = target;
  }

  public boolean any() throws IOException {
    return database.exists("SELECT 1 FROM strays WHERE target = ?", target);
  }

  /**
   * The best stray for a message: one that is as live or deleted as it is, then the job's own, then
   * one with its name, then one with its flags. One that is marked deleted does not stand for live
   * mail, unless the job wrote it.
   */
  public Optional<Stray> find(By by, ContentId content, Entry entry, Predicate<Stray> fits)
      throws IOException {
    String sql =
        """
        SELECT %s FROM strays WHERE target = ?1 AND %s = ?2 AND NOT taken
          AND (?3 OR NOT deleted OR folder IS NOT NULL)
        ORDER BY deleted != ?3, folder IS NULL, target_id != ?4, flags != ?5, rowid LIMIT 1 OFFSET ?6"""
            .formatted(COLUMNS, by.name());
    for (int skipped = 0; ; skipped++) {
      Optional<Stray> stray =
          database.query(
              sql,
              Stray::read,
              target,
              content.bytes(),
              entry.flags().has(Flags.DELETED),
              entry.id(),
              entry.flags().toString(),
              skipped);
      if (stray.isEmpty() || fits.test(stray.get())) {
        return stray;
      }
    }
  }

  /**
   * Keeps other messages from a stray that is about to get a row. It stays a stray until then, so
   * that a pass which breaks off does not forget whose it is.
   */
  public void take(Stray stray) throws IOException {
    database.update("UPDATE strays SET taken = 1 WHERE rowid = ?", stray.row());
  }

  /** Gives back the strays that a pass took before it broke off. */
  public void untakeAll() throws IOException {
    database.update("UPDATE strays SET taken = 0 WHERE target = ? AND taken", target);
  }

  /** Whether there may be a {@link #surplus}. */
  public boolean anyDoubled(FolderLedger folder) throws IOException {
    return database.exists(
        "SELECT 1 FROM strays WHERE " + DOUBLED.formatted("TRUE"), target, folder.id());
  }

  /**
   * Some of the job's own strays that a whole pass over their folder had no use for, because their
   * message was sent again and the last survey saw that copy.
   */
  public List<Stray> surplus(FolderLedger folder) throws IOException {
    String doubled = DOUBLED.formatted(TargetSurvey.isLive("messages.target_id"));
    return database.list(
        "SELECT " + COLUMNS + " FROM strays WHERE " + doubled + " LIMIT " + BATCH,
        Stray::read,
        target,
        folder.id());
  }

  /**
   * Notes that a surplus copy is gone, or marked deleted, so that it stands for no live message.
   */
  public void discard(Stray surplus) throws IOException {
    database.update(
        "UPDATE strays SET folder = NULL, content = NULL, deleted = 1 WHERE rowid = ?",
        surplus.row());
  }

  void forget(long stray) throws IOException {
    database.update("DELETE FROM strays WHERE rowid = ?", stray);
  }

  /** Notes that the message with this id was removed. */
  public void forget(String targetId) throws IOException {
    database.update("DELETE FROM strays WHERE target = ? AND target_id = ?", target, targetId);
  }

  public boolean has(String targetId) throws IOException {
    return database.exists(
        "SELECT 1 FROM strays WHERE target = ? AND target_id = ?", target, targetId);
  }

  /** Does as {@link #discard} if the last survey saw the message marked deleted, and says so. */
  public boolean discardIfMarkedDeleted(String targetId) throws IOException {
    return database.update(
            "UPDATE strays SET folder = NULL, content = NULL WHERE target = ? AND target_id = ? AND deleted",
            target,
            targetId)
        > 0;
  }

  /** Makes doubled strays mail like any other, which the job never removes. */
  public void disownDoubled(FolderLedger folder) throws IOException {
    database.update(
        "UPDATE strays SET folder = NULL, content = NULL WHERE " + DOUBLED.formatted("TRUE"),
        target,
        folder.id());
  }

  /**
   * Some of the copies written under this id or a higher one, which a stray with the same content
   * came before. If two workers have both written a message, only the later one finds it here.
   */
  public List<Overtaken> overtaken(FolderLedger folder, long firstWritten) throws IOException {
    return database.list(
        """
        SELECT m.row, m.id, min(s.rowid) FROM (
          SELECT rowid AS row, min(CAST(target_id AS INTEGER)) AS id, coalesce(copy, content) AS copy
          FROM messages WHERE folder = ?2 AND own AND CAST(target_id AS INTEGER) >= ?3 GROUP BY 3) m
        JOIN strays s ON s.target = ?1 AND s.copy = m.copy AND s.folder IS NULL AND NOT s.deleted
          AND CAST(s.target_id AS INTEGER) < m.id
        GROUP BY m.row LIMIT\s"""
            + BATCH,
        row -> new Overtaken(row.getLong(1), row.getString(2), row.getLong(3)),
        target,
        folder.id(),
        firstWritten);
  }

  /** Lets the stray stand for the row, whose own copy was removed. */
  public void giveWay(Overtaken copy) throws IOException {
    database.atomically(
        () -> {
          database.update(
              "UPDATE messages SET own = 0, target_id = (SELECT target_id FROM strays WHERE rowid = ?) WHERE rowid = ?",
              copy.stray(),
              copy.row());
          forget(copy.stray());
        });
  }
}
