package dev.mailmend.camel.internal;

import dev.mailmend.job.Values;
import dev.mailmend.mend.internal.MendSettingParser;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The options of an endpoint URI. Reading one removes it, and Camel refuses those that remain. A
 * bad value is an {@link IllegalArgumentException} that names the option.
 */
public record Parameters(Map<String, Object> remaining) {
  /** Every value of an option that may be repeated. */
  public <T> List<T> all(String name, Function<String, T> reader) {
    Object given = remaining.remove(name);
    Collection<?> values =
        given == null ? List.of() : given instanceof Collection<?> many ? many : List.of(given);
    try {
      return values.stream().map(String::valueOf).map(reader).toList();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("option " + name + ": " + e.getMessage(), e);
    }
  }

  public void forEach(String name, Consumer<String> action) {
    all(
        name,
        value -> {
          action.accept(value);
          return value;
        });
  }

  public <T> @Nullable T optional(String name, Function<String, T> reader) {
    List<T> values = all(name, reader);
    return values.isEmpty() ? null : values.get(values.size() - 1);
  }

  public <T> T get(String name, Function<String, T> reader, T otherwise) {
    T value = optional(name, reader);
    return value == null ? otherwise : value;
  }

  public @Nullable String text(String name) {
    return optional(name, text -> text);
  }

  public @Nullable Path path(String name) {
    return optional(name, Path::of);
  }

  public int count(String name, int least, int otherwise) {
    return get(name, text -> Values.count(text, least), otherwise);
  }

  public boolean flag(String name, boolean otherwise) {
    return get(name, MendSettingParser::onOrOff, otherwise);
  }
}
