package dev.mailmend.job.state.ledger;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.content.ContentId;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Sets what a target holds against the ledger. The listing goes into a temporary table, and the
 * ledger changes only in {@link #conclude}, so a listing that fails or falls short changes nothing.
 */
public final class TargetSurvey {
  private static final String ROWS = TargetLedger.ROWS;
  private static final String COPY = "coalesce(copy, content)";
  private static final String ADOPTED_COPIES =
      "SELECT " + COPY + " FROM messages WHERE " + ROWS + " AND NOT own";
  private static final String UNPAIRED_ROWS = ROWS + " AND rowid NOT IN (SELECT row FROM pairs)";
  private static final String UNPAIRED_LISTED =
      "target = ?1 AND rowid NOT IN (SELECT listed FROM pairs)";
  private static final String UNLIKE_DOUBTS =
      "(copy, flags) NOT IN (SELECT copy, flags FROM doubts WHERE target = ?1)";
  private static final String ROW_DELETED = "instr(' ' || flags || ' ', ' \\Deleted ') > 0";

  private final Database database;
  private final long target;
  private final Trust trust;
  private final boolean byId;
  private final boolean positional;
  private final boolean hasRows;

  /** What to make of a row whose copy is not found. */
  public enum Trust {
    /** The owner has deleted the copy, and the row stays. */
    FULL,
    /**
     * The file was replaced, by a compacted one or by an older one. Rows before the last one found
     * stay, and later ones go.
     */
    UP_TO_LAST_FOUND,
    /** The target is another one, and the row goes. */
    NONE
  }

  /** What the id of a message in the target says. */
  public enum Ids {
    /** It is never given to other mail. */
    LASTING,
    /** It stays with the message as a rule, but other mail may get it later. */
    NAMES,
    /** It changes whenever an earlier message is removed. */
    POSITIONS
  }

  static void createTables(Database database) throws IOException {
    database.update(
        """
        CREATE TEMP TABLE listed (target INTEGER NOT NULL, id TEXT NOT NULL, copy BLOB, meaning BLOB,
          deleted INTEGER NOT NULL, flags TEXT NOT NULL, row INTEGER, likeness BLOB)""");
    database.update("CREATE INDEX listed_by_id ON listed (target, id)");
    database.update("CREATE TEMP TABLE pairs (row INTEGER PRIMARY KEY, listed INTEGER UNIQUE)");
  }

  TargetSurvey(Database database, long target, Trust trust, Ids ids) throws IOException {
    this.database = database;
    this.target = target;
    this.trust = trust;
    this.byId = ids == Ids.LASTING && trust == Trust.FULL;
    this.positional = ids == Ids.POSITIONS;
    this.hasRows = database.exists("SELECT 1 FROM folders WHERE target = ? AND delivered", target);
    database.update("DELETE FROM listed WHERE target = ?", target);
    if (hasRows) {
      database.update(FolderLedger.CREATE_INDEX + FolderLedger.BY_TARGET_ID);
    }
  }

  /**
   * Lists a message without its bytes, if its id is known.
   *
   * @param learning whether the unclaimed rows of version 1 are to get the content of their copies
   */
  public boolean addIfKnown(Entry entry, boolean learning) throws IOException {
    boolean known =
        byId
            && (new Strays(database, target).has(entry.id())
                || (hasRows
                    && database.exists(
                        "SELECT 1 FROM messages WHERE "
                            + ROWS
                            + " AND target_id = ?2 AND (NOT ?3 OR "
                            + COPY
                            + " IS NOT NULL OR pass = (SELECT pass FROM folders WHERE id = folder))",
                        target,
                        entry.id(),
                        learning)));
    if (known) {
      add(entry, null, null, null);
    }
    return known;
  }

  /** Whether a row's copy has this content, so that the caller need not work out its meaning. */
  public boolean isCopyOfRow(ContentId copy) throws IOException {
    if (!hasRows || byId) {
      return false;
    }
    database.update(
        "CREATE INDEX IF NOT EXISTS messages_by_any_copy ON messages (folder, " + COPY + ")");
    return database.exists(
        "SELECT 1 FROM messages WHERE " + ROWS + " AND " + COPY + " = ?2", target, copy.bytes());
  }

  public void add(
      Entry entry,
      @Nullable ContentId copy,
      @Nullable ContentId meaning,
      @Nullable ContentId likeness)
      throws IOException {
    database.update(
        "INSERT INTO listed VALUES (?, ?, ?, ?, ?, ?, NULL, ?)",
        target,
        entry.id(),
        copy == null ? null : copy.bytes(),
        meaning == null ? null : meaning.bytes(),
        entry.flags().has(Flags.DELETED),
        entry.flags().toString(),
        likeness == null ? null : likeness.bytes());
  }

  /**
   * Durably brings the ledger into line with a whole listing. Each listed message ends up as the
   * copy of one row, or as a stray.
   *
   * @param settledBefore a write announced before this time has either arrived or never will
   */
  public void conclude(String validity, long settledBefore) throws IOException {
    synchronized (database) {
      database.atomically(
          () -> {
            new Intents(database, target).doubtAll();
            database.update("DELETE FROM pairs");
            pair();
            if (hasRows) {
              updateRows();
            }
            updateStrays();
            database.update(
                "DELETE FROM doubts WHERE target = ? AND time < ?", target, settledBefore);
            database.update(
                "UPDATE targets SET validity = ?, unsettled = 0 WHERE id = ?", validity, target);
          });
      database.commit();
    }
  }

  /**
   * Whether the last survey of the target saw a row's copy, marked deleted only if its original is.
   */
  static String isLive(String idColumn) {
    return "EXISTS (SELECT 1 FROM listed WHERE listed.target = ?1 AND id = "
        + idColumn
        + " AND (NOT listed.deleted OR "
        + ROW_DELETED.replace("flags", "messages.flags")
        + "))";
  }

  private void pair() throws IOException {
    if (byId) {
      pairById("TRUE");
      // A server that tells no ids has left these rows without one.
      pairInOrder("target_id = ''", "copy", false);
      return;
    }
    // Among twins, a deleted one is told from a live one first.
    if (!positional) {
      pairById(
          "coalesce(m.copy, m.content) = l.copy AND l.deleted = ("
              + ROW_DELETED.replace("flags", "m.flags")
              + ")");
    }
    if (trust != Trust.NONE) {
      pairOthersMail(positional ? "flags" : "target_id", positional ? "flags" : "id");
      pairOthersMail("deleted", "deleted");
      // An adopted copy was there before any that the job wrote, and need not have its row's flags.
      // But it leaves a message that looks just like a doubted write, if it has a choice.
      pairInOrder("NOT own", UNLIKE_DOUBTS, "copy", false);
      pairInOrder("NOT own", "copy", false);
    }
    pairInOrder("TRUE", "copy", true);
    pairInOrder("TRUE", "meaning", true);
    if (trust != Trust.NONE) {
      pairInOrder("TRUE", "copy", false);
      pairInOrder("TRUE", "meaning", false);
    }
    if (trust == Trust.FULL) {
      pairById("coalesce(m.copy, m.content) IS NULL");
    }
  }

  /**
   * Finds the strays again that are known not to be the job's, so that none is taken for the copy
   * of a twin. They stand in {@code pairs} with their rowids negated.
   */
  private void pairOthersMail(String strayColumn, String listedColumn) throws IOException {
    String unpaired = "target = ?1 AND folder IS NULL AND -rowid NOT IN (SELECT row FROM pairs)";
    database.update(
        "INSERT INTO pairs SELECT -s.row, l.row FROM (%s) s JOIN (%s) l USING (content, marked, place)"
            .formatted(
                ranked("strays", "copy", strayColumn, unpaired),
                ranked("listed", "copy", listedColumn, UNPAIRED_LISTED)),
        target);
  }

  private void pairById(String condition) throws IOException {
    if (!hasRows) {
      return;
    }
    database.update(
        """
        INSERT OR IGNORE INTO pairs SELECT m.rowid, l.rowid
        FROM listed l CROSS JOIN messages m ON m.target_id = l.id
        WHERE l.target = ?1 AND m.%s AND %s"""
            .formatted(ROWS, condition),
        target);
  }

  /**
   * Pairs the first row of a content with the first listed message of it, the second with the
   * second, and so on.
   *
   * @param strict whether both must also agree in being marked deleted
   */
  private void pairInOrder(String rowCondition, String listedColumn, boolean strict)
      throws IOException {
    pairInOrder(rowCondition, "TRUE", listedColumn, strict);
  }

  private void pairInOrder(
      String rowCondition, String listedCondition, String listedColumn, boolean strict)
      throws IOException {
    database.update(
        """
        INSERT INTO pairs SELECT m.row, l.row FROM
          (%s) m JOIN (%s) l USING (content, marked, place)"""
            .formatted(
                ranked(
                    "messages",
                    COPY,
                    strict ? ROW_DELETED : "0",
                    UNPAIRED_ROWS + " AND " + rowCondition),
                ranked(
                    "listed",
                    listedColumn,
                    strict ? "deleted" : "0",
                    UNPAIRED_LISTED + " AND " + listedCondition)),
        target);
  }

  /** Numbers twins in their order. */
  static String ranked(String table, String content, String marked, String condition) {
    return """
        SELECT rowid AS row, %2$s AS content, %3$s AS marked,
          row_number() OVER (PARTITION BY %2$s, %3$s ORDER BY rowid) AS place
        FROM %1$s WHERE %2$s IS NOT NULL AND %4$s"""
        .formatted(table, content, marked, condition);
  }

  private void updateRows() throws IOException {
    database.update(
        "UPDATE listed SET row = pairs.row FROM pairs WHERE listed.rowid = pairs.listed AND pairs.row > 0");
    // In another target, only the same id shows that a copy is the one which the job wrote.
    database.update(
        """
        UPDATE messages SET target_id = l.id, own = own AND (?1 OR target_id = l.id),
          copy = CASE WHEN l.copy IS NULL THEN messages.copy ELSE nullif(l.copy, content) END
        FROM pairs JOIN listed l ON l.rowid = pairs.listed
        WHERE messages.rowid = pairs.row
          AND (target_id != l.id OR (l.copy IS NOT NULL AND l.copy IS NOT coalesce(messages.copy, content)))""",
        trust != Trust.NONE);
    if (positional) {
      // Beside the owner's twin, order alone does not prove a copy to be the job's.
      database.update(
          """
          UPDATE messages SET own = 0 FROM pairs JOIN listed l ON l.rowid = pairs.listed
          WHERE messages.rowid = pairs.row AND own AND l.flags != messages.flags AND l.copy IN (%s)"""
              .formatted(ADOPTED_COPIES),
          target);
    }
    String lost =
        switch (trust) {
          // Nothing tells which copy is that of such a row of version 1.
          case FULL -> "target_id = '' AND " + COPY + " IS NULL";
          case UP_TO_LAST_FOUND -> "rowid > (SELECT coalesce(max(row), 0) FROM pairs)";
          case NONE -> "TRUE";
        };
    database.update("DELETE FROM messages WHERE " + UNPAIRED_ROWS + " AND " + lost, target);
  }

  private void updateStrays() throws IOException {
    // The job's own strays of an earlier survey are in doubt again where ids may have changed.
    if (!byId) {
      database.update(
          "INSERT INTO doubts SELECT target, folder, 0, content, copy, flags, resent FROM strays WHERE target = ? AND folder IS NOT NULL AND ?",
          target,
          trust != Trust.NONE);
      database.update("DELETE FROM strays WHERE target = ?", target);
      addStrays("target = ?1 AND rowid IN (SELECT listed FROM pairs WHERE row < 0)");
    }
    database.update(
        "DELETE FROM strays WHERE target = ?1 AND target_id NOT IN (SELECT id FROM listed WHERE target = ?1)",
        target);
    database.update(
        """
        UPDATE strays SET deleted = l.deleted, flags = iif(folder IS NULL, l.flags, strays.flags)
        FROM listed l WHERE strays.target = ?1 AND l.target = ?1 AND l.id = target_id""",
        target);
    long lastKnown = database.count("SELECT max(rowid) FROM strays");
    addStrays(UNPAIRED_LISTED);
    resolveDoubts(lastKnown);
  }

  private void addStrays(String listed) throws IOException {
    database.update(
        """
        INSERT INTO strays (target, target_id, copy, meaning, deleted, flags, likeness)
        SELECT target, id, copy, meaning, deleted, flags, likeness FROM listed
        WHERE copy IS NOT NULL AND\s"""
            + listed
            + " ORDER BY rowid",
        target);
  }

  /**
   * A new stray with the content of a doubted write is the job's own, and ends that doubt. Where it
   * could as well be the owner's twin under a new id, it must also have the flags that were
   * written.
   */
  private void resolveDoubts(long lastKnownStray) throws IOException {
    database.update("DELETE FROM pairs");
    String flagsIfUnsure = "iif(?3 OR (?4 AND copy IN (" + ADOPTED_COPIES + ")), flags, 0)";
    database.update(
        "INSERT INTO pairs SELECT s.row, d.row FROM (%s) s JOIN (%s) d USING (content, marked, place)"
            .formatted(
                ranked("strays", "copy", flagsIfUnsure, "target = ?1 AND rowid > ?2"),
                ranked("doubts", "copy", flagsIfUnsure, "target = ?1")),
        target,
        lastKnownStray,
        trust == Trust.NONE,
        !byId);
    database.update(
        """
        UPDATE strays SET folder = d.folder, content = d.content, flags = d.flags, resent = d.resent, meaning = NULL
        FROM pairs JOIN doubts d ON d.rowid = pairs.listed WHERE strays.rowid = pairs.row""");
    database.update("DELETE FROM doubts WHERE rowid IN (SELECT listed FROM pairs)");
  }
}
