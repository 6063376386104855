package dev.mailmend;

import dev.mailmend.internal.JobExecution;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Summary;
import dev.mailmend.job.verify.VerifyResult;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What a job has done. Immutable. */
public final class JobReport {
  private final int status;
  private final boolean accountedFor;
  private final MessageCounts total;
  private final SortedMap<String, MessageCounts> folders = new TreeMap<>();
  private final List<JobNote> notes;
  private final Map<JobNote.Kind, Long> noteCounts = new EnumMap<>(JobNote.Kind.class);
  private final List<Difference> differences;
  private final Map<Difference.Kind, Long> differenceCounts = new EnumMap<>(Difference.Kind.class);
  private final long verified;
  private final @Nullable Path changeRecord;
  private final Duration took;

  /** Takes the figures of an execution, which is null if the job could not be planned. */
  JobReport(
      @Nullable JobExecution execution,
      @Nullable StoreException failure,
      List<Difference> differences,
      Duration took) {
    Summary summary = execution == null ? new Summary() : execution.job().summary();
    if (failure == null) {
      this.status = Objects.requireNonNull(execution).status();
      this.accountedFor = execution.accountedFor();
    } else {
      this.status = ExitStatus.of(new JobResult(summary, took, failure));
      this.accountedFor = false;
    }
    this.total = new MessageCounts(summary.total());
    summary.byFolder().forEach((name, counts) -> folders.put(name, new MessageCounts(counts)));
    this.notes = summary.notes().stream().map(JobNote::new).toList();
    for (Note.Kind kind : Note.Kind.values()) {
      noteCounts.put(JobNote.Kind.of(kind), summary.count(kind));
    }
    this.differences = List.copyOf(differences);
    for (VerifyResult.Kind kind : VerifyResult.Kind.values()) {
      differenceCounts.put(
          Difference.Kind.of(kind), execution == null ? 0 : execution.verdicts(kind));
    }
    this.verified = execution == null ? 0 : execution.verified();
    this.changeRecord = execution == null ? null : execution.changes();
    this.took = took;
  }

  /**
   * Tells whether the job went to its end, and every message that the source counts was delivered,
   * was there already, or was left out as the options say. A verification must also have found a
   * good copy of each. For a job that watches, it speaks only of the messages met until its end.
   */
  public boolean accountedFor() {
    return accountedFor;
  }

  /**
   * Returns the exit status that the command would give: 0 done; 1 mail set aside, or a check or a
   * verification found something; 64 usage; 66 no such source; 74 I/O; 75 try again later; 77 login
   * refused.
   */
  public int status() {
    return status;
  }

  /** Returns the figures of the whole job. */
  public MessageCounts total() {
    return total;
  }

  /** Returns the figures of each folder that was begun, by its name at the source. */
  public SortedMap<String, MessageCounts> folders() {
    return Collections.unmodifiableSortedMap(folders);
  }

  /** Returns the notes, the gravest first: of each kind, the first 1,000 in each folder. */
  public List<JobNote> notes() {
    return notes;
  }

  /** Returns how many notes of this kind there were, whether {@link #notes} has them or not. */
  public long count(JobNote.Kind kind) {
    return noteCounts.getOrDefault(kind, 0L);
  }

  /**
   * Returns what a verification found, the gravest first: the first 1,000 of each kind. {@link
   * Mailmend#onDifference} gets them all.
   */
  public List<Difference> differences() {
    return differences;
  }

  /** Returns how many differences of this kind a verification found. */
  public long count(Difference.Kind kind) {
    return differenceCounts.getOrDefault(kind, 0L);
  }

  /** Returns how many messages a verification found a good copy of; 0 for other jobs. */
  public long verified() {
    return verified;
  }

  /**
   * Returns where a run records its changes, which a restore needs. The file may not exist if
   * nothing has changed. It is empty for a dry run, and for other jobs.
   */
  public Optional<Path> changeRecord() {
    return Optional.ofNullable(changeRecord);
  }

  /** Returns the time from the job's start to its end. */
  public Duration took() {
    return took;
  }

  /** Returns one line for people, whose form may change. */
  @Override
  public String toString() {
    return "status " + status + ": " + total;
  }
}
