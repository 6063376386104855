package dev.mailmend.job.restore;

import dev.mailmend.job.state.changes.ChangeLine;
import dev.mailmend.job.state.changes.ChangeLine.Edit;
import dev.mailmend.job.state.changes.ChangeReader;
import dev.mailmend.job.state.ledger.Database;
import dev.mailmend.store.Content;
import dev.mailmend.store.content.Fingerprint;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A change record sorted by message, in a temporary database, since it may outgrow memory.
 *
 * <p>Two originals can mend to the same bytes, and a sound message can equal a mended one, so a
 * change belongs to the message that has both its place and its fingerprint. Only a change whose
 * place holds something else, as after an mbox was compacted, goes by its fingerprint alone.
 */
final class ChangeIndex implements Closeable {
  private static final List<String> SCHEMA =
      List.of(
          """
          CREATE TABLE change (
            id INTEGER PRIMARY KEY, folder TEXT, message TEXT, source_message TEXT, in_place INT,
            fingerprint TEXT, whole INT DEFAULT 0, edit_sum INT, repeated INT DEFAULT 0, built_on INT DEFAULT 0,
            found INT DEFAULT 0, stamped INT DEFAULT 0, original TEXT, size INT, recorded INT DEFAULT 1)""",
          "CREATE INDEX by_place ON change (message, folder)",
          "CREATE INDEX by_source ON change (source_message, fingerprint)",
          "CREATE INDEX by_fingerprint ON change (fingerprint, found, repeated)",
          """
          CREATE TABLE edit (
            change INT, n INT, at INT, old TEXT, new TEXT, continued INT, PRIMARY KEY (change, n))""",
          "CREATE TABLE moved (folder TEXT, message TEXT, fingerprint TEXT)");
  private static final String CHANGE =
      "SELECT id, source_message, in_place, fingerprint, whole, recorded, original, size FROM change WHERE ";
  private static final String LOST = "NOT (found OR repeated OR built_on OR stamped)";
  private static final String BEST = " ORDER BY whole DESC, id DESC";

  private final Database database;
  private boolean fitsAny;
  private volatile boolean indexedByEdits;
  private long change;

  /**
   * What one run did to one message.
   *
   * @param whole false if some of its lines are missing
   * @param recorded false if it was too large to record
   */
  record Change(
      long id,
      String sourceMessage,
      boolean inPlace,
      String fingerprint,
      boolean whole,
      boolean recorded,
      ChangeLine.@Nullable Proof proof) {}

  /** A message that has the fingerprint of a change, but lies in another place. */
  private record MovedMessage(String folder, String message, String fingerprint) {}

  ChangeIndex() throws IOException {
    this.database = Database.temporary();
    for (String statement : SCHEMA) {
      database.update(statement);
    }
  }

  /** Adds a record to those that are loaded already. */
  void load(ChangeReader record) throws IOException {
    long edits = 0;
    long editSum = 0;
    List<Edit> lastEdit = List.of();
    boolean gapless = false;
    ChangeLine before = null;
    for (ChangeLine line = record.next(); line != null; before = line, line = record.next()) {
      if (line.fingerprint() == null) {
        continue;
      }
      if (before != null && continues(before, line)) {
        gapless &= line.number() == before.number() + 1;
      } else {
        begin(++change, line);
        edits = 0;
        editSum = 0;
        lastEdit = List.of();
        gapless = line.number() == 1;
      }
      if (!line.recorded()) {
        database.update("UPDATE change SET recorded = 0 WHERE id = ?", change);
        gapless = false;
      }
      // A field with several faults has a line for each, all with the same bytes.
      if (!line.edit().equals(lastEdit)) {
        for (Edit edit : line.edit()) {
          editSum = editSum * 1_000_003 + edit.hashCode();
          database.update(
              "INSERT INTO edit VALUES (?, ?, ?, ?, ?, ?)",
              change,
              edits++,
              edit.offset(),
              edit.before(),
              edit.after(),
              edit.continued());
        }
      }
      lastEdit = line.edit().isEmpty() ? lastEdit : line.edit();
      if (line.last() && gapless) {
        database.update("UPDATE change SET whole = 1, edit_sum = ? WHERE id = ?", editSum, change);
      }
    }
  }

