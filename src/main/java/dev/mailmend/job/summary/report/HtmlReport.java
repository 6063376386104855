package dev.mailmend.job.summary.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.mailmend.codec.Code;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.Mending;
import dev.mailmend.job.summary.Counts;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Summary;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.internal.message.CorrectionKeys;
import dev.mailmend.store.Mail;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The HTML report. Its data are lines of JSON that go to disk as they come: one for each field, and
 * a last one with the totals. The page's script shows them as text nodes only.
 */
public final class HtmlReport implements Summary.Observer, Closeable {
  /** A list holds no more fields or characters than these, so that a browser can open the page. */
  private static final int MAX_FIELDS = 100_000;

  private static final long MAX_CHARACTERS = 50_000_000;
  private static final int MAX_NOTES = 1000;
  private static final JsonFactory JSON = new JsonFactory();

  private final Path path;
  private final ReportFile file;
  private final HtmlTemplate template = HtmlTemplate.load();
  private final Map<Listing, Room> rooms = new EnumMap<>(Listing.class);
  private final Map<String, Pass> passByFolder = new HashMap<>();
  private int passes;
  private @Nullable IOException failure;

  /** Each list has room of its own, so that routine changes cannot crowd out those to review. */
  private enum Listing {
    CHANGED,
    GUESSED,
    LEFT;

    static Listing of(FoundField field) {
      if (field.changed() && field.codes().contains(Code.CHARSET_GUESSED)) {
        return GUESSED;
      }
      return field.hasFaultLeft() ? LEFT : CHANGED;
    }

    String id() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private static final class Room {
    long fields;
    long characters;
  }

  /**
   * What one pass over a folder has found. Lines cannot be taken back from the file, so each has
   * the number of its pass, and the totals name the passes that count.
   */
  private record Pass(int number, Map<String, Long> fields, Map<String, Long> charsets) {}

  @FunctionalInterface
  private interface Members {
    void write(JsonGenerator json) throws IOException;
  }

  private HtmlReport(Path path) throws IOException {
    this.path = path;
    this.file = new ReportFile(path);
    file.writer().write(template.head());
  }

  /** Fails at once if the file cannot be written. */
  public static HtmlReport open(Path path) throws IOException {
    try {
      return new HtmlReport(path);
    } catch (IOException e) {
      throw ReportFile.failure(path, e);
    }
  }

  @Override
  public void found(Mail original, Mending mending) throws IOException {
    List<CorrectionKeys> keys = new ArrayList<>(1);
    FoundField.forEachIn(
        original,
        mending,
        field -> {
          Finding guess = field.doubtfulGuess();
          if (guess != null && keys.isEmpty()) {
            try (InputStream in = original.content().open()) {
              keys.add(CorrectionKeys.of(in));
            }
          }
          add(
              original.folder().key(),
              field,
              guess == null ? json -> {} : json -> field.writeDoubt(json, guess, keys.get(0)));
        });
  }

  @Override
  public synchronized void forget(String folderKey) {
    passByFolder.remove(folderKey);
  }

  /**
   * Adds the totals, and gives the file its name.
   *
   * @param preview whether the job only says what would change
   */
  public synchronized void finish(String source, boolean preview, JobResult result)
      throws IOException {
    try {
      if (failure != null) {
        throw failure;
      }
      writeLine(
          json -> {
            json.writeStringField("source", VisibleText.text(source));
            json.writeBooleanField("preview", preview);
            json.writeStringField("made", Instant.now().truncatedTo(ChronoUnit.SECONDS).toString());
            if (result.failure() != null) {
              json.writeStringField("error", VisibleText.text("" + result.failure().getMessage()));
            }
            writeFields(json);
            writeCounts(json, result.summary());
            writeNotes(json, result.summary());
          });
      file.writer().write(template.tail());
      file.commit();
    } catch (IOException e) {
      throw ReportFile.failure(path, e);
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  /** A report that cannot be written does not hold the mail up: {@link #finish} says so. */
  private synchronized void add(String folderKey, FoundField field, Members more) {
    Pass pass =
        passByFolder.computeIfAbsent(
            folderKey, unused -> new Pass(passes++, new TreeMap<>(), new TreeMap<>()));
    field.charsets().forEach(charset -> pass.charsets.merge(charset, 1L, Long::sum));
    Listing listing = Listing.of(field);
    pass.fields.merge(listing.id(), 1L, Long::sum);
    Room room = rooms.computeIfAbsent(listing, unused -> new Room());
    if (++room.fields > MAX_FIELDS || room.characters > MAX_CHARACTERS || failure != null) {
      return;
    }
    try {
      room.characters +=
          writeLine(
              json -> {
                json.writeStringField("list", listing.id());
                json.writeNumberField("pass", pass.number);
                field.write(json);
                more.write(json);
              });
    } catch (IOException e) {
      failure = e;
    }
  }

  private void writeFields(JsonGenerator json) throws IOException {
    json.writeArrayFieldStart("passes");
    for (Pass pass : passByFolder.values()) {
      json.writeNumber(pass.number);
    }
    json.writeEndArray();
    writeSums(json, "fields", Pass::fields);
    writeSums(json, "charsets", Pass::charsets);
  }

  private void writeSums(JsonGenerator json, String name, Function<Pass, Map<String, Long>> counts)
      throws IOException {
    Map<String, Long> sums = new TreeMap<>();
    for (Pass pass : passByFolder.values()) {
      counts.apply(pass).forEach((key, count) -> sums.merge(key, count, Long::sum));
    }
    json.writeObjectFieldStart(name);
    for (Map.Entry<String, Long> sum : sums.entrySet()) {
      json.writeNumberField(sum.getKey(), sum.getValue());
    }
    json.writeEndObject();
  }

  private static void writeCounts(JsonGenerator json, Summary summary) throws IOException {
    Counts total = summary.total();
    json.writeNumberField("read", total.read());
    json.writeNumberField("changed", total.changed());
    json.writeNumberField("present", total.alreadyThere());
    json.writeNumberField("skipped", total.leftOut());
    json.writeNumberField("failed", total.setAside());
    json.writeArrayFieldStart("codes");
    for (Code code : Code.values()) {
      Counts.Found found = total.findings().get(code.id());
      if (found != null) {
        json.writeStartObject();
        json.writeStringField("id", code.id());
        json.writeStringField("description", code.description());
        json.writeNumberField("mended", found.mended());
        json.writeNumberField("left", found.left());
        json.writeEndObject();
      }
    }
    json.writeEndArray();
  }

  private static void writeNotes(JsonGenerator json, Summary summary) throws IOException {
    long count = 0;
    for (Note.Kind kind : Note.Kind.values()) {
      count += summary.count(kind);
    }
    json.writeNumberField("noteCount", count);
    json.writeArrayFieldStart("notes");
    for (Note note : summary.notes().stream().limit(MAX_NOTES).toList()) {
      json.writeString(VisibleText.text(note.line()));
    }
    json.writeEndArray();
  }

  /** Without a "less than" sign, no text can end the element that holds it. Returns the length. */
  private int writeLine(Members members) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      json.writeStartObject();
      members.write(json);
      json.writeEndObject();
    }
    String line = text.toString().replace("<", "\\u003c") + "\n";
    file.writer().write(line);
    return line.length();
  }
}
