package dev.mailmend.camel.internal;

import dev.mailmend.option.InvalidOptionException;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads the options of an endpoint's URI. */
public final class UriOptions {
  private UriOptions() {}

  /**
   * Takes the declared options with one of these uses out of the parameters. Camel refuses those
   * that remain.
   *
   * @throws IllegalArgumentException that names the option, for a bad value
   */
  public static OptionValues take(
      Map<String, Object> parameters, List<Option<?>> declared, OptionUse... uses) {
    // The logins of both sides have the same names in a URI, so each must see the parameter.
    Map<String, Object> all = new HashMap<>(parameters);
    OptionValues values = OptionValues.NONE;
    for (Option<?> option : declared) {
      Object given = all.get(option.uriName());
      if (given != null && Stream.of(uses).anyMatch(option::isTakenBy)) {
        parameters.remove(option.uriName());
        try {
          for (Object text : given instanceof Collection<?> many ? many : List.of(given)) {
            values = values.with(option, String.valueOf(text));
          }
        } catch (InvalidOptionException e) {
          throw new IllegalArgumentException("option " + option.uriName() + ": " + e.reason(), e);
        }
      }
    }
    return values;
  }
}
