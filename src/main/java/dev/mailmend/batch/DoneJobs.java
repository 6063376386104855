package dev.mailmend.batch;

import static dev.mailmend.io.StoreException.usage;

import dev.mailmend.batch.JobOutcome.Figures;
import dev.mailmend.batch.JobOutcome.State;
import dev.mailmend.io.CsvTable;
import dev.mailmend.io.Printable;
import dev.mailmend.store.content.Digests;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The jobs that the CSV table of an earlier run shows as done. A job without an id has its number
 * in the table, which is another once a row is added or removed. So it is known by its source and
 * destination, and is done only if all jobs between those two are.
 */
public final class DoneJobs {
  private static final JobOutcome SKIPPED =
      new JobOutcome(State.DONE, 0, Figures.NONE, 0, "", "", "skipped: it was done before");

  private final Set<String> labels;

  /** How many rows a source and destination have, or a negative number if one is not done. */
  private final Map<String, Integer> rowsByPlaces;

  private DoneJobs(Set<String> labels, Map<String, Integer> rowsByPlaces) {
    this.labels = labels;
    this.rowsByPlaces = rowsByPlaces;
  }

  /** A table is empty until its first job has ended, and stays so if the run is killed before. */
  public static DoneJobs read(Path table) throws IOException {
    if (Files.isRegularFile(table) && Files.size(table) == 0) {
      return new DoneJobs(Set.of(), Map.of());
    }
    CsvTable csv = JobList.table(table, "table");
    int result = csv.column("result");
    if (result < 0) {
      throw usage(table + " has no column result; give a table that --csv has written");
    }
    Set<String> labels = new HashSet<>();
    Map<String, Integer> rowsByPlaces = new HashMap<>();
    CsvTable.Rows rows = csv.rows();
    for (CsvTable.Row row = rows.next(); row != null; row = rows.next()) {
      String places =
          label(row.cell(csv.column(JobList.SOURCE)), row.cell(csv.column(JobList.DEST)));
      if (row.cell(result).equalsIgnoreCase(State.DONE.word())) {
        labels.add(label(row.cell(csv.column(JobList.ID)), places));
        rowsByPlaces.merge(places, 1, Integer::sum);
      } else {
        rowsByPlaces.put(places, Integer.MIN_VALUE);
      }
    }
    return new DoneJobs(labels, rowsByPlaces);
  }

  /** Returns the jobs that are not done yet, and adds the others to the results at once. */
  public JobSequence skip(JobList list, BatchResults results) throws IOException {
    if (labels.isEmpty()) {
      return list.jobs();
    }
    Map<String, Integer> jobsByPlaces = new HashMap<>();
    JobSequence all = list.jobs();
    for (JobSpec job = all.next(); job != null; job = all.next()) {
      jobsByPlaces.merge(places(job), 1, Integer::sum);
    }
    Predicate<JobSpec> isDone = job -> holds(job, jobsByPlaces.getOrDefault(places(job), 1));
    JobSequence done = list.jobs().only(isDone);
    for (JobSpec job = done.next(); job != null; job = done.next()) {
      results.add(job.number(), job.id(), SKIPPED);
    }
    return list.jobs().only(isDone.negate());
  }

  private boolean holds(JobSpec job, int jobsWithItsPlaces) {
    return job.id().equals(Integer.toString(job.number()))
        ? rowsByPlaces.getOrDefault(places(job), 0) >= jobsWithItsPlaces
        : labels.contains(label(Printable.cell(job.id()), places(job)));
  }

  private static String places(JobSpec job) {
    return label(Printable.cell(job.source()), Printable.cell(job.dest()));
  }

  private static String label(String first, String second) {
    return Digests.label(first + "\n" + second);
  }
}
