package dev.mailmend.codec;

import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The fields of a header, in order. */
public record HeaderBlock(List<Field> fields) {
  /** A name as it is written, and a value on one line. */
  public record Field(String name, String value) {
    /** Parses one field, which may be folded; empty if it has no valid name before a colon. */
    public static Optional<Field> parse(String field) {
      int colon = field.indexOf(':');
      String name = CharClasses.trimEnd(field.substring(0, Math.max(colon, 0)));
      return Syntax.isFieldName(name)
          ? Optional.of(
              new Field(name, CharClasses.trim(FieldLines.unfold(field.substring(colon + 1)))))
          : Optional.empty();
    }
  }

  /** Copies the list. */
  public HeaderBlock {
    fields = List.copyOf(fields);
  }

  /**
   * Parses the lines up to the first empty one, with CRLF or LF ends. Nothing is decoded, and a
   * line that is no field is skipped.
   */
  public static HeaderBlock parse(String header) {
    List<Field> fields = new ArrayList<>();
    for (String field : FieldLines.fields(header)) {
      Field.parse(field).ifPresent(fields::add);
    }
    return new HeaderBlock(fields);
  }

  /** Returns a new map from each lower-case name to its values, in order of appearance. */
  public Map<String, List<String>> toMultimap() {
    Map<String, List<String>> values = new LinkedHashMap<>();
    for (Field field : fields) {
      values
          .computeIfAbsent(field.name().toLowerCase(Locale.ROOT), name -> new ArrayList<>())
          .add(field.value());
    }
    return values;
  }
}
