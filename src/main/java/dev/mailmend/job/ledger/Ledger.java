package dev.mailmend.job.ledger;

import dev.mailmend.store.Folder;
import dev.mailmend.store.StoreException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A ledger file, opened for one job. docs/state.md describes the format. */
public final class Ledger implements Closeable {
  static final int VERSION = 1;

  private static final List<String> SCHEMA =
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
          """
          CREATE TABLE strays (target INTEGER NOT NULL, target_id TEXT NOT NULL,
            fingerprint TEXT NOT NULL, flags TEXT NOT NULL, UNIQUE (target, target_id))""",
          "CREATE INDEX strays_by_fingerprint ON strays (target, fingerprint, flags)",
          "PRAGMA user_version = " + VERSION);

  private final Database database;
  private final String job;

  private Ledger(Database database, String job) {
    this.database = database;
    this.job = job;
  }

  /** Starts loading SQLite's native library, which then overlaps with the rest of start-up. */
  public static void warmUp() {
    Thread loader =
        new Thread(
            () -> {
              try {
                NativeLibrary.load();
              } catch (StoreException e) {
                // Opening the ledger meets the same failure, and reports it.
              }
            },
            "mailmend-sqlite");
    loader.setDaemon(true);
    loader.start();
  }

  /**
   * Opens or creates the file, and locks it until {@link #close}.
   *
   * @param job tells this job from others that share the file
   */
  public static Ledger open(Path file, String job) throws IOException {
    Database database = Database.open(file);
    try {
      int version = database.query("PRAGMA user_version", row -> row.getInt(1)).orElse(0);
      if (version > VERSION) {
        throw new StoreException(
            StoreException.Kind.IO,
            "cannot use the ledger "
                + file
                + ": its format "
                + version
                + " is from a newer mailmend; upgrade");
      } else if (version == 0) {
        for (String statement : SCHEMA) {
          database.update(statement);
        }
        database.commit();
      }
      return new Ledger(database, job);
    } catch (IOException e) {
      database.close();
      throw e;
    }
  }

  /** Starts a pass. Only one pass at a time may have a given target. */
  public FolderLedger folder(Folder source, Folder target) throws IOException {
    return FolderLedger.begin(database, job, source.key(), target.key());
  }

  @Override
  public void close() throws IOException {
    database.close();
  }
}
