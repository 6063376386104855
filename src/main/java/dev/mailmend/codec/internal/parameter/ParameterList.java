package dev.mailmend.codec.internal.parameter;

import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.syntax.FieldTokens.Kind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The structure of a value with parameters (RFC 2045 §5.1), found before anything is decoded. */
public final class ParameterList {
  /** How closely a parameter follows the grammar. */
  enum Conformance {
    SOUND,
    /** It needs quotes, or has space around its equals sign; there is one reading. */
    LOOSE,
    /** It has no single reading. */
    MALFORMED
  }

  /**
   * One parameter, or one section of one, by the indexes of its tokens.
   *
   * @param name as written, with any asterisks and number
   * @param value without its quotes, still folded and encoded
   * @param gap where the separator before it starts
   */
  public record Parameter(
      String name,
      String value,
      boolean quoted,
      Conformance conformance,
      int gap,
      int from,
      int to) {
    /** Returns the name without its asterisks and number. */
    String baseName() {
      int asterisk = name.indexOf('*');
      return asterisk < 0 ? name : name.substring(0, asterisk);
    }
  }

  /** Where a semicolon is missing, only these names end an unquoted value. */
  private static final Set<String> COMMON_NAMES =
      Set.of(
          "boundary",
          "charset",
          "delsp",
          "filename",
          "format",
          "method",
          "micalg",
          "name",
          "protocol",
          "size",
          "type");

  /** Each takes some hundred bytes to read. A header of the largest size has fewer full lines. */
  private static final int MAX_PARAMETERS = 150_000;

  private final FieldTokens tokens;
  private final int valueEnd;
  private final List<Parameter> parameters = new ArrayList<>();

  public ParameterList(String value) {
    tokens = new FieldTokens(value, CharClasses.TOKEN);
    int size = tokens.size();
    int first = tokens.skipCfws(0, size);
    valueEnd = endOfUnquoted(first, true);
    int at = valueEnd;
    while (at < size) {
      int gap = tokens.skipCfws(at, size);
      int from = gap;
      while (from < size
          && (tokens.isCfws(from)
              || tokens.is(from, ';')
              || (tokens.is(from, ',') && startsParameter(tokens.skipCfws(from + 1, size))))) {
        from++;
      }
      if (from == size) {
        break;
      } else if (parameters.size() == MAX_PARAMETERS) {
        // Any name may have further sections in the rest, so no value is known to be whole.
        parameters.removeIf(each -> !isFixed(each.name()));
        parameters.add(new Parameter("", "", false, Conformance.MALFORMED, gap, from, size));
        break;
      }
      Parameter parameter =
          parameter(from == gap && tokens.is(gap - 1, Kind.SPACE) ? gap - 1 : gap, from);
      parameters.add(parameter);
      at = parameter.to();
    }
  }

  /** Returns what stands before the parameters, without whitespace and comments. */
  public String value() {
    return tokens.withoutCfws(0, valueEnd);
  }

  /** Returns each parameter's sections and repeats, by lower-case name in order of appearance. */
  public Map<String, ParameterValue> byName() {
    Map<String, ParameterValue> values = new LinkedHashMap<>();
    for (Parameter parameter : parameters) {
      String name = parameter.baseName().toLowerCase(Locale.ROOT);
      if (!name.isEmpty()) {
        ParameterValue value = values.get(name);
        if (value == null) {
          value = new ParameterValue();
          values.put(name, value);
        }
        value.add(parameter);
      }
    }
    return values;
  }

  /** Tells whether a parameter's value never changes: a message's parts and body depend on it. */
  public static boolean isFixed(String name) {
    return name.equalsIgnoreCase("boundary") || name.equalsIgnoreCase("charset");
  }

  /** Returns the whole value with one parameter set to a token, or null if its place is unclear. */
  public @Nullable String with(String name, String token) {
    List<Parameter> old =
        parameters.stream().filter(each -> each.baseName().equalsIgnoreCase(name)).toList();
    if (tokens.hasUnclosed()
        || old.size() > 1
        || parameters.stream().anyMatch(each -> each.conformance() == Conformance.MALFORMED)) {
      return null;
    } else if (old.size() == 1) {
      Parameter only = old.get(0);
      String before = tokens.source(0, only.from()) + only.baseName();
      return before + "=" + token + tokens.source(only.to(), tokens.size());
    }
    String value = CharClasses.trimEnd(tokens.source(0, tokens.size()));
    boolean separated = tokens.is(tokens.trimCfws(0, tokens.size()) - 1, ';');
    return value + (separated ? " " : "; ") + name + "=" + token;
  }

