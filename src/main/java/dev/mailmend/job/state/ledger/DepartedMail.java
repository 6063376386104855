package dev.mailmend.job.state.ledger;

import dev.mailmend.store.Flags;
import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What has left one source folder. Before a copy is removed, its row durably becomes one of the
 * job's own strays. So after a kill the copy is still known to be the job's if it is there, and a
 * message that has come back arrives again if it is not.
 */
public final class DepartedMail {
  /** In each statement, ?1 is the target, ?2 the folder, and ?3 its latest pass. */
  private static final String DEPARTED = "folder = ?2 AND pass < ?3";

  private static final String CONTENT = "coalesce(c.content, c.copy)";
  private static final String OWN_STRAYS = "target = ?1 AND folder = ?2";
  private static final String MOVED =
      "EXISTS (SELECT 1 FROM elsewhere e WHERE e.content = " + CONTENT + " AND e.folder != ?2)";

  /** The mail that may go: what has moved, and with ?4 also what was deleted. */
  private static final String DUE =
      "(%s OR ?4) AND coalesce(%s, '') NOT IN undelivered".formatted(MOVED, CONTENT);

  private static final String OWN_COPIES =
      """
      (SELECT target_id, content, copy FROM messages WHERE %s AND own
        UNION ALL SELECT target_id, content, copy FROM strays WHERE %s) c"""
          .formatted(DEPARTED, OWN_STRAYS);

  private final Database database;
  private final long target;
  private final long folder;
  private final long pass;

  /**
   * One of the job's own copies.
   *
   * @param moved whether the message is in another folder of the source and has arrived from there
   */
  public record OwnCopy(String targetId, boolean moved) {
    private static OwnCopy read(ResultSet row) throws SQLException {
      return new OwnCopy(row.getString(1), row.getBoolean(2));
    }
  }

  /** The new copy of a moved message. */
  public record Heir(long oldRow, Target target, String id) {
    private static final String COLUMNS = "c.rowid, substr(t.name, 2), t.validity, heir.target_id";

    /** The id holds only while the place has this validity. */
    public record Target(String place, String validity) {}

    private static Heir read(ResultSet row) throws SQLException {
      return new Heir(
          row.getLong(1), new Target(row.getString(2), row.getString(3)), row.getString(4));
    }
  }

  /** A moved message whose old copy has other flags than the job gave it. */
  public record Reflagged(Heir heir, Flags written, Flags found) {}

  /** How many of the job's own copies would go, for each reason. */
  public record Amount(long moved, long deleted) {}

  DepartedMail(Database database, long target, long folder, long pass) {
    this.database = database;
    this.target = target;
    this.folder = folder;
    this.pass = pass;
  }

  /** Whether any mail has left, or the target may hold a copy of the job's that has no row. */
  public boolean any() throws IOException {
    return database.exists(
        "SELECT 1 FROM messages WHERE %s UNION ALL SELECT 1 FROM strays WHERE %s"
            .formatted(DEPARTED, OWN_STRAYS),
        target,
        folder,
        pass);
  }

  public long rows() throws IOException {
    return database.count("SELECT count(*) FROM messages WHERE folder = ?", folder);
  }

  /**
   * Keeps the rows of mail that the pass has left out. Such mail is not read, so under a new key it
   * is known by its size and arrival alone.
   *
   * @param keysChange whether a message can get another key while its folder's validity stays
   */
  public void spareLeftOut(boolean keysChange) throws IOException {
    database.update(FolderLedger.CREATE_INDEX + FolderLedger.BY_KEY);
    database.update(
        """
        UPDATE messages SET pass = ?3 WHERE %s AND (
          key IN (SELECT key FROM spared WHERE folder = ?2)
          OR rowid IN (SELECT m.rowid FROM spared s CROSS JOIN messages m WHERE s.folder = ?2
            AND m.folder = ?2 AND m.key > s.id || '/' AND m.key < s.id || '0')
          OR ((key = '' OR ?4) AND stamp IN (SELECT stamp FROM spared s WHERE folder = ?2
            AND NOT EXISTS (SELECT 1 FROM messages m WHERE m.folder = ?2 AND m.key = s.key)))
          OR (key = '' AND stamp IS NULL AND EXISTS (SELECT 1 FROM spared WHERE folder = ?2)))"""
            .formatted(DEPARTED),
        target,
        folder,
        pass,
        keysChange);
  }

