package dev.mailmend.option;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/**
 * Readers for words and paths. They are classes, not lambdas, and use no regular expression,
 * because {@code filter} starts once a message and would pay for either each time.
 */
public final class ValueReaders {
  /** Reads on or off, in their usual forms. */
  public static final Function<String, Boolean> ON_OR_OFF =
      new Function<>() {
        @Override
        public Boolean apply(String text) {
          return switch (word(text)) {
            case "on", "true", "yes", "1" -> true;
            case "off", "false", "no", "0" -> false;
            default -> throw new IllegalArgumentException("'" + text + "' is not one of on, off");
          };
        }
      };

  /** Reads a path. It expands a tilde, which the shell leaves after a colon or in a file. */
  public static final Function<String, Path> PATH =
      new Function<>() {
        @Override
        public Path apply(String text) {
          if (text.isEmpty()) {
            throw new IllegalArgumentException("a path is empty");
          }
          try {
            String home = System.getenv().getOrDefault("HOME", System.getProperty("user.home"));
            return Path.of(text.startsWith("~/") ? home + text.substring(1) : text);
          } catch (InvalidPathException e) {
            throw new IllegalArgumentException(
                "cannot use the path " + text + ": " + e.getReason(), e);
          }
        }
      };

  private ValueReaders() {}

  /** Reads one of an enum's constants, in any letter case and with or without hyphens. */
  public static final class OneOf<E extends Enum<E>> implements Function<String, E> {
    private final E[] constants;

    public OneOf(E[] constants) {
      this.constants = constants.clone();
    }

    @Override
    public E apply(String text) {
      for (E constant : constants) {
        if (word(constant.name()).equals(word(text))) {
          return constant;
        }
      }
      throw new IllegalArgumentException(
          "'" + text + "' is not one of " + String.join(", ", choices()));
    }

    public List<String> choices() {
      List<String> choices = new ArrayList<>();
      for (E constant : constants) {
        choices.add(typed(constant));
      }
      return choices;
    }
  }

  static String typed(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns the form in which words are compared, where -ize and -ise are the same too. */
  private static String word(String text) {
    return text.trim()
        .toLowerCase(Locale.ROOT)
        .replace("-", "")
        .replace("_", "")
        .replace("ize", "ise");
  }
}
