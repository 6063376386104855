package dev.mailmend.job.state.ledger;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.content.ContentId;
import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The ledger's view of one pass from a source folder to its target.
 *
 * <p>Messages form a multiset: each row is claimed at most once in a pass, so twins count twice.
 * The indexes are made by the first look-up, and a first copy never pays for them.
 */
public final class FolderLedger {
  static final String CREATE_INDEX = "CREATE INDEX IF NOT EXISTS ";
  static final String BY_KEY = "messages_by_key ON messages (folder, key, pass)";
  static final String BY_CONTENT =
      "messages_by_content ON messages (folder, content) WHERE content IS NOT NULL";
  static final String BY_TARGET_ID = "messages_by_target_id ON messages (folder, target_id)";

  private static final int ROWS_PER_INSERT = 50;
  private static final int VALUES_PER_ROW = 7;
  private static final String INSERT_ONE = insertOf(1);
  private static final String INSERT_MANY = insertOf(ROWS_PER_INSERT);
  private static final String CLAIM_COLUMNS =
      "rowid, key, target_id, flags, own, content IS NULL, altered";

  /** The lower half of a stamp is the arrival time. A row of version 1 has none, and fits any. */
  private static final String MATCH_CONTENT =
      """
      SELECT %s, coalesce((stamp - ?4) & 0xFFFFFFFF, 0) = 0 AS same_arrival FROM messages
      WHERE rowid IN (
        SELECT rowid FROM messages WHERE folder = ?1 AND content = ?2 AND pass < ?3 UNION ALL
        SELECT rowid FROM messages WHERE folder = ?1 AND copy = ?2 AND pass < ?3)
      ORDER BY NOT (target_id = ?6 AND instr(key, ?6 || '/') = 1), NOT same_arrival, key != ?5,
        flags != ?7, rowid LIMIT 1 OFFSET ?8"""
          .formatted(CLAIM_COLUMNS);

  private final Database database;
  private final long target;
  private final State folder;
  private final Set<String> indexes = new HashSet<>();

  /**
   * A delivered message.
   *
   * @param content that of the original
   * @param copy that of the message at the target
   * @param own whether the job wrote the copy, and did not just find it there
   * @param altered whether the copy is not what the target was given
   * @param stray the stray that becomes this row, if any
   */
  public record Row(
      Entry entry,
      ContentId content,
      ContentId copy,
      String targetId,
      boolean own,
      boolean altered,
      @Nullable Long stray) {
    public Row(Entry entry, ContentId content, ContentId copy, String targetId, boolean own) {
      this(entry, content, copy, targetId, own, false, null);
    }
  }

  /**
   * A row that a message of the source has claimed.
   *
   * @param lacksContent true for a row of version 1, until {@link #learn}
   */
  public record Claim(
      long row,
      String key,
      String targetId,
      Flags flags,
      boolean own,
      boolean lacksContent,
      boolean altered) {
    private static Claim read(ResultSet row) throws SQLException {
      return new Claim(
          row.getLong(1),
          row.getString(2),
          row.getString(3),
          Flags.parse(row.getString(4)),
          row.getBoolean(5),
          row.getBoolean(6),
          row.getBoolean(7));
    }
  }

  private record Match(Claim claim, boolean sameArrival) {}

  private record State(
      long id,
      @Nullable String validity,
      long pass,
      boolean delivered,
      @Nullable String inFlight) {}

  private FolderLedger(Database database, long target, State folder) {
    this.database = database;
    this.target = target;
    this.folder = folder;
  }

  static FolderLedger begin(Database database, long target, String source, boolean resumed)
      throws IOException {
    State folder =
        database
            .query(
                """
                INSERT INTO folders (target, name) VALUES (?, ?) ON CONFLICT DO UPDATE SET pass = pass + ?
                RETURNING id, validity, pass, delivered, in_flight""",
                row ->
                    new State(
                        row.getLong(1),
                        row.getString(2),
                        row.getLong(3),
                        row.getBoolean(4),
                        row.getString(5)),
                target,
                source,
                resumed ? 0 : 1)
            .orElseThrow();
    return new FolderLedger(database, target, folder);
  }

  public long id() {
    return folder.id();
  }

  /** Whether earlier passes delivered anything. */
  public boolean hasRows() {
    return folder.delivered();
  }

  public boolean knowsSource(String validity) {
    return validity.equals(folder.validity());
  }

