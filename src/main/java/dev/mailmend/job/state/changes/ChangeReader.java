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
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a change record line by line, also one that an editor has saved again or logrotate packed.
 */
public final class ChangeReader implements Closeable {
  private static final JsonFactory JSON = new JsonFactory();

  private final Path file;
  private final BufferedReader lines;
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
      this.lines = new BufferedReader(new InputStreamReader(in, utf16 == null ? UTF_8 : utf16));
    } catch (IOException e) {
      throw Failures.cannot("read the change record", e);
    }
  }

  /** Returns the next line, or null at the end. A line that a kill cut short is ignored. */
  public @Nullable ChangeLine next() throws IOException {
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      String text = line.startsWith("\uFEFF") ? line.substring(1) : line;
      if (text.isBlank()) {
        continue;
      }
      try {
        ChangeLine parsed = parse(members(text));
        sound++;
        return parsed;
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

  private ChangeLine parse(Map<String, String> members) throws StoreException {
    long version = Long.parseLong(required(members, "version"));
    if (version > ChangeRecord.VERSION) {
      throw unusable("its format " + version + " is from a newer mailmend; upgrade");
    }
    String after = members.get("after");
    String original = members.get("original_fingerprint");
    return new ChangeLine(
        required(members, "message"),
        required(members, "dest_folder"),
        required(members, "dest_message"),
        Boolean.parseBoolean(members.get("in_place")),
        members.get("fingerprint"),
        original == null
            ? null
            : new ChangeLine.Proof(original, Long.parseLong(required(members, "size"))),
        !Code.CHANGE_NOT_RECORDED.id().equals(members.get("code")),
        Long.parseLong(required(members, "number")),
        Boolean.parseBoolean(members.get("last")),
        after == null
            ? null
            : new ChangeLine.Edit(
                Long.parseLong(required(members, "offset")),
                bytes(required(members, "before")),
                bytes(after)));
  }

  private StoreException unusable(String reason) {
    return StoreException.usage("cannot use " + file + ": " + reason);
  }

  /** The members of a flat object that are not null, as text. */
  private static Map<String, String> members(String line) throws IOException {
    Map<String, String> members = new HashMap<>();
    try (JsonParser json = JSON.createParser(line)) {
      json.nextToken();
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        if (json.nextToken() != JsonToken.VALUE_NULL) {
          members.put(name, json.getText());
        }
        json.skipChildren();
      }
    }
    return members;
  }

  private static String required(Map<String, String> members, String name) {
    String value = members.get(name);
    if (value == null) {
      throw new IllegalArgumentException(name + " is missing");
    }
    return value;
  }

  private static String bytes(String text) {
    if (!text.chars().allMatch(c -> c <= 0xFF)) {
      throw new IllegalArgumentException("a character stands for no byte");
    }
    return text;
  }
}
