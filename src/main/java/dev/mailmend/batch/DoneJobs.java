package dev.mailmend.batch;

import static dev.mailmend.io.StoreException.usage;

import dev.mailmend.batch.JobOutcome.Figures;
import dev.mailmend.batch.JobOutcome.State;
import dev.mailmend.io.CsvTable;
import dev.mailmend.io.Printable;
import dev.mailmend.job.content.Digests;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;

/** The jobs that the CSV table of an earlier run shows as done. */
public final class DoneJobs {
  public static final DoneJobs NONE = new DoneJobs(Set.of());

  private static final JobOutcome SKIPPED =
      new JobOutcome(State.DONE, 0, Figures.NONE, 0, "", "", "skipped: it was done before");

  private final Set<String> labels;

  private DoneJobs(Set<String> labels) {
    this.labels = labels;
  }

  public static DoneJobs read(Path table) throws IOException {
    CsvTable csv = JobList.table(table, "table");
    int result = csv.column("result");
    if (result < 0) {
      throw usage(table + " has no column result; give a table that --csv has written");
    }
    Set<String> labels = new HashSet<>();
    CsvTable.Rows rows = csv.rows();
    for (CsvTable.Row row = rows.next(); row != null; row = rows.next()) {
      if (row.cell(result).equalsIgnoreCase(State.DONE.word())) {
        labels.add(
            label(
                row.cell(csv.column(JobList.ID)),
                row.cell(csv.column(JobList.SOURCE)),
                row.cell(csv.column(JobList.DEST))));
      }
    }
    return new DoneJobs(labels);
  }

  /** Returns the jobs that are not done yet, and adds the others to the results at once. */
  public JobSequence skip(JobList list, BatchResults results) throws IOException {
    if (!labels.isEmpty()) {
      JobSequence done = list.jobs().only(this::holds);
      for (JobSpec job = done.next(); job != null; job = done.next()) {
        results.add(job.number(), job.id(), SKIPPED);
      }
    }
    return list.jobs().only(job -> !holds(job));
  }

  private boolean holds(JobSpec job) {
    return !labels.isEmpty()
        && labels.contains(
            label(
                Printable.cell(job.id()),
                Printable.cell(job.source()),
                Printable.cell(job.dest())));
  }

  private static String label(String id, String source, String dest) {
    return Digests.label(String.join("\n", id, source, dest));
  }
}