  /** Forgets the keys, which no longer hold. The rows stay, to be claimed by content. */
  public void renumber(String validity) throws IOException {
    database.atomically(
        () -> {
          if (hasRows()) {
            database.update("UPDATE messages SET key = '' WHERE folder = ?", id());
          }
          database.update("UPDATE folders SET validity = ? WHERE id = ?", validity, id());
        });
  }

  /** Forgets what this folder has sent, so that it is all sent again. */
  public void forget() throws IOException {
    database.update("DELETE FROM messages WHERE folder = ?", id());
  }

  /**
   * Whether there are unclaimed rows of version 1, which no content can claim yet.
   *
   * @param keyless true to count only those that {@link #renumber} has left without a key
   */
  public boolean hasRowsWithoutContent(boolean keyless) throws IOException {
    return hasRows()
        && database.exists(
            """
        SELECT 1 FROM messages WHERE folder = ? AND pass < ? AND content IS NULL AND copy IS NULL
          AND (key = '' OR NOT ?)""",
            id(),
            folder.pass(),
            keyless);
  }

  /** Whether there are rows that only their key from version 1 can claim. */
  public boolean hasFirstVersionKeys() throws IOException {
    return hasRows()
        && database.exists("SELECT 1 FROM messages WHERE folder = ? AND content IS NULL", id());
  }

  /** Claims a row with this key, unless the key has gone to mail of another size or arrival. */
  public Optional<Claim> claimByKey(Entry entry) throws IOException {
    if (!hasRows()) {
      return Optional.empty();
    }
    index(BY_KEY);
    return database.query(
        """
        UPDATE messages SET pass = ?1, stamp = ?4 WHERE rowid = (
          SELECT rowid FROM messages WHERE folder = ?2 AND key = ?3 AND pass < ?1
            AND coalesce(stamp, ?4) = ?4 ORDER BY pass, rowid LIMIT 1)
        RETURNING\s"""
            + CLAIM_COLUMNS,
        Claim::read,
        folder.pass(),
        id(),
        entry.key(),
        stamp(entry));
  }

  /**
   * Claims a row whose original or copy has this content, and gives it the message's key. Among the
   * rows of twins, the message's own is the likeliest to share its file name, arrival, key and
   * flags.
   *
   * @param fits has the last word on each such row, and hears whether it has the same arrival time
   */
  public Optional<Claim> claimByContent(
      Entry entry, ContentId content, BiPredicate<Claim, Boolean> fits) throws IOException {
    if (!hasRows()) {
      return Optional.empty();
    }
    index(BY_CONTENT);
    index("messages_by_copy ON messages (folder, copy) WHERE copy IS NOT NULL");
    for (int refused = 0; ; refused++) {
      Match match =
          database
              .query(
                  MATCH_CONTENT,
                  row -> new Match(Claim.read(row), row.getBoolean(8)),
                  id(),
                  content.bytes(),
                  folder.pass(),
                  stamp(entry),
                  entry.key(),
                  entry.id(),
                  entry.flags().toString(),
                  refused)
              .orElse(null);
      if (match == null) {
        return Optional.empty();
      }
      if (fits.test(match.claim(), match.sameArrival())) {
        database.update(
            "UPDATE messages SET pass = ?, key = ?, stamp = ?, content = coalesce(content, ?) WHERE rowid = ?",
            folder.pass(),
            entry.key(),
            stamp(entry),
            content.bytes(),
            match.claim().row());
        return Optional.of(match.claim());
      }
    }
  }

  /**
   * The places that the job's other folders have sent a message with this key to.
   *
   * @param trusted whether to leave out targets that are known to be gone
   */
  public List<String> otherPlacesOf(String key, boolean trusted) throws IOException {
    index("messages_by_key_alone ON messages (key)");
    return database.list(
        """
        SELECT substr(t.name, 2) FROM messages m CROSS JOIN folders f ON f.id = m.folder
        CROSS JOIN targets t ON t.id = f.target
        WHERE m.key = ?1 AND f.id != ?2 AND t.job = (SELECT job FROM targets WHERE id = ?3)
          AND (t.validity IS NOT NULL OR NOT ?4)""",
        row -> row.getString(1),
        key,
        id(),
        target,
        trusted);
  }

  /** Notes a message or file that is in the source, though the pass claims no row for it. */
  public void spare(Entry entry) throws IOException {
    if (hasRows()) {
      database.update(
          "INSERT INTO spared VALUES (?, ?, ?, ?)", id(), entry.id(), entry.key(), stamp(entry));
    }
  }

