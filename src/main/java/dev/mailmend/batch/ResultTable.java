package dev.mailmend.batch;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.mailmend.batch.JobOutcome.Figures;
import dev.mailmend.batch.JobOutcome.State;
import dev.mailmend.io.Printable;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;

/** Writes one row for each job, in the order of the list: for people, spreadsheets or programs. */
public record ResultTable(BatchResults results) {
  private static final int WIDEST_ID = 40;
  private static final int NARROWEST = 10;
  private static final List<String> CSV_HEADER =
      List.of(
          "id,source,dest,result,status,read,delivered,changed,already_there,left_out,set_aside,seconds,worker,error,notice,moved,removed,unreadable"
              .split(",", -1));

  /**
   * Writes aligned columns, with errors and notices below their row.
   *
   * @param longestId the length of the list's longest id
   */
  public void text(JobSequence jobs, int longestId, Writer out) throws IOException {
    String first = "%-" + Math.min(WIDEST_ID, Math.max("total".length(), longestId)) + "s  %-10s";
    List<Column> columns = columns();
    out.write(String.format(first, "id", "result"));
    out.write(columns.stream().map(Column::heading).collect(Collectors.joining("", "", "\n")));
    for (JobSpec job = jobs.next(); job != null; job = jobs.next()) {
      JobOutcome outcome = results.of(job.number());
      out.write(String.format(first, Printable.of(job.id()), outcome.state().word()));
      out.write(cells(columns, outcome.figures()));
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
    out.write(String.format(first, "total", "") + cells(columns, results.total()));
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
        figures.removed(),
        figures.unreadable());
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

  /** Columns that most lists do not need are left out, so that the table fits a terminal. */
  private List<Column> columns() {
    List<Column> columns = new ArrayList<>();
    columns.add(new Column("read", Figures::read));
    columns.add(new Column("delivered", Figures::delivered));
    columns.add(new Column("changed", Figures::changed));
    columns.add(new Column("already there", Figures::present));
    columns.add(new Column("set aside", of -> of.setAside() - of.unreadable()));
    Figures total = results.total();
    if (total.unreadable() > 0) {
      columns.add(new Column("unreadable", Figures::unreadable));
    }
    if (total.moved() + total.removed() > 0) {
      columns.add(new Column("moved", Figures::moved));
      columns.add(new Column("removed", Figures::removed));
    }
    return columns;
  }

  private static String cells(List<Column> columns, Figures figures) {
    return columns.stream()
        .map(column -> column.cell(figures))
        .collect(Collectors.joining("", "", "\n"));
  }

  private record Column(String name, ToLongFunction<Figures> figure) {
    String heading() {
      return aligned(name);
    }

    String cell(Figures figures) {
      return aligned(String.format(Locale.ROOT, "%,d", figure.applyAsLong(figures)));
    }

    private String aligned(String text) {
      int width = name.length() > NARROWEST ? name.length() + 1 : NARROWEST;
      return " ".repeat(1 + Math.max(0, width - text.length())) + text;
    }
  }
}