  FieldTokens tokens() {
    return tokens;
  }

  int valueEnd() {
    return valueEnd;
  }

  public List<Parameter> parameters() {
    return parameters;
  }

  private Parameter parameter(int gap, int from) {
    int size = tokens.size();
    if (!startsParameter(from)) {
      int to = tokens.trimCfws(from, tokens.find(';', from, size));
      return new Parameter(
          "", tokens.source(from, to), false, Conformance.MALFORMED, gap, from, to);
    }
    String name = tokens.source(from, from + 1);
    int equals = tokens.skipCfws(from + 1, size);
    // In "name=?utf-8?...", the equals sign is the start of the encoded word's token.
    int afterEquals = tokens.is(equals, '=') ? equals + 1 : equals;
    int start = tokens.is(afterEquals, Kind.SPACE) ? afterEquals + 1 : afterEquals;
    int first = tokens.skipCfws(start, size);
    int next = tokens.skipCfws(first + 1, size);
    boolean alone = next >= size || tokens.is(next, ';');
    if (tokens.is(first, Kind.QUOTED)
        && (alone
            || startsParameter(tokens.is(next, ',') ? tokens.skipCfws(next + 1, size) : next))) {
      Conformance conformance = first == from + 2 ? Conformance.SOUND : Conformance.LOOSE;
      return new Parameter(name, tokens.content(first), true, conformance, gap, from, first + 1);
    }
    int to = Math.max(endOfUnquoted(start, false), afterEquals);
    return unquoted(name, gap, from, Math.min(start, to), to);
  }

  private Parameter unquoted(String name, int gap, int from, int start, int to) {
    String value = tokens.source(start, to);
    Conformance conformance =
        to == start + 1 && start == from + 2 && tokens.is(start, Kind.ATOM)
            ? Conformance.SOUND
            : Conformance.LOOSE;
    if (value.startsWith("\"")) {
      // The value has unescaped quotes inside its quotes, or lacks the closing one.
      boolean closed = value.length() > 1 && value.endsWith("\"");
      boolean clear =
          closed
              ? !value.contains("=\"") && !value.contains(";")
              : tokens.is(start, '"') && tokens.skipCfws(to, tokens.size()) == tokens.size();
      value =
          clear
              ? FieldTokens.unescape(value.substring(1, value.length() - (closed ? 1 : 0)))
              : value;
      conformance = clear ? conformance : Conformance.MALFORMED;
    } else if (value.indexOf('"') >= 0 && !tokens.has(Kind.WORD, start, to)) {
      conformance = Conformance.MALFORMED;
    }
    return new Parameter(name, value, false, conformance, gap, from, to);
  }

  /** An unquoted value runs to the next semicolon, or to what can only be another parameter. */
  private int endOfUnquoted(int from, boolean anyNameEnds) {
    int end = from;
    while (end < tokens.size()
        && !tokens.is(end, ';')
        && !(end > from && startsUnseparated(end, anyNameEnds))) {
      end++;
    }
    end = tokens.trimCfws(from, end);
    return end > from + 1
            && tokens.is(end - 1, ',')
            && startsParameter(tokens.skipCfws(end, tokens.size()))
        ? end - 1
        : end;
  }

  private boolean startsUnseparated(int at, boolean anyName) {
    return (tokens.is(at - 1, Kind.SPACE) || tokens.is(at - 1, ','))
        && tokens.is(at, Kind.ATOM)
        && tokens.is(at + 1, '=')
        && (anyName
            || tokens.source(at, at + 1).contains("*")
            || COMMON_NAMES.contains(tokens.source(at, at + 1).toLowerCase(Locale.ROOT)));
  }

  private boolean startsParameter(int at) {
    return tokens.is(at, Kind.ATOM)
        && (tokens.is(tokens.skipCfws(at + 1, tokens.size()), '=') || tokens.is(at + 1, Kind.WORD))
        && CharClasses.all(tokens.source(at, at + 1), CharClasses.TOKEN);
  }
}
