package dev.mailmend.batch;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.mailmend.batch.JobOutcome.Figures;
import dev.mailmend.batch.JobOutcome.State;
import dev.mailmend.io.Printable;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Locale;
import org.apache.commons.csv.CSVFormat;

/** Writes one row for each job, in the order of the list: for people, spreadsheets or programs. */
public record ResultTable(BatchResults results) {
  private static final int WIDEST_ID = 40;
  private static final List<String> CSV_HEADER =
      List.of(
          "id,source,dest,result,status,read,delivered,changed,already_there,left_out,set_aside,seconds,worker,error,notice,moved,removed"
              .split(",", -1));

  /**
   * Writes aligned columns, with errors and notices below their row.
   *
   * @param longestId the length of the list's longest id
   */
  public void text(JobSequence jobs, int longestId, Writer out) throws IOException {
    String first = "%-" + Math.min(WIDEST_ID, Math.max("total".length(), longestId)) + "s  %-10s";
    out.write(
        String.format(
            first + " %10s %10s %10s %14s %10s",
            "id",
            "result",
            "read",
            "delivered",
            "changed",
            "already there",
            "set aside"));
    out.write(mirrored() ? String.format(" %10s %10s\n", "moved", "removed") : "\n");
    for (JobSpec job = jobs.next(); job != null; job = jobs.next()) {
      JobOutcome outcome = results.of(job.number());
      out.write(String.format(first, Printable.of(job.id()), outcome.state().word()));
      out.write(columns(outcome.figures()));
      if (!outcome.error().isEmpty()) {
        String who = outcome.worker().isEmpty() ? "" : outcome.worker() + ": ";
        out.write("  " + Printable.of(who + outcome.error()) + "\n");
      }
      if (outcome.figures().leftOut() > 0) {
        out.write(String.format(Locale.ROOT, "  %,d left out\n", outcome.figures().leftOut()));
      }
      if (!outcome.notice().isEmpty()) {
        out.write("  " + Printable.of(outcome.notice()) + "\n");
      }
    }
    out.write(String.format(first, "total", "") + columns(results.total()));
    out.write("\n" + results.line() + "\n");
  }

  void csv(JobSequence jobs, Writer out) throws IOException {
    CSVFormat.RFC4180.printRecord(out, CSV_HEADER.toArray());
    for (JobSpec job = jobs.next(); job != null; job = jobs.next()) {
      out.write(csvRow(job));
    }
  }

  String csvRow(JobSpec job) throws IOException {
    JobOutcome outcome = results.of(job.number());
    Figures figures = outcome.figures();
    StringBuilder row = new StringBuilder();
    CSVFormat.RFC4180.printRecord(
        row,
        Printable.cell(job.id()),
        Printable.cell(job.source()),
        Printable.cell(job.dest()),
        outcome.state().word(),
        outcome.state() == State.PENDING ? "" : Integer.toString(outcome.status()),
        figures.read(),
        figures.delivered(),
        figures.changed(),
        figures.present(),
        figures.leftOut(),
        figures.setAside(),
        Math.round(outcome.millis() / 1000.0),
        Printable.cell(outcome.worker()),
        Printable.cell(outcome.error()),
        Printable.cell(outcome.notice()),
        figures.moved(),
        figures.removed());
    return row.toString();
  }

  /**
   * Writes one object, with the totals before the jobs.
   *
   * @param status the command's exit status
   */
  public void json(JobSequence jobs, int status, Writer out) throws IOException {
    try (JsonGenerator json = QueueRecords.open(out)) {
      json.writeNumberField("status", status);
      for (State state : State.values()) {
        json.writeNumberField(state.word(), results.count(state));
      }
      results.total().write(json);
      json.writeArrayFieldStart("jobs");
      for (JobSpec job = jobs.next(); job != null; job = jobs.next()) {
        json.writeStartObject();
        json.writeStringField("id", job.id());
        json.writeStringField("source", job.source());
        json.writeStringField("dest", job.dest());
        results.of(job.number()).write(json);
        json.writeEndObject();
      }
    }
    out.write('\n');
  }

  /** Most lists have no mirror, and their table stays narrow enough for a terminal. */
  private boolean mirrored() {
    return results.total().moved() + results.total().removed() > 0;
  }

  private String columns(Figures of) {
    return String.format(
        Locale.ROOT,
        " %,10d %,10d %,10d %,14d %,10d" + (mirrored() ? " %,10d %,10d\n" : "\n"),
        of.read(),
        of.delivered(),
        of.changed(),
        of.present(),
        of.setAside(),
        of.moved(),
        of.removed());
  }
}
