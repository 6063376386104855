package dev.mailmend.job.state.ledger;

import dev.mailmend.store.Sink.PartialDeliveries;
import java.io.IOException;
import java.util.List;

/**
 * A job's partial deliveries, kept in the ledger so that they outlast the run. Twins in an mbox
 * share a label, and their ids may change between passes. So a message takes over the rows of any
 * one twin of an earlier pass, and holds them for the rest of this one.
 *
 * @param pass a text that no other pass has
 */
record PartialRows(Database database, String job, String pass) implements PartialDeliveries {
  @Override
  public List<String> reached(String label, String id) throws IOException {
    String holder = pass + id;
    database.update(
        """
        UPDATE partial SET holder = ?3 WHERE job = ?1 AND message = ?2 AND holder = (
          SELECT holder FROM partial WHERE job = ?1 AND message = ?2
            AND (holder = ?3 OR instr(holder, ?4) <> 1)
          ORDER BY holder = ?3 DESC, rowid LIMIT 1)""",
        job,
        label,
        holder,
        pass);
    return database.list(
        "SELECT recipient FROM partial WHERE job = ? AND message = ? AND holder = ? ORDER BY rowid",
        row -> row.getString(1),
        job,
        label,
        holder);
  }

  /** Forgetting is committed together with the row of the message, which follows it. */
  @Override
  public void record(String label, String id, List<String> reached) throws IOException {
    String holder = pass + id;
    if (reached.isEmpty()) {
      database.update(
          "DELETE FROM partial WHERE job = ? AND message = ? AND holder = ?", job, label, holder);
      return;
    }
    for (String recipient : reached) {
      database.update(
          "INSERT OR IGNORE INTO partial VALUES (?, ?, ?, ?)", job, label, holder, recipient);
    }
    database.commit();
  }
}
