package dev.mailmend.batch;

import static dev.mailmend.io.StoreException.usage;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.mailmend.batch.JobOutcome.Figures;
import dev.mailmend.batch.JobOutcome.State;
import dev.mailmend.io.StoreException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A record from the queue, which anyone may have written. Members that it does not know are
 * ignored, and no error quotes it, since it may hold a secret.
 */
public final class ReceivedRecord {
  private static final int LONGEST_RECORD = 64 << 10;
  private static final int LONGEST_NAME = 200;

  private final Map<String, Object> members = new HashMap<>();
  private final List<JobSpec.Setting> options = new ArrayList<>();
  private @Nullable String fault;

  /** Reads as much as can be read. */
  public ReceivedRecord(@Nullable String value) {
    if (value == null || value.length() > LONGEST_RECORD) {
      fault = value == null ? "it is empty" : "it is over 64 KiB";
      return;
    }
    try (JsonParser json = QueueRecords.JSON.createParser(value)) {
      read(json);
    } catch (IOException e) {
      fault = "it is not JSON";
    }
    if (value.indexOf('\uFFFD') >= 0) {
      fault = "it is not UTF-8";
    }
  }

  /** Whose job it is, as far as that can be told even of a record that is of no other use. */
  public QueueRecords.Ticket ticket() {
    return new QueueRecords.Ticket(name("batch"), count("number"), name("id"));
  }

  /** Where the job of this result lay, if it says. */
  public QueueRecords.@Nullable Position position() {
    return text("topic_id").isEmpty()
        ? null
        : new QueueRecords.Position(text("topic_id"), (int) count("partition"), count("offset"));
  }

  public boolean saysFailed() {
    return text("result").equals(State.FAILED.word());
  }

  public JobSpec job() throws StoreException {
    requireSound();
    if (text("source").isEmpty() || text("dest").isEmpty()) {
      throw malformed("it lacks a source or dest");
    }
    return new JobSpec((int) count("number"), name("id"), text("source"), text("dest"), options);
  }

  public JobOutcome outcome() throws StoreException {
    requireSound();
    State state =
        Arrays.stream(State.values())
            .filter(known -> known.word().equals(text("result")))
            .findFirst()
            .orElseThrow(() -> malformed("it lacks a result"));
    return new JobOutcome(
        state,
        (int) count("status"),
        new Figures(
            count("read"),
            count("delivered"),
            count("changed"),
            count("already_there"),
            count("left_out"),
            count("set_aside"),
            count("unreadable"),
            count("moved"),
            count("removed")),
        Math.round(1000 * number("seconds")),
        name("worker").intern(),
        text("error"),
        text("notice"));
  }

  private void read(JsonParser json) throws IOException {
    if (json.nextToken() != JsonToken.START_OBJECT) {
      fault = "it is not a JSON object";
      return;
    }
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      JsonToken token = json.nextToken();
      if (name.equals("options")) {
        readOptions(json);
      } else if (token == JsonToken.VALUE_STRING) {
        members.put(name, json.getText());
      } else if (token.isNumeric()) {
        members.put(name, json.getDoubleValue());
      }
      json.skipChildren();
    }
  }

  private void readOptions(JsonParser json) throws IOException {
    if (json.currentToken() == JsonToken.START_ARRAY) {
      while (json.nextToken() == JsonToken.VALUE_STRING
          && json.getText().matches("(?s)--[a-z0-9-]{1,40}=.*")) {
        options.add(JobSpec.Setting.of(json.getText()));
      }
    }
    if (json.currentToken() != JsonToken.END_ARRAY) {
      fault = "its options are not a list of --name=value";
    }
  }

  private void requireSound() throws StoreException {
    if (number("version") > QueueRecords.VERSION) {
      throw usage(
          "the record's version " + count("version") + " is from a newer mailmend; upgrade");
    } else if (fault != null) {
      throw malformed(fault);
    } else if (number("version") != QueueRecords.VERSION) {
      throw malformed("it lacks a version");
    }
  }

  private String text(String member) {
    return members.get(member) instanceof String text ? text : "";
  }

  private String name(String member) {
    return text(member).substring(0, Math.min(LONGEST_NAME, text(member).length()));
  }

  private double number(String member) {
    return members.get(member) instanceof Double number ? Math.max(0, number) : 0;
  }

  private long count(String member) {
    return (long) number(member);
  }

  private static StoreException malformed(String why) {
    return usage("the record is malformed: " + why);
  }
}
