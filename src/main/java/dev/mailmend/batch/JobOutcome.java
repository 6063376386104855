package dev.mailmend.batch;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.summary.Counts;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Summary;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * How a job of a list ended: small enough to keep for each of very many.
 *
 * @param status what {@code run} would have exited with
 * @param worker who ran it, or empty for this process
 * @param error what went wrong first, or empty
 * @param notice the first things that the summary of {@code run} would name besides, or empty
 */
public record JobOutcome(
    State state,
    int status,
    Figures figures,
    long millis,
    String worker,
    String error,
    String notice) {
  /** For a job of which nothing has been heard. */
  public static final JobOutcome PENDING =
      new JobOutcome(State.PENDING, 0, Figures.NONE, 0, "", "", "");

  private static final int LONGEST_TEXT = 500;
  private static final int NOTICES_KEPT = 3;

  /** The result column of the table. */
  public enum State {
    DONE,
    /** A dry run that met no failure. */
    TRIED,
    /** It ran to its end, but without some messages or folders. */
    INCOMPLETE,
    FAILED,
    STOPPED,
    PENDING;

    public boolean succeeded() {
      return this == DONE || this == TRIED;
    }

    public String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Numbers of messages, as in {@link Counts}. */
  public record Figures(
      long read,
      long delivered,
      long changed,
      long present,
      long leftOut,
      long setAside,
      long unreadable,
      long moved,
      long removed) {
    static final Figures NONE = new Figures(0, 0, 0, 0, 0, 0, 0, 0, 0);

    Figures plus(Figures other) {
      return new Figures(
          read + other.read,
          delivered + other.delivered,
          changed + other.changed,
          present + other.present,
          leftOut + other.leftOut,
          setAside + other.setAside,
          unreadable + other.unreadable,
          moved + other.moved,
          removed + other.removed);
    }

    void write(JsonGenerator json) throws IOException {
      json.writeNumberField("read", read);
      json.writeNumberField("delivered", delivered);
      json.writeNumberField("changed", changed);
      json.writeNumberField("already_there", present);
      json.writeNumberField("left_out", leftOut);
      json.writeNumberField("set_aside", setAside);
      json.writeNumberField("unreadable", unreadable);
      json.writeNumberField("moved", moved);
      json.writeNumberField("removed", removed);
    }
  }

  public JobOutcome {
    error = shortened(error);
    notice = shortened(notice);
  }

  /**
   * The gist of a job's result.
   *
   * @param stopped whether the job was asked to stop
   */
  public static JobOutcome of(JobResult result, int status, boolean stopped, boolean dryRun) {
    State state = status != 0 ? State.INCOMPLETE : dryRun ? State.TRIED : State.DONE;
    String error = "";
    if (result.failure() != null) {
      state = stopped ? State.STOPPED : State.FAILED;
      error = String.valueOf(result.failure().getMessage());
    } else if (status != 0) {
      error =
          result.summary().notes().stream()
              .filter(note -> note.kind().fails())
              .findFirst()
              .map(Note::line)
              .orElse("");
    }
    Counts total = result.summary().total();
    Figures figures =
        new Figures(
            total.read(),
            total.delivered(),
            total.changed(),
            total.alreadyThere(),
            total.leftOut(),
            total.setAside(),
            total.unreadable(),
            total.moved(),
            total.removed());
    return new JobOutcome(
        state, status, figures, result.took().toMillis(), "", error, notices(result.summary()));
  }

  /** For a job that could not start. */
  public static JobOutcome failed(int status, String error) {
    return new JobOutcome(State.FAILED, status, Figures.NONE, 0, "", error, "");
  }

  public JobOutcome by(String name) {
    return new JobOutcome(state, status, figures, millis, name, error, notice);
  }

  /** This attempt's outcome, counting what an earlier one delivered as delivered. */
  public JobOutcome after(JobOutcome earlier) {
    Figures before = earlier.figures;
    long again = Math.min(before.delivered, figures.present);
    Figures added =
        new Figures(
            before.delivered - again,
            before.delivered,
            before.changed,
            -again,
            0,
            0,
            0,
            before.moved,
            before.removed);
    return new JobOutcome(
        state, status, figures.plus(added), millis + earlier.millis, worker, error, notice);
  }

  /** For a log. */
  public String line() {
    return state.word()
        + ", "
        + figures.delivered
        + " delivered"
        + (error.isEmpty() ? "" : ": " + error);
  }

  void write(JsonGenerator json) throws IOException {
    json.writeStringField("result", state.word());
    if (state != State.PENDING) {
      json.writeNumberField("status", status);
    }
    figures.write(json);
    json.writeNumberField("seconds", millis / 1000.0);
    json.writeStringField("worker", worker.isEmpty() ? null : worker);
    json.writeStringField("error", error.isEmpty() ? null : error);
    json.writeStringField("notice", notice.isEmpty() ? null : notice);
  }

  private static String notices(Summary summary) {
    List<String> lines =
        summary.notes().stream()
            .filter(note -> !note.kind().fails())
            .limit(NOTICES_KEPT)
            .map(Note::line)
            .toList();
    long all =
        Arrays.stream(Note.Kind.values())
            .filter(kind -> !kind.fails())
            .mapToLong(summary::count)
            .sum();
    return String.join(" | ", lines)
        + (all > lines.size() ? " | " + (all - lines.size()) + " more" : "");
  }

  private static String shortened(String text) {
    return text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) + "..." : text;
  }
}
