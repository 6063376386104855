package dev.mailmend.batch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import dev.mailmend.batch.JobOutcome.State;
import dev.mailmend.io.Failures;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.Replacement;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * The table of {@code --csv}. It gets a row as each job ends, so that a kill keeps what is known,
 * and is put in the order of the list at the end.
 */
public final class ResultFile {
  private final Path file;
  private final JobList list;
  private final BatchResults results;
  private final Consumer<String> warnings;
  private final Map<Integer, JobSpec> underWay = new ConcurrentHashMap<>();
  private boolean begun;
  private boolean growing;

  /** Tries the file at once, so that a mistyped name does not cost a weekend's results. */
  public ResultFile(Path file, JobList list, BatchResults results, Consumer<String> warnings)
      throws IOException {
    this.file = file;
    this.list = list;
    this.results = results;
    this.warnings = warnings;
    try {
      Files.newOutputStream(file, CREATE, APPEND).close();
    } catch (IOException e) {
      throw Failures.cannot("write the table", e);
    }
    growing = Files.isRegularFile(file) && !file.startsWith("/dev");
  }

  /** Returns the same jobs, each of which gets its row when it ends. */
  public JobSequence following(JobSequence jobs) {
    results.listen((number, id, outcome) -> add(number));
    return () -> {
      JobSpec job = jobs.next();
      if (job != null) {
        underWay.put(
            job.number(), new JobSpec(job.number(), job.id(), job.source(), job.dest(), List.of()));
      }
      return job;
    };
  }

  /** The first row replaces an earlier table, together with the rows of the skipped jobs. */
  private void add(int number) {
    JobSpec job = underWay.remove(number);
    try {
      if (growing && !begun) {
        write(list.jobs().only(other -> results.of(other.number()).state() != State.PENDING));
        begun = true;
      } else if (growing && job != null) {
        Files.writeString(file, new ResultTable(results).csvRow(job), APPEND);
      }
    } catch (IOException e) {
      growing = false;
      warnings.accept(file + " gets no more rows before the end: " + Failures.describe(e));
    }
  }

  /** Writes the whole table. */
  public void finish() throws IOException {
    // Rows are added under this lock, and a job that was told to stop may still end.
    synchronized (results) {
      growing = false;
      try {
        write(list.jobs());
      } catch (IOException e) {
        throw Failures.cannot("write the table " + file, e);
      }
    }
  }

  /** A pipe, or a file that is another user's, cannot be replaced in one step. */
  private void write(JobSequence jobs) throws IOException {
    if (!isReplaceable()) {
      try (OutputStream out = Files.newOutputStream(file)) {
        write(jobs, out);
      }
      return;
    }
    try (Replacement next = new Replacement(file.toRealPath())) {
      write(jobs, Channels.newOutputStream(next.channel()));
      next.prepare(Map.of());
      next.commit();
    }
    Durable.setModified(file, Instant.now());
  }

  private boolean isReplaceable() throws IOException {
    return Files.isRegularFile(file)
        && !file.startsWith("/dev")
        && Files.isWritable(Durable.parent(file.toRealPath()))
        && Files.getOwner(file).getName().equals(System.getProperty("user.name"));
  }

  private void write(JobSequence jobs, OutputStream bytes) throws IOException {
    Writer out = new BufferedWriter(new OutputStreamWriter(bytes, UTF_8));
    new ResultTable(results).csv(jobs, out);
    out.flush();
  }
}
