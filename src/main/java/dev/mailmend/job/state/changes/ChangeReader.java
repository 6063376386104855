package dev.mailmend.job.state.changes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.internal.syntax.PackedString;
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
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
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
    Map<String, Pieces> members = members(json);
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

  private static List<ChangeLine.Edit> edit(Map<String, Pieces> members) {
    long offset = Long.parseLong(required(members, "offset"));
    Pieces before = pieces(members, "before");
    Pieces after = pieces(members, "after");
    int count = Math.max(before.size(), after.size());
    if (!before.areBytes() || !after.areBytes()) {
      throw new IllegalArgumentException("a character stands for no byte");
    }
    return new AbstractList<>() {
      @Override
      public ChangeLine.Edit get(int index) {
        return new ChangeLine.Edit(offset, before.get(index), after.get(index), index + 1 < count);
      }

      @Override
      public int size() {
        return count;
      }
    };
  }

  private StoreException unusable(String reason) {
    return StoreException.usage("cannot use " + file + ": " + reason);
  }

  /** The members of a flat object that are not null, each as the pieces of its text. */
  private static Map<String, Pieces> members(JsonParser json) throws IOException {
    Map<String, Pieces> members = new HashMap<>();
    Pieces pieces = new Pieces("");
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      if (json.nextToken() != JsonToken.VALUE_NULL) {
        if (name.equals(RecordLines.CONTINUED)) {
          pieces.add(json.getText());
        } else {
          pieces = new Pieces(json.getText());
          members.put(name, pieces);
        }
      }
      json.skipChildren();
    }
    return members;
  }

  private static Pieces pieces(Map<String, Pieces> members, String name) {
    Pieces pieces = members.get(name);
    if (pieces == null) {
      throw new IllegalArgumentException(name + " is missing");
    }
    return pieces;
  }

  private static String required(Map<String, Pieces> members, String name) {
    return pieces(members, name).toString();
  }

  private static @Nullable String optional(Map<String, Pieces> members, String name) {
    return members.containsKey(name) ? required(members, name) : null;
  }

  /**
   * The text of a member, as {@link RecordLines} has cut it. All but the first piece are packed.
   */
  private static final class Pieces {
    private final String first;
    private final List<PackedString> rest = new ArrayList<>();

    Pieces(String first) {
      this.first = first;
    }

    void add(String piece) {
      rest.add(new PackedString(piece));
    }

    int size() {
      return 1 + rest.size();
    }

    /** Past the last piece, the text is empty. */
    String get(int index) {
      return index == 0 ? first : index < size() ? rest.get(index - 1).toString() : "";
    }

    boolean areBytes() {
      return first.chars().allMatch(c -> c <= 0xFF)
          && rest.stream().noneMatch(PackedString::isWide);
    }

    @Override
    public String toString() {
      return rest.isEmpty()
          ? first
          : first + rest.stream().map(PackedString::toString).collect(Collectors.joining());
    }
  }
}
