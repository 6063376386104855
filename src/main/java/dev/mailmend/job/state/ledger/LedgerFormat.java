package dev.mailmend.job.state.ledger;

import dev.mailmend.io.StoreException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * The ledger's tables, as the steps from each version to the next; docs/state.md describes them. A
 * new file takes all steps, so that it cannot differ from an upgraded one.
 */
final class LedgerFormat {
  private static final List<String> TO_VERSION_1 =
      List.of(
          """
          CREATE TABLE targets (id INTEGER PRIMARY KEY, job TEXT NOT NULL, name TEXT NOT NULL,
            validity TEXT, unsettled INTEGER NOT NULL DEFAULT 0, UNIQUE (job, name))""",
          """
          CREATE TABLE folders (id INTEGER PRIMARY KEY, target INTEGER NOT NULL, name TEXT NOT NULL,
            validity TEXT, pass INTEGER NOT NULL DEFAULT 0, delivered INTEGER NOT NULL DEFAULT 0,
            in_flight TEXT, UNIQUE (target, name))""",
          """
          CREATE TABLE messages (folder INTEGER NOT NULL, key TEXT NOT NULL, target_id TEXT NOT NULL,
            flags TEXT NOT NULL, pass INTEGER NOT NULL)""",
          "CREATE TABLE strays (target INTEGER NOT NULL)");

  /** No step rewrites the rows of messages, so the time does not depend on their number. */
  private static final List<String> TO_VERSION_2 =
      List.of(
          "ALTER TABLE messages ADD COLUMN stamp INTEGER",
          "ALTER TABLE messages ADD COLUMN content BLOB",
          "ALTER TABLE messages ADD COLUMN copy BLOB",
          "ALTER TABLE messages ADD COLUMN own INTEGER DEFAULT 1",
          "ALTER TABLE messages ADD COLUMN altered INTEGER",
          // Version 1 could not tell one local folder from another that took its place.
          "UPDATE targets SET validity = '' WHERE validity IN ('eml', 'maildir', 'mbox')",
          // Its strays have another kind of fingerprint, so they are listed again.
          "UPDATE targets SET unsettled = 1 WHERE id IN (SELECT target FROM strays)",
          "DROP TABLE strays",
          "CREATE TABLE upgraded_jobs AS SELECT DISTINCT job FROM targets",
          """
          CREATE TABLE strays (target INTEGER NOT NULL, target_id TEXT NOT NULL, copy BLOB NOT NULL,
            meaning BLOB, deleted INTEGER NOT NULL, flags TEXT NOT NULL, folder INTEGER, content BLOB,
            resent INTEGER NOT NULL DEFAULT 0, taken INTEGER NOT NULL DEFAULT 0, likeness BLOB)""",
          "CREATE INDEX strays_by_id ON strays (target, target_id)",
          "CREATE INDEX strays_by_copy ON strays (target, copy)",
          "CREATE INDEX strays_by_meaning ON strays (target, meaning)",
          "CREATE INDEX strays_by_likeness ON strays (target, likeness) WHERE likeness IS NOT NULL",
          "CREATE INDEX strays_by_content ON strays (target, content) WHERE content IS NOT NULL",
          """
          CREATE TABLE intents (id INTEGER PRIMARY KEY, target INTEGER NOT NULL,
            folder INTEGER NOT NULL, time INTEGER NOT NULL, messages BLOB NOT NULL)""",
          """
          CREATE TABLE doubts (target INTEGER NOT NULL, folder INTEGER NOT NULL, time INTEGER NOT NULL,
            content BLOB NOT NULL, copy BLOB NOT NULL, flags TEXT NOT NULL, resent INTEGER NOT NULL)""",
          "CREATE INDEX doubts_by_copy ON doubts (target, copy)",
          "CREATE INDEX doubts_by_content ON doubts (target, content)",
          """
          CREATE TABLE listings (job TEXT NOT NULL, folder TEXT NOT NULL, draft INTEGER NOT NULL,
            page INTEGER NOT NULL, text TEXT NOT NULL, PRIMARY KEY (job, folder, draft, page))""",
          """
          CREATE TABLE partial (job TEXT NOT NULL, message TEXT NOT NULL, holder TEXT NOT NULL,
            recipient TEXT NOT NULL, PRIMARY KEY (job, message, holder, recipient))""",
          "CREATE TABLE jobs (job TEXT PRIMARY KEY, options TEXT NOT NULL)");

  private static final List<List<String>> STEPS = List.of(TO_VERSION_1, TO_VERSION_2);

  private LedgerFormat() {}

  /**
   * Brings the file to the latest version inside the open transaction. Until that is committed, a
   * kill leaves the file as it was.
   */
  static void upgrade(Database database, Path file) throws IOException {
    int version = database.query("PRAGMA user_version", row -> row.getInt(1)).orElse(0);
    if (version > STEPS.size() || version < 0) {
      throw new StoreException(
          StoreException.Kind.IO,
          "cannot use the ledger "
              + file
              + ": its format "
              + version
              + " is from a newer mailmend; upgrade");
    }
    for (; version < STEPS.size(); version++) {
      for (String statement : STEPS.get(version)) {
        database.update(statement);
      }
      database.update("PRAGMA user_version = " + (version + 1));
    }
  }
}
