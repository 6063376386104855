package dev.mailmend.camel.internal.component;

import dev.mailmend.option.InvalidOptionException;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The options of one component or endpoint, as Camel's binding sets them, by their names in a URI.
 */
public final class BoundOptions {
  private final List<Option<?>> declared;
  private final OptionValues defaults;

  /** Holds each value as it was set, because Camel adds {@code include[1]} to a list in place. */
  private final Map<String, Object> given = new LinkedHashMap<>();

  /** A component or endpoint that has such options. */
  public interface Holder {
    BoundOptions options();
  }

  public BoundOptions(List<Option<?>> declared, OptionValues defaults) {
    this.declared = declared;
    this.defaults = defaults;
  }

  List<Option<?>> declared() {
    return declared;
  }

  /** Returns what was set here, without the defaults. */
  public synchronized OptionValues own() {
    OptionValues values = OptionValues.NONE;
    for (Map.Entry<String, Object> entry : given.entrySet()) {
      values = values.with(read(entry.getKey(), entry.getValue()));
    }
    return values;
  }

  /**
   * Returns what was set here, and the defaults for the rest. A list replaces the default's list,
   * and any source of a secret replaces the default's source.
   */
  public OptionValues values() {
    OptionValues own = own();
    boolean ownSecret = own.given().stream().anyMatch(one -> one.option().givesSecret());
    return defaults
        .only(option -> !own.isGiven(option) && !(ownSecret && option.givesSecret()))
        .with(own);
  }

  /**
   * Refuses the first of the values that has no use.
   *
   * @param place what the message calls the endpoint or component
   */
  public static void refuseUnused(
      OptionValues values, String place, Function<Option<?>, Optional<String>> whyUnused) {
    for (OptionValues.Given one : values.given()) {
      Optional<String> reason = whyUnused.apply(one.option());
      // A switch that is off asks for nothing, and routes with placeholders often have one.
      if (reason.isPresent()
          && (!one.option().isSwitch() || values.differsFromDefault(one.option()))) {
        throw new IllegalArgumentException(
            "option %s does not apply to %s: %s"
                .formatted(one.option().uriName(), place, reason.get()));
      }
    }
  }

  /**
   * Sets an option, or with null takes it back.
   *
   * @return false if there is no such option
   * @throws IllegalArgumentException that names the option, for a bad value
   */
  synchronized boolean set(String name, @Nullable Object value, boolean ignoreCase) {
    Option<?> option = named(name, ignoreCase);
    if (option == null) {
      return false;
    } else if (value == null) {
      given.remove(option.uriName());
    } else {
      // A bad value is refused now, while Camel can still say where it stands.
      read(option.uriName(), value);
      given.put(option.uriName(), value);
    }
    return true;
  }

  /** Returns the value in the type that {@link #typeOf} names, or null if there is none. */
  synchronized @Nullable Object get(String name, boolean ignoreCase) {
    Option<?> option = named(name, ignoreCase);
    if (option == null) {
      return null;
    } else if (option.isOnOrOff() || option.isWholeNumber()) {
      return values().find(option);
    } else if (option.isRepeatable() && given.get(option.uriName()) instanceof List<?> list) {
      return list;
    }
    List<String> texts =
        values().only(option::equals).given().stream().map(OptionValues.Given::text).toList();
    if (texts.isEmpty()) {
      return option.defaultText();
    }
    return option.isRepeatable() ? texts : texts.get(texts.size() - 1);
  }

  /** Returns the type by which Camel and its tools know the option. */
  public static Class<?> typeOf(Option<?> option) {
    if (option.isRepeatable()) {
      return List.class;
    }
    return option.isOnOrOff() ? boolean.class : option.isWholeNumber() ? int.class : String.class;
  }

  static @Nullable Option<?> named(List<Option<?>> options, String name, boolean ignoreCase) {
    return options.stream()
        .filter(
            option ->
                ignoreCase
                    ? option.uriName().equalsIgnoreCase(name)
                    : option.uriName().equals(name))
        .findFirst()
        .orElse(null);
  }

  private @Nullable Option<?> named(String name, boolean ignoreCase) {
    return named(declared, name, ignoreCase);
  }

  /** The logins of both sides have the same names in a URI, so one name may set two options. */
  private OptionValues read(String name, Object value) {
    Collection<?> items = value instanceof Collection<?> many ? many : List.of(value);
    OptionValues values = OptionValues.NONE;
    try {
      for (Option<?> option : declared) {
        for (Object item : items) {
          if (item != null && option.uriName().equals(name)) {
            values =
                values.with(
                    option,
                    item instanceof Duration time ? time.toMillis() + "ms" : item.toString());
          }
        }
      }
    } catch (InvalidOptionException e) {
      throw new IllegalArgumentException("option " + name + ": " + e.reason(), e);
    }
    return values;
  }
}
