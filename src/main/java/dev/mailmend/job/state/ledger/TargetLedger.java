package dev.mailmend.job.state.ledger;

import dev.mailmend.store.Folder;
import java.io.IOException;
import java.util.Optional;

/** What the ledger knows of one mailbox, directory or file of the destination. */
public final class TargetLedger {
  /** The validity of a local target of version 1, which stands for whichever is met first. */
  private static final String UNKNOWN_VALIDITY = "";

  /** The rows of all source folders that go to the target {@code ?1}. */
  static final String ROWS = "folder IN (SELECT id FROM folders WHERE target = ?1)";

  private final Database database;
  private final long id;

  private TargetLedger(Database database, long id) {
    this.database = database;
    this.id = id;
  }

  /**
   * @param oldName version 1 named a target after the folder, so that one mailbox could have
   *     several. They become one here.
   */
  static TargetLedger of(Database database, String job, String oldName, String name)
      throws IOException {
    synchronized (database) {
      Optional<Long> old = find(database, job, oldName);
      Optional<Long> current = find(database, job, name);
      if (old.isPresent() && current.isPresent()) {
        database.atomically(() -> merge(database, old.get(), current.get()));
      } else if (old.isPresent()) {
        database.update("UPDATE targets SET name = ? WHERE id = ?", name, old.get());
      } else if (current.isEmpty()) {
        database.update("INSERT INTO targets (job, name) VALUES (?, ?)", job, name);
      }
      return new TargetLedger(database, find(database, job, name).orElseThrow());
    }
  }

  /** Starts a pass from a source folder, or resumes the last one with the claims that it made. */
  public FolderLedger folder(Folder source, boolean resumed) throws IOException {
    return FolderLedger.begin(database, id, source.key(), resumed);
  }

  public Strays strays() {
    return new Strays(database, id);
  }

  public Intents intents() {
    return new Intents(database, id);
  }

  /** Starts a comparison of the ledger with what the target holds. */
  public TargetSurvey survey(TargetSurvey.Trust trust, TargetSurvey.Ids ids) throws IOException {
    return new TargetSurvey(database, id, trust, ids);
  }

  /** Whether the rows describe the target that has this validity. */
  public boolean describes(String validity) throws IOException {
    database.update(
        "UPDATE targets SET validity = ? WHERE id = ? AND validity = ?",
        validity,
        id,
        UNKNOWN_VALIDITY);
    return database.exists("SELECT 1 FROM targets WHERE id = ? AND validity = ?", id, validity);
  }

  /** Whether the rows describe any target, since none was found to be gone. */
  public boolean describesAny() throws IOException {
    return database.exists("SELECT 1 FROM targets WHERE id = ? AND validity IS NOT NULL", id);
  }

  /** Durably notes that the rows hold no longer, until a survey has ended. */
  public void distrust() throws IOException {
    if (database.update(
            "UPDATE targets SET validity = NULL WHERE id = ? AND validity IS NOT NULL", id)
        > 0) {
      database.commit();
    }
  }

  /** Whether the target may hold mail that is neither a row, a stray nor announced. */
  public boolean unsettled() throws IOException {
    return database.exists("SELECT 1 FROM targets WHERE id = ? AND unsettled", id);
  }

  /** Has the next pass survey the target. */
  public void unsettle() throws IOException {
    database.update("UPDATE targets SET unsettled = 1 WHERE id = ?", id);
  }

  private static Optional<Long> find(Database database, String job, String name)
      throws IOException {
    return database.query(
        "SELECT id FROM targets WHERE job = ? AND name = ?", row -> row.getLong(1), job, name);
  }

  private static void merge(Database database, long old, long current) throws IOException {
    database.update(
        """
        UPDATE targets SET unsettled = 1, validity = CASE
          WHEN (SELECT validity FROM targets WHERE id = ?1) IN (validity, '') THEN validity END
        WHERE id = ?2""",
        old,
        current);
    // A source folder that went there under two names has its rows from both.
    database.update(
        """
        UPDATE messages SET folder = kept.id, pass = 0 FROM folders gone, folders kept
        WHERE messages.folder = gone.id AND gone.target = ?1 AND kept.target = ?2
          AND kept.name = gone.name AND kept.validity IS gone.validity""",
        old,
        current);
    database.update("UPDATE OR IGNORE folders SET target = ? WHERE target = ?", current, old);
    database.update("UPDATE folders SET delivered = 1 WHERE target = ?", current);
    database.update("DELETE FROM targets WHERE id = ?", old);
    database.update("DELETE FROM messages WHERE " + ROWS, old);
    database.update("DELETE FROM folders WHERE target = ?", old);
  }
}
