package dev.mailmend.batch;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import org.jspecify.annotations.Nullable;

/** Writes the records of the queue, each one JSON object. docs/batch.md describes them. */
public final class QueueRecords {
  static final int VERSION = 1;
  static final JsonFactory JSON =
      new JsonFactoryBuilder()
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .build();

  private QueueRecords() {}

  /** Names a job: the run of {@code batch} that published it, and its number and id there. */
  public record Ticket(String batch, long number, String id) {
    private void write(JsonGenerator json) throws IOException {
      json.writeStringField("batch", batch);
      json.writeNumberField("number", number);
      json.writeStringField("id", id);
    }
  }

  /**
   * Where a job's record lies.
   *
   * @param topicId tells the jobs topic from an earlier one of its name
   */
  public record Position(String topicId, int partition, long offset) {
    private void write(JsonGenerator json) throws IOException {
      json.writeStringField("topic_id", topicId);
      json.writeNumberField("partition", partition);
      json.writeNumberField("offset", offset);
    }
  }

  public static String job(String batch, JobSpec job) throws IOException {
    Writer text = new StringWriter();
    try (JsonGenerator json = open(text)) {
      new Ticket(batch, job.number(), job.id()).write(json);
      writeArguments(json, job);
    }
    return text.toString();
  }

  public static String result(Ticket ticket, JobOutcome outcome, Position position)
      throws IOException {
    return deadLetter(ticket, outcome, position, null);
  }

  /**
   * The result of a job that failed.
   *
   * @param job if given, the letter is a job record as well, and can be published again; leave out
   *     a job that was refused, which may hold a secret
   */
  public static String deadLetter(
      Ticket ticket, JobOutcome outcome, Position position, @Nullable JobSpec job)
      throws IOException {
    Writer text = new StringWriter();
    try (JsonGenerator json = open(text)) {
      ticket.write(json);
      outcome.write(json);
      position.write(json);
      if (job != null) {
        writeArguments(json, job);
      }
    }
    return text.toString();
  }

  /** Starts a versioned object, which closing the generator ends. */
  static JsonGenerator open(Writer out) throws IOException {
    JsonGenerator json = JSON.createGenerator(out);
    json.writeStartObject();
    json.writeNumberField("version", VERSION);
    return json;
  }

  private static void writeArguments(JsonGenerator json, JobSpec job) throws IOException {
    json.writeStringField("source", job.source());
    json.writeStringField("dest", job.dest());
    json.writeArrayFieldStart("options");
    for (JobSpec.Setting setting : job.options()) {
      json.writeString(setting.argument());
    }
    json.writeEndArray();
  }
}
