package dev.mailmend.job.state.ledger;

import dev.mailmend.store.Source;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * What a source has listed of one folder, kept in the ledger. It says nothing of what was
 * delivered, so it stays true whatever becomes of the job's options and of its destination.
 */
final class SourceListing implements Source.Memory {
  private static final String ROWS = "job = ?1 AND folder = ?2";
  private static final int HEADING = -1;

  private final Database database;
  private final String job;
  private final String folder;
  private int drafts;

  SourceListing(Database database, String job, String folder) {
    this.database = database;
    this.job = job;
    this.folder = folder;
  }

  void forget() throws IOException {
    database.update("DELETE FROM listings WHERE " + ROWS, job, folder);
  }

  @Override
  public @Nullable String heading() throws IOException {
    return page(HEADING);
  }

  @Override
  public @Nullable String page(int number) throws IOException {
    String sql = "SELECT text FROM listings WHERE " + ROWS + " AND draft = 0 AND page = ?3";
    return database.query(sql, row -> row.getString(1), job, folder, number).orElse(null);
  }

  @Override
  public void draft(String page) throws IOException {
    put(drafts++, page);
  }

  @Override
  public void keep(String heading) throws IOException {
    database.atomically(
        () -> {
          put(HEADING, heading);
          // A pass that broke off may have left more drafts than this one has made.
          String old = "DELETE FROM listings WHERE " + ROWS + " AND (draft = 0 OR page >= ?3)";
          database.update(old, job, folder, drafts);
          database.update("UPDATE listings SET draft = 0 WHERE " + ROWS, job, folder);
        });
  }

  private void put(int number, String text) throws IOException {
    database.update(
        "INSERT OR REPLACE INTO listings VALUES (?, ?, 1, ?, ?)", job, folder, number, text);
  }
}
