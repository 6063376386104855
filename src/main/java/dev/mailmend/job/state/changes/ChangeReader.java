package dev.mailmend.job.state.changes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.mailmend.codec.Code;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.store.disk.FileSignatures;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a change record line by line, also one that an editor has saved again or logrotate packed.
 */
public final class ChangeReader implements Closeable {
  private static final JsonFactory JSON =
      new JsonFactory().disable(JsonParser.Feature.AUTO_CLOSE_SOURCE);

  private final Path file;
  private final RecordLines lines;
  private long sound;
  private long damaged;

  public ChangeReader(Path file) throws IOException {
    this.file = file;
    if (!Files.isRegularFile(file)) {
      throw new StoreException(
          StoreException.Kind.MISSING,
          "cannot read the change record "
              + file
              + (Files.exists(file) ? ": it is no regular file" : ": there is no such file")
              + "; name it with --changes FILE");
    }
    try {
      InputStream in = new BufferedInputStream(Files.newInputStream(file));
      in.mark(Integer.BYTES);
      boolean packed = FileSignatures.isGzip(in.readNBytes(Integer.BYTES));
      in.reset();
      in = packed ? new BufferedInputStream(new GZIPInputStream(in)) : in;
      in.mark(Integer.BYTES);
      Charset utf16 = FileSignatures.utf16(in.readNBytes(Integer.BYTES));
      in.reset();
      this.lines = new RecordLines(new InputStreamReader(in, utf16 == null ? UTF_8 : utf16));
    } catch (IOException e) {
      throw Failures.cannot("read the change record", e);
    }
  }

  /** Returns the next line, or null at the end. A line that a kill cut short is ignored. */
  public @Nullable ChangeLine next() throws IOException {
    while (lines.nextLine()) {
      try (JsonParser json = JSON.createParser(lines)) {
        if (json.nextToken() != null) {
          ChangeLine parsed = parse(json);
          sound++;
          return parsed;
        }
      } catch (JsonProcessingException | IllegalArgumentException e) {
        damaged++;
      }
    }
    if (sound == 0 && damaged > 0) {
      throw unusable("it is not a change record");
    }
    return null;
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }

  private ChangeLine parse(JsonParser json) throws IOException {
    Map<String, List<String>> members = members(json);
    long version = Long.parseLong(required(members, "version"));
    if (version > ChangeRecord.VERSION) {
      throw unusable("its format " + version + " is from a newer mailmend; upgrade");
    }

    String original = optional(members, "original_fingerprint");
    return new ChangeLine(
        required(members, "message"),
        required(members, "dest_folder"),
        required(members, "dest_message"),
        Boolean.parseBoolean(optional(members, "in_place")),
        optional(members, "fingerprint"),
        original == null
            ? null
            : new ChangeLine.Proof(original, Long.parseLong(required(members, "size"))),
        !Code.CHANGE_NOT_RECORDED.id().equals(optional(members, "code")),
        Long.parseLong(required(members, "number")),
        Boolean.parseBoolean(optional(members, "last")),
        members.containsKey("after") ? edit(members) : List.of());
  }

  private static List<ChangeLine.Edit> edit(Map<String, List<String>> members) {
    long offset = Long.parseLong(required(members, "offset"));
    List<String> before = pieces(members, "before");
    List<String> after = pieces(members, "after");
    int count = Math.max(before.size(), after.size());
    List<ChangeLine.Edit> edit = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      edit.add(new ChangeLine.Edit(offset, bytes(before, i), bytes(after, i), i + 1 < count));
    }
    return edit;
  }

  private StoreException unusable(String reason) {
    return StoreException.usage("cannot use " + file + ": " + reason);
  }

  /** The members of a flat object that are not null, each as the pieces of its text. */
  private static Map<String, List<String>> members(JsonParser json) throws IOException {
    Map<String, List<String>> members = new HashMap<>();
    List<String> pieces = new ArrayList<>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      if (json.nextToken() != JsonToken.VALUE_NULL) {
        if (!name.equals(RecordLines.CONTINUED)) {
          pieces = new ArrayList<>(1);
          members.put(name, pieces);
        }
        pieces.add(json.getText());
      }
      json.skipChildren();
    }
    return members;
  }

  private static List<String> pieces(Map<String, List<String>> members, String name) {
    List<String> pieces = members.get(name);
    if (pieces == null) {
      throw new IllegalArgumentException(name + " is missing");
    }
    return pieces;
  }

  private static String required(Map<String, List<String>> members, String name) {
    List<String> pieces = pieces(members, name);
    return pieces.size() == 1 ? pieces.get(0) : String.join("", pieces);
  }

  private static @Nullable String optional(Map<String, List<String>> members, String name) {
    return members.containsKey(name) ? required(members, name) : null;
  }

  private static String bytes(List<String> pieces, int index) {
    String text = index < pieces.size() ? pieces.get(index) : "";
    if (!text.chars().allMatch(c -> c <= 0xFF)) {
      throw new IllegalArgumentException("a character stands for no byte");
    }
    return text;
  }
}