  /** Keeps the rows of mail that lies outside these bounds, or may, as a row of version 1 does. */
  public void spareOutside(@Nullable Instant since, @Nullable Instant before, long maxSize)
      throws IOException {
    if (since != null || before != null || maxSize < Long.MAX_VALUE) {
      database.update(
          """
          UPDATE messages SET pass = ?3 WHERE %s AND (stamp IS NULL OR stamp >> 32 > ?6
            OR (stamp & 0xFFFFFFFF != 0 AND stamp & 0xFFFFFFFF NOT BETWEEN ?4 AND ?5))"""
              .formatted(DEPARTED),
          target,
          folder,
          pass,
          since == null ? 0 : since.getEpochSecond(),
          before == null ? Long.MAX_VALUE : before.getEpochSecond() - 1,
          maxSize);
    }
  }

  /** Going by the ledger, which does not know what the owner has deleted already. */
  public Amount amount() throws IOException {
    return database
        .query(
            "SELECT total(%1$s), total(NOT %1$s) FROM %2$s WHERE %3$s"
                .formatted(MOVED, OWN_COPIES, DUE),
            row -> new Amount(row.getLong(1), row.getLong(2)),
            target,
            folder,
            pass,
            true)
        .orElseThrow();
  }

  /** The ids of some of the copies whose messages were deleted, going by the ledger. */
  public List<String> deleted(int most) throws IOException {
    return database.list(
        "SELECT target_id FROM %s WHERE %s AND NOT %s LIMIT ?5".formatted(OWN_COPIES, DUE, MOVED),
        row -> row.getString(1),
        target,
        folder,
        pass,
        true,
        most);
  }

  /** Some of the moved messages after this row whose flags the last survey found changed. */
  public List<Reflagged> reflagged(long afterRow, int most) throws IOException {
    database.update(FolderLedger.CREATE_INDEX + FolderLedger.BY_CONTENT);
    return database.list(
        """
        SELECT %s, c.flags, l.flags, max(heir.rowid)
        FROM listed l CROSS JOIN messages c ON c.rowid = l.row
        CROSS JOIN elsewhere e ON e.content = c.content AND e.folder != ?2
        CROSS JOIN messages heir ON heir.folder = e.folder AND heir.content = c.content
        CROSS JOIN folders f ON f.id = e.folder CROSS JOIN targets t ON t.id = f.target
        WHERE l.target = ?1 AND c.folder = ?2 AND c.pass < ?3 AND c.own AND c.rowid > ?4
          AND l.flags != c.flags AND heir.own AND heir.rowid > c.rowid AND heir.pass = f.pass
          AND t.validity IS NOT NULL
        GROUP BY c.rowid ORDER BY c.rowid LIMIT ?5"""
            .formatted(Heir.COLUMNS),
        row ->
            new Reflagged(
                Heir.read(row), Flags.parse(row.getString(5)), Flags.parse(row.getString(6))),
        target,
        folder,
        pass,
        afterRow,
        most);
  }

  /**
   * Some of the plain moves after this row whose old copies the last survey did not find. That says
   * nothing of the owner's wish if the copy was altered, or was marked deleted like its original.
   */
  public List<Heir> heirsOfDeleted(long afterRow, int most) throws IOException {
    return database.list(
        """
        SELECT %s FROM plain_moves p CROSS JOIN messages c ON c.rowid = p.old_row
        CROSS JOIN messages heir ON heir.rowid = p.new_row
        CROSS JOIN folders f ON f.id = heir.folder CROSS JOIN targets t ON t.id = f.target
        WHERE p.old_folder = ?2 AND p.old_row > ?3 AND heir.own AND t.validity IS NOT NULL
          AND '' NOT IN (c.target_id, heir.target_id) AND c.altered IS NULL AND instr(c.flags, ?5) = 0
          AND NOT EXISTS (SELECT 1 FROM listed WHERE target = ?1 AND id = c.target_id)
        ORDER BY p.old_row LIMIT ?4"""
            .formatted(Heir.COLUMNS),
        Heir::read,
        target,
        folder,
        afterRow,
        most,
        Flags.DELETED);
  }

  /**
   * Ends the rows whose very copies another folder's messages have adopted. That happens where two
   * names lead to one target, as on a server that ignores case, or after the owner has renamed it.
   *
   * @return how many there were
   */
  public int handOver() throws IOException {
    database.update(FolderLedger.CREATE_INDEX + FolderLedger.BY_TARGET_ID);
    String heirs =
        """
        FROM targets was JOIN targets t ON t.job = was.job AND t.validity = was.validity
        JOIN folders f ON f.target = t.id CROSS JOIN messages c CROSS JOIN messages heir
        WHERE was.id = ?1 AND f.id != ?2 AND c.folder = ?2 AND c.pass < ?3 AND c.own
          AND heir.folder = f.id AND heir.target_id = c.target_id AND heir.pass = f.pass
          AND NOT heir.own AND coalesce(heir.copy, heir.content) = coalesce(c.copy, c.content)""";
    int[] handed = {0};
    database.atomically(
        () -> {
          database.update("DELETE FROM pairs");
          handed[0] = update("INSERT OR IGNORE INTO pairs SELECT c.rowid, heir.rowid " + heirs);
          database.update("UPDATE messages SET own = 1 WHERE rowid IN (SELECT listed FROM pairs)");
          database.update("DELETE FROM messages WHERE rowid IN (SELECT row FROM pairs)");
        });
    return handed[0];
  }

