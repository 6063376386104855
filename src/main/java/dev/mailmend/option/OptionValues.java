package dev.mailmend.option;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The options that were given, with their values read and checked. Immutable. */
public final class OptionValues {
  public static final OptionValues NONE = new OptionValues(List.of());

  private final List<Given> given;

  /** One occurrence of an option: the text as it was typed, and the values in that text. */
  public record Given(Option<?> option, String text, List<Object> values) {}

  private OptionValues(List<Given> given) {
    this.given = given;
  }

  /**
   * Returns these values and one more.
   *
   * @throws InvalidOptionException if the option cannot take the text
   */
  public OptionValues with(Option<?> option, String text) {
    return with(new OptionValues(List.of(new Given(option, text, option.read(text)))));
  }

  /** Returns these values, followed by the others. */
  public OptionValues with(OptionValues others) {
    List<Given> all = new ArrayList<>(given);
    all.addAll(others.given);
    return new OptionValues(List.copyOf(all));
  }

  public OptionValues only(Predicate<Option<?>> kept) {
    return new OptionValues(given.stream().filter(one -> kept.test(one.option())).toList());
  }

  /** Returns every occurrence of an option, in the order given. */
  public List<Given> given() {
    return given;
  }

  public boolean isGiven(Option<?> option) {
    for (Given one : given) {
      if (one.option() == option) {
        return true;
      }
    }
    return false;
  }

  public boolean differsFromDefault(Option<?> option) {
    return !Objects.equals(find(option), NONE.find(option));
  }

  /** Returns the value of an option that has a default, is repeatable, or is known to be given. */
  public <T> T get(Option<T> option) {
    return Objects.requireNonNull(find(option), option.name());
  }

  public <T> T get(Option<T> option, T otherwise) {
    T value = find(option);
    return value == null ? otherwise : value;
  }

  /** Returns the value, else the default, else null. */
  @SuppressWarnings("unchecked") // The option's own reader made the values.
  public <T> @Nullable T find(Option<T> option) {
    List<Object> values = new ArrayList<>();
    for (Given one : given) {
      if (one.option() == option) {
        values.addAll(one.values());
      }
    }
    String fallback = option.defaultText();
    if (values.isEmpty() && fallback != null) {
      values = option.read(fallback);
    }
    if (option.isRepeatable()) {
      return (T) List.copyOf(values);
    }
    return values.isEmpty() ? null : (T) values.get(values.size() - 1);
  }

  /**
   * Returns the options that differ from their defaults, as a user would type them. Their order on
   * the command line and the spelling of a word, number or date make no difference.
   */
  @Override
  public String toString() {
    List<String> words = new ArrayList<>();
    given.stream()
        .<Option<?>>map(Given::option)
        .distinct()
        .filter(this::differsFromDefault)
        .sorted(Comparator.comparing(Option::name))
        .forEach(option -> words.addAll(typed(option)));
    return String.join(" ", words);
  }

  private List<String> typed(Option<?> option) {
    List<String> texts =
        given.stream().filter(one -> one.option() == option).map(Given::text).toList();
    Object value = get(option);
    if (option.isSwitch()) {
      return List.of(option.toString());
    } else if (value instanceof Enum<?> constant) {
      texts = List.of(ValueReaders.typed(constant));
    } else if (value instanceof Boolean on) {
      texts = List.of(on ? "on" : "off");
    } else if (value instanceof Number || value instanceof Instant) {
      texts = List.of(value.toString());
    } else if (!option.isRepeatable()) {
      texts = List.of(texts.get(texts.size() - 1));
    }
    return texts.stream().map(text -> option + " " + text).toList();
  }
}