  /**
   * Gives a record of one folder the name of the store's only folder, since a lone mbox file does
   * not keep that name.
   */
  void fitLoneFolder(String name) throws IOException {
    database.update(
        "UPDATE change SET folder = ? WHERE (SELECT COUNT(DISTINCT folder) FROM change) = 1", name);
  }

  /** Notes a message of the mended store. */
  void saw(String folder, String message, String fingerprint) throws IOException {
    fitsAny =
        fitsAny
            || database.exists(
                "SELECT 1 FROM change WHERE (message = ? AND folder = ?) OR fingerprint = ?",
                message,
                folder,
                fingerprint);
    String update =
        "UPDATE change INDEXED BY by_place SET found = 1 WHERE message = ? AND folder = ? AND fingerprint = ?";
    if (database.update(update, message, folder, fingerprint) == 0
        && database.exists("SELECT 1 FROM change WHERE fingerprint = ?", fingerprint)) {
      database.update("INSERT INTO moved VALUES (?, ?, ?)", folder, message, fingerprint);
    }
  }

  /** Notes the gateway's field in a message of the mended store. */
  void saw(GatewayStamp stamp) throws IOException {
    // This is not "found": the change may have any number of copies, one for each recipient.
    String update = "UPDATE change SET stamped = 1 WHERE source_message = ?";
    fitsAny |= database.update(update, stamp.id()) > 0;
  }

  /** The change that the gateway made to the message with this field. */
  Optional<Change> of(GatewayStamp stamp) throws IOException {
    return change("source_message = ?", stamp.id());
  }

  /** Whether any message seen has the place or the content of one in the record. */
  boolean fitsAny() {
    return fitsAny;
  }

  /** Once all are seen, gives the changes that are left to messages that have moved. */
  void followMoves() throws IOException {
    database.forEach(
        "SELECT rowid, * FROM moved WHERE rowid > ? ORDER BY rowid LIMIT 1",
        row -> new MovedMessage(row.getString(2), row.getString(3), row.getString(4)),
        this::followMove);
  }

  private void followMove(MovedMessage moved) throws IOException {
    database.update(
        """
        UPDATE change SET found = 1, folder = ?, message = ? WHERE id = (
          SELECT MIN(id) FROM change WHERE fingerprint = ? AND found = 0 AND repeated = 0)""",
        moved.folder(),
        moved.message(),
        moved.fingerprint());
  }

  /** The change that made this message. */
  Optional<Change> of(String folder, String message) throws IOException {
    return change("message = ? AND folder = ? AND found", message, folder);
  }

  /** Returns a change that was made for this place, but whose result is nowhere in the store. */
  Optional<Change> lostAt(String folder, String message) throws IOException {
    return change("message = ? AND folder = ? AND " + LOST, message, folder);
  }

  /** Returns the earlier change whose result a later run in place started from. */
  Optional<Change> before(Change later, String fingerprint) throws IOException {
    Optional<Change> unmoved =
        change(
            "message = ? AND +fingerprint = ? AND id < ?",
            later.sourceMessage(),
            fingerprint,
            later.id());
    return unmoved.isPresent()
        ? unmoved
        : change("fingerprint = ? AND found = 0 AND id < ?", fingerprint, later.id());
  }

  /** The latest change that put a message in this place, whatever lies there now. */
  Optional<Change> latestAt(String folder, String message) throws IOException {
    return change("message = ? AND folder = ?", message, folder);
  }

  /** The latest change of the source's message with this id, on its way to this folder. */
  Optional<Change> latestFrom(String folder, String sourceMessage) throws IOException {
    return change("source_message = ? AND folder = ?", sourceMessage, folder);
  }