  /**
   * Durably turns the rows that are due into strays, right after a survey of the target. A row
   * whose copy was not found just goes.
   *
   * @param deletions false if only what has moved may go
   * @param lastingIds false if the copies of twins cannot be told apart
   * @return how many of the copies are not the job's own, and so stay
   */
  public long release(boolean deletions, boolean lastingIds) throws IOException {
    String due = "c.%s AND %s".formatted(DEPARTED, DUE);
    String found =
        "FROM listed l JOIN messages c ON c.rowid = l.row WHERE l.target = ?1 AND " + due;
    long[] adopted = {0};
    database.atomically(
        () -> {
          if (!lastingIds) {
            leaveCopiesToTwins();
          }
          adopted[0] =
              database.count(
                  "SELECT count(*) " + found + " AND NOT own", target, folder, pass, deletions);
          database.update(
              """
              INSERT INTO strays (target, target_id, copy, deleted, flags, folder, content)
              SELECT ?1, l.id, coalesce(l.copy, nullif(c.copy, x''), c.content, zeroblob(16)), l.deleted,
                iif(own, c.flags, l.flags), iif(own, ?2, NULL),
                iif(own, coalesce(c.content, l.copy, nullif(c.copy, x''), zeroblob(16)), NULL)\s"""
                  + found,
              target,
              folder,
              pass,
              deletions);
          database.update(
              "DELETE FROM messages AS c WHERE " + due, target, folder, pass, deletions);
          database.update(
              "UPDATE folders SET delivered = EXISTS (SELECT 1 FROM messages WHERE folder = ?1) WHERE id = ?1",
              folder);
        });
    database.commit();
    return adopted[0];
  }

  /**
   * Some of the job's own strays that are due.
   *
   * @param marks whether the store marks mail deleted before it removes it, which a message that
   *     adopts the copy after a kill must undo
   */
  public List<OwnCopy> doom(boolean deletions, boolean marks, int most) throws IOException {
    String due = "%s AND %s".formatted(OWN_STRAYS, DUE);
    if (marks) {
      database.update(
          "UPDATE strays AS c SET flags = flags || ' ' || ?5 WHERE instr(flags, ?5) = 0 AND " + due,
          target,
          folder,
          pass,
          deletions,
          Flags.DELETED);
      database.commit();
    }
    return database.list(
        "SELECT target_id, %s FROM strays c WHERE %s LIMIT ?5".formatted(MOVED, due),
        OwnCopy::read,
        target,
        folder,
        pass,
        deletions,
        most);
  }

  /** Ends all that the ledger knows of a source folder which is gone, as is its mail. */
  public void forgetFolder() throws IOException {
    database.atomically(
        () -> {
          database.update("DELETE FROM messages WHERE folder = ?", folder);
          for (String table : List.of("strays", "intents", "doubts")) {
            database.update("DELETE FROM " + table + " WHERE folder = ?", folder);
          }
          database.update(
              """
              DELETE FROM listings WHERE (job, folder) IN
                (SELECT job, f.name FROM folders f JOIN targets t ON t.id = target WHERE f.id = ?)""",
              folder);
          database.update("DELETE FROM folders WHERE id = ?", folder);
        });
    database.commit();
  }

  /** A twin that is still in the source, and whose copy was not found, takes a departed one's. */
  private void leaveCopiesToTwins() throws IOException {
    String copy = "coalesce(copy, content)";
    String found = "rowid IN (SELECT row FROM listed WHERE target = ?1 AND row IS NOT NULL)";
    String staying = TargetLedger.ROWS + " AND pass = (SELECT pass FROM folders WHERE id = folder)";
    update(
        """
        UPDATE listed SET row = twin.row FROM (%s) gone JOIN (%s) twin USING (content, place)
        WHERE listed.target = ?1 AND listed.row = gone.row"""
            .formatted(
                TargetSurvey.ranked("messages", copy, "0", DEPARTED + " AND " + found),
                TargetSurvey.ranked("messages", copy, "0", staying + " AND NOT " + found)));
  }

  private int update(String sql) throws IOException {
    return database.update(sql, target, folder, pass);
  }
}
