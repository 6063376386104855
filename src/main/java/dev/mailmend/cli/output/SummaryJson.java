package dev.mailmend.cli.output;

import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.summary.Counts;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Summary;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;

/** A job's closing summary, for programs. docs/commands.md describes it. */
public final class SummaryJson {
  private static final int VERSION = 1;

  /** Writes the members of a JSON object. */
  @FunctionalInterface
  public interface Members {
    void write(JsonGenerator json) throws IOException;
  }

  private SummaryJson() {}

  /** Prints one versioned object, in ASCII, on one line. */
  static void print(Terminal terminal, Members members) throws IOException {
    try (JsonGenerator json =
        new JsonFactoryBuilder()
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .disable(StreamWriteFeature.AUTO_CLOSE_CONTENT)
            .build()
            .createGenerator(terminal.out())) {
      json.writeStartObject();
      json.writeNumberField("version", VERSION);
      members.write(json);
      json.writeEndObject();
      json.writeRaw('\n');
    }
  }

  /** Prints the summary of a job that could not start. */
  static void printFailure(Terminal terminal, int status, StoreException failure)
      throws IOException {
    print(
        terminal,
        json -> {
          json.writeNumberField("status", status);
          write(json, new JobResult(new Summary(), Duration.ZERO, failure));
        });
  }

  /** The members that every job has. */
  static void write(JsonGenerator json, JobResult result) throws IOException {
    writeEnding(json, result);
    write(json, result.summary().total());
    Map<String, String> plan = result.summary().folderPlan();
    json.writeObjectFieldStart("folders");
    for (Map.Entry<String, Counts> folder : result.summary().byFolder().entrySet()) {
      json.writeObjectFieldStart(folder.getKey());
      write(json, folder.getValue());
      if (plan.containsKey(folder.getKey())) {
        json.writeStringField("dest", plan.get(folder.getKey()));
      }
      json.writeEndObject();
    }
    json.writeEndObject();
    writeNotes(json, result);
  }

  static void writeEnding(JsonGenerator json, JobResult result) throws IOException {
    json.writeStringField("error", result.failure() == null ? null : result.failure().getMessage());
    json.writeNumberField("seconds", result.took().toMillis() / 1000.0);
  }

  static void writeNotes(JsonGenerator json, JobResult result) throws IOException {
    json.writeArrayFieldStart("notes");
    for (Note note : result.summary().notes()) {
      json.writeStartObject();
      json.writeStringField("kind", note.kind().name().toLowerCase(Locale.ROOT));
      json.writeStringField("folder", note.folder());
      json.writeStringField("message", note.id());
      json.writeStringField("text", note.text());
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private static void write(JsonGenerator json, Counts counts) throws IOException {
    json.writeNumberField("source_count", counts.counted());
    json.writeNumberField("read", counts.read());
    json.writeNumberField("delivered", counts.delivered());
    json.writeNumberField("changed", counts.changed());
    json.writeNumberField("already_there", counts.alreadyThere());
    json.writeNumberField("flags_updated", counts.reflagged());
    json.writeNumberField("moved", counts.moved());
    json.writeNumberField("removed", counts.removed());
    json.writeNumberField("left_out", counts.leftOut());
    json.writeNumberField("set_aside", counts.setAside());
    json.writeNumberField("unreadable", counts.unreadable());
    json.writeNumberField("unaccounted", counts.unaccounted());
    json.writeNumberField("not_mail", counts.notMail());
    json.writeObjectFieldStart("findings");
    for (Map.Entry<String, Counts.Found> found : counts.findings().entrySet()) {
      json.writeObjectFieldStart(found.getKey());
      json.writeNumberField("mended", found.getValue().mended());
      json.writeNumberField("left", found.getValue().left());
      json.writeEndObject();
    }
    json.writeEndObject();
  }
}