  /** Changes that gave this fingerprint, one of each set of edits, so that twins count once. */
  List<Change> distinctMaking(String fingerprint, int limit) throws IOException {
    if (!indexedByEdits) {
      // Folders that are read at once may both get here.
      database.update("CREATE INDEX IF NOT EXISTS by_edits ON change (fingerprint, edit_sum)");
      indexedByEdits = true;
    }
    List<Change> found = new ArrayList<>();
    Optional<Change> next =
        change(
            "id = (SELECT id FROM change WHERE fingerprint = ? AND edit_sum NOT NULL ORDER BY edit_sum LIMIT 1)",
            fingerprint);
    while (next.isPresent() && found.size() < limit) {
      found.add(next.get());
      next =
          change(
              """
    id = (SELECT id FROM change WHERE fingerprint = ?
      AND edit_sum > (SELECT edit_sum FROM change WHERE id = ?) ORDER BY edit_sum LIMIT 1)""",
              fingerprint,
              next.get().id());
    }
    return found;
  }

  boolean isEmpty() {
    return change == 0;
  }

  /** Whether the change was made to this content, whose edits then give its fingerprint. */
  boolean startsFrom(Change made, Content content) throws IOException {
    try {
      return Fingerprint.of(Patch.redo(content, edits(made), made.proof()))
          .equals(made.fingerprint());
    } catch (NotRestorableException fieldsDiffer) {
      return false;
    }
  }

  long lost() throws IOException {
    return database
        .query("SELECT COUNT(*) FROM change WHERE " + LOST, row -> row.getLong(1))
        .orElse(0L);
  }

  Patch.Edits edits(Change change) {
    return n ->
        database
            .query(
                "SELECT at, old, new, continued FROM edit WHERE change = ? AND n = ?",
                row ->
                    new Edit(row.getLong(1), row.getString(2), row.getString(3), row.getBoolean(4)),
                change.id(),
                n)
            .orElse(null);
  }

  @Override
  public void close() throws IOException {
    database.close();
  }

  private static boolean continues(ChangeLine before, ChangeLine line) {
    return !before.last()
        && line.number() > before.number()
        && line.destMessage().equals(before.destMessage())
        && Objects.equals(line.fingerprint(), before.fingerprint());
  }

  /**
   * Adds a change. Earlier ones that it repeats after a kill, or builds on in place, are marked so
   * that they do not count as lost.
   */
  private void begin(long id, ChangeLine line) throws IOException {
    database.update(
        "UPDATE change SET repeated = 1 WHERE folder = ? AND source_message = ? AND fingerprint = ?",
        line.destFolder(),
        line.message(),
        line.fingerprint());
    if (line.inPlace()) {
      database.update(
          "UPDATE change SET built_on = 1 WHERE folder = ? AND message = ?",
          line.destFolder(),
          line.message());
    }
    database.update(
        "INSERT INTO change (id, folder, message, source_message, in_place, fingerprint) VALUES (?, ?, ?, ?, ?, ?)",
        id,
        line.destFolder(),
        line.destMessage(),
        line.message(),
        line.inPlace(),
        line.fingerprint());
    ChangeLine.Proof proof = line.proof();
    if (proof != null) {
      database.update(
          "UPDATE change SET original = ?, size = ? WHERE id = ?",
          proof.originalFingerprint(),
          proof.size(),
          id);
    }
  }

  private Optional<Change> change(String condition, Object... values) throws IOException {
    return database.query(
        CHANGE + condition + BEST,
        row ->
            new Change(
                row.getLong(1),
                row.getString(2),
                row.getBoolean(3),
                row.getString(4),
                row.getBoolean(5),
                row.getBoolean(6),
                row.getString(7) == null
                    ? null
                    : new ChangeLine.Proof(row.getString(7), row.getLong(8))),
        values);
  }
}
