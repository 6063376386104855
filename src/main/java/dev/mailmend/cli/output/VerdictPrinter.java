package dev.mailmend.cli.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.mailmend.io.IoConsumer;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.job.summary.Counts;
import dev.mailmend.job.summary.report.VisibleText;
import dev.mailmend.job.verify.Comparison;
import dev.mailmend.job.verify.VerifyResult;
import dev.mailmend.job.verify.VerifyResult.Kind;
import java.io.IOException;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What {@code verify} prints. Verdicts go out one by one, since there may be millions. */
final class VerdictPrinter {
  /** How many verdicts are printed of each kind that does not fail the verification. */
  private static final int REMARKS_SHOWN = 10;

  private final JobResult result;
  private final Counts total;
  private final Comparison comparison;
  private final Terminal terminal;
  private final Map<Kind, Long> counts = new EnumMap<>(Kind.class);
  private long verified;

  VerdictPrinter(JobResult result, Comparison comparison, Terminal terminal) {
    this.result = result;
    this.total = result.summary().total();
    this.comparison = comparison;
    this.terminal = terminal;
  }

  /** Returns the exit status. If quiet, it prints only what needs attention. */
  int printText(boolean quiet) throws IOException {
    if (result.failure() != null) {
      return status();
    }
    conclude(
        verdict -> {
          if (verdict.kind().fails() || (!quiet && count(verdict.kind()) <= REMARKS_SHOWN)) {
            terminal.print(line(verdict));
          }
        });
    if (quiet && status() == ExitStatus.DONE && result.summary().notes().isEmpty()) {
      return status();
    }
    for (Kind kind : Kind.values()) {
      if (!quiet && !kind.fails() && count(kind) > REMARKS_SHOWN) {
        String more = SummaryText.number(count(kind) - REMARKS_SHOWN);
        terminal.print(kind.label() + ": " + more + " more; --json names them all\n");
      }
    }
    SummaryText text = new SummaryText();
    text.figure("read", total.read());
    text.figure("verified", verified);
    text.figure("missing", count(Kind.MISSING));
    text.figure("different", count(Kind.DIFFERS));
    text.figureIfAny("left unmended", count(Kind.UNMENDED));
    text.figureIfAny("miscounted folders", count(Kind.MISCOUNTED));
    text.figureIfAny("unaccounted", total.unaccounted());
    text.figureIfAny("unreadable", total.failed());
    text.figureIfAny("unreadable at DEST", count(Kind.UNREADABLE));
    text.figureIfAny("left out", total.skipped());
    text.figureIfAny("extra at DEST", count(Kind.EXTRA));
    text.notes(result.summary());
    terminal.print((counts.isEmpty() ? "" : "\n") + text);
    return status();
  }

  /** Returns the exit status. */
  int printJson() throws IOException {
    SummaryJson.print(
        terminal,
        json -> {
          json.writeArrayFieldStart("messages");
          conclude(verdict -> write(json, verdict));
          json.writeEndArray();
          json.writeNumberField("status", status());
          SummaryJson.writeEnding(json, result);
          json.writeNumberField("read", total.read());
          json.writeNumberField("verified", verified);
          json.writeNumberField("missing", count(Kind.MISSING));
          json.writeNumberField("different", count(Kind.DIFFERS));
          json.writeNumberField("unmended", count(Kind.UNMENDED));
          json.writeNumberField("miscounted", count(Kind.MISCOUNTED));
          json.writeNumberField("unaccounted", total.unaccounted());
          json.writeNumberField("unreadable", total.failed());
          json.writeNumberField("dest_unreadable", count(Kind.UNREADABLE));
          json.writeNumberField("left_out", total.skipped());
          json.writeNumberField("extra", count(Kind.EXTRA));
          SummaryJson.writeNotes(json, result);
        });
    return status();
  }

  /** Hands on the verdicts, unless the job ended early and so proves nothing. */
  private void conclude(IoConsumer<VerifyResult> visitor) throws IOException {
    if (result.failure() == null) {
      verified =
          comparison.conclude(
              verdict -> {
                counts.merge(verdict.kind(), 1L, Long::sum);
                visitor.accept(verdict);
              });
    }
  }

  private long count(Kind kind) {
    return counts.getOrDefault(kind, 0L);
  }

  private int status() {
    return ExitStatus.of(result, counts.keySet().stream().anyMatch(Kind::fails));
  }

  private static String line(VerifyResult verdict) {
    String subject = verdict.subject().isEmpty() ? "" : "\"" + verdict.subject() + "\"";
    String name =
        Stream.of(verdict.folder(), verdict.id(), verdict.messageId(), subject)
            .filter(part -> !part.isEmpty())
            .collect(Collectors.joining(" "));
    String text =
        verdict.text().isEmpty()
            ? ""
            : ": "
                + verdict.text()
                + (verdict.destinationId().isEmpty()
                    ? ""
                    : " (" + verdict.destinationId() + " at DEST)");
    return VisibleText.text(verdict.kind().label() + ": " + name + text) + "\n";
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