  /** The mail that the pass has not met. */
  public DepartedMail departed() {
    return new DepartedMail(database, target, id(), folder.pass());
  }

  /** Completes a row of version 1. The message's meaning stands in for its copy's content. */
  public void learn(Claim claim, ContentId content, ContentId meaning) throws IOException {
    database.update(
        "UPDATE messages SET content = ?1, copy = nullif(?2, ?1) WHERE rowid = ?3",
        content.bytes(),
        meaning.bytes(),
        claim.row());
  }

  /**
   * Gives an empty content to the unclaimed rows of version 1 whose copies a survey did not find,
   * so that later passes do not look for them again.
   */
  public void giveUpLearning() throws IOException {
    database.update(
        "UPDATE messages SET copy = x'' WHERE folder = ? AND pass < ? AND content IS NULL AND copy IS NULL",
        id(),
        folder.pass());
  }

  /** Whether the message with this id at the target is the copy of one of the folder's rows. */
  public boolean hasCopy(String targetId) throws IOException {
    index(BY_TARGET_ID);
    return database.exists(
        "SELECT 1 FROM messages WHERE folder = ? AND target_id = ?", id(), targetId);
  }

  public void setFlags(long row, Flags flags) throws IOException {
    database.update("UPDATE messages SET flags = ? WHERE rowid = ?", flags.toString(), row);
  }

  /**
   * Adds rows, and ends {@link #markInFlight}. Until the next commit, the intent stands for them.
   *
   * @param intent what announced the write, which these rows now replace; or {@link Intents#NONE}
   */
  public void add(List<Row> rows, long intent) throws IOException {
    database.atomically(
        () -> {
          int done = 0;
          while (done < rows.size()) {
            int count = rows.size() - done >= ROWS_PER_INSERT ? ROWS_PER_INSERT : 1;
            insert(rows.subList(done, done + count));
            done += count;
          }
          database.update(
              "UPDATE folders SET delivered = delivered OR ?, in_flight = NULL WHERE id = ?",
              !rows.isEmpty(),
              id());
          new Intents(database, target).fulfil(intent);
          for (Row row : rows) {
            if (row.altered()) {
              index(BY_TARGET_ID);
              database.update(
                  "UPDATE messages SET altered = 1 WHERE folder = ? AND target_id = ?",
                  id(),
                  row.targetId());
            }
            if (row.stray() != null) {
              new Strays(database, target).forget(row.stray());
            }
          }
        });
  }

  /** The message that the last pass had handed to a sink that cannot be listed, when it ended. */
  public @Nullable String inFlight() {
    return folder.inFlight();
  }

  public void markInFlight(@Nullable String key) throws IOException {
    database.update("UPDATE folders SET in_flight = ? WHERE id = ?", key, id());
    database.commit();
  }

  public void commit() throws IOException {
    database.commit();
  }

  /** Changes when a store gives an old key to new mail. */
  private static long stamp(Entry entry) {
    Instant arrival = entry.arrival();
    return (entry.size() << 32) + (arrival == null ? 0 : arrival.getEpochSecond());
  }

  private void index(String definition) throws IOException {
    if (indexes.add(definition)) {
      database.update(CREATE_INDEX + definition);
    }
  }

  /** Many rows in one statement, since each call into SQLite costs more than a row does. */
  private void insert(List<Row> rows) throws IOException {
    @Nullable Object[] values = new Object[2 + VALUES_PER_ROW * rows.size()];
    int next = 0;
    values[next++] = id();
    values[next++] = folder.pass();
    for (Row row : rows) {
      values[next++] = row.entry().key();
      values[next++] = stamp(row.entry());
      values[next++] = row.content().bytes();
      values[next++] = row.copy().equals(row.content()) ? null : row.copy().bytes();
      values[next++] = row.targetId();
      values[next++] = row.entry().flags().toString();
      values[next++] = row.own() ? 1 : 0;
    }
    database.update(rows.size() == 1 ? INSERT_ONE : INSERT_MANY, values);
  }

  private static String insertOf(int rows) {
    return "INSERT INTO messages (folder, pass, key, stamp, content, copy, target_id, flags, own) VALUES "
        + String.join(
            ", ", Collections.nCopies(rows, "(?1, ?2" + ", ?".repeat(VALUES_PER_ROW) + ")"));
  }
}
