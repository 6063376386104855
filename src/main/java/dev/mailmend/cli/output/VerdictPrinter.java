package dev.mailmend.cli.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.mailmend.internal.JobExecution;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.job.summary.Counts;
import dev.mailmend.job.summary.report.VisibleText;
import dev.mailmend.job.verify.VerifyResult;
import dev.mailmend.job.verify.VerifyResult.Kind;
import java.io.IOException;
import java.util.stream.Stream;

/** What {@code verify} prints. Verdicts go out one by one, since there may be millions. */
final class VerdictPrinter {
  /** How many verdicts are printed of each kind that does not fail the verification. */
  private static final int REMARKS_SHOWN = 10;

  private final JobResult result;
  private final Counts total;
  private final JobExecution verification;
  private final Terminal terminal;

  VerdictPrinter(JobExecution verification, Terminal terminal) {
    this.verification = verification;
    this.result = verification.result();
    this.total = result.summary().total();
    this.terminal = terminal;
  }

  /** Returns the exit status. If quiet, it prints only what needs attention. */
  int printText(boolean quiet) throws IOException {
    if (result.failure() != null) {
      return verification.status();
    }
    verification.conclude(
        verdict -> {
          if (verdict.kind().fails() || (!quiet && count(verdict.kind()) <= REMARKS_SHOWN)) {
            terminal.print(verdict.line() + "\n");
          }
        });
    if (quiet && verification.status() == ExitStatus.DONE && result.summary().notes().isEmpty()) {
      return verification.status();
    }
    for (Kind kind : Kind.values()) {
      if (!quiet && !kind.fails() && count(kind) > REMARKS_SHOWN) {
        String more = SummaryText.number(count(kind) - REMARKS_SHOWN);
        terminal.print(kind.label() + ": " + more + " more; --json names them all\n");
      }
    }
    SummaryText text = new SummaryText();
    text.figure("read", total.read());
    text.figure("verified", verification.verified());
    text.figure("missing", count(Kind.MISSING));
    text.figure("different", count(Kind.DIFFERS));
    text.figureIfAny("left unmended", count(Kind.UNMENDED));
    text.figureIfAny("miscounted folders", count(Kind.MISCOUNTED));
    text.figureIfAny("unaccounted", total.unaccounted());
    text.figureIfAny("unreadable", total.setAside());
    text.figureIfAny("unreadable at DEST", count(Kind.UNREADABLE));
    text.figureIfAny("left out", total.leftOut());
    text.figureIfAny("extra at DEST", count(Kind.EXTRA));
    text.notes(result.summary());
    boolean anyVerdict = Stream.of(Kind.values()).anyMatch(kind -> count(kind) > 0);
    terminal.print((anyVerdict ? "\n" : "") + text);
    return verification.status();
  }

  /** Returns the exit status. */
  int printJson() throws IOException {
    SummaryJson.print(
        terminal,
        json -> {
          json.writeArrayFieldStart("messages");
          verification.conclude(verdict -> write(json, verdict));
          json.writeEndArray();
          json.writeNumberField("status", verification.status());
          SummaryJson.writeEnding(json, result);
          json.writeNumberField("read", total.read());
          json.writeNumberField("verified", verification.verified());
          json.writeNumberField("missing", count(Kind.MISSING));
          json.writeNumberField("different", count(Kind.DIFFERS));
          json.writeNumberField("unmended", count(Kind.UNMENDED));
          json.writeNumberField("miscounted", count(Kind.MISCOUNTED));
          json.writeNumberField("unaccounted", total.unaccounted());
          json.writeNumberField("unreadable", total.setAside());
          json.writeNumberField("dest_unreadable", count(Kind.UNREADABLE));
          json.writeNumberField("left_out", total.leftOut());
          json.writeNumberField("extra", count(Kind.EXTRA));
          SummaryJson.writeNotes(json, result);
        });
    return verification.status();
  }

  private long count(Kind kind) {
    return verification.verdicts(kind);
  }

  private static void write(JsonGenerator json, VerifyResult verdict) throws IOException {
    json.writeStartObject();
    json.writeStringField("kind", verdict.kind().label());
    json.writeStringField("folder", verdict.folder());
    json.writeStringField("message", verdict.id());
    json.writeStringField("message_id", verdict.messageId());
    json.writeStringField("subject", VisibleText.text(verdict.subject()));
    json.writeStringField("dest_message", verdict.destinationId());
    json.writeStringField("text", verdict.text());
    json.writeEndObject();
  }
}
