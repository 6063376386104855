package dev.mailmend.job.state.ledger;

import dev.mailmend.store.Sink.PartialDeliveries;
import java.io.IOException;
import java.util.List;

/** A job's partial deliveries, kept in the ledger so that they outlast the run. */
record PartialRows(Database database, String job) implements PartialDeliveries {
  @Override
  public List<String> reached(String message) throws IOException {
    return database.list(
        "SELECT recipient FROM partial WHERE job = ? AND message = ? ORDER BY rowid",
        row -> row.getString(1),
        job,
        message);
  }

  /** Forgetting is committed together with the row of the message, which follows it. */
  @Override
  public void record(String message, List<String> reached) throws IOException {
    if (reached.isEmpty()) {
      database.update("DELETE FROM partial WHERE job = ? AND message = ?", job, message);
      return;
    }
    for (String recipient : reached) {
      database.update("INSERT OR IGNORE INTO partial VALUES (?, ?, ?)", job, message, recipient);
    }
    database.commit();
  }
}
