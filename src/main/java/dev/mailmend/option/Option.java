package dev.mailmend.option;

import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one declaration of an option. It is immutable, and {@link OptionValues} holds its value.
 *
 * <pre>{@code
 * public static final Option<Integer> RETRIES =
 *     Option.of(PACING, "retries", "N", Values::count).orElse("8").help("Try again N times.");
 * }</pre>
 *
 * @param <T> the type of its value, which is a list if the option is repeatable
 */
public final class Option<T> {
  /** What a worker does when a record from the queue sets the option. */
  public enum QueueRule {
    /** It takes the option, since no value can do harm. */
    SAFE,
    /** It takes the option only if it was started with {@code --allow-option}. */
    IF_ALLOWED,
    /** The value names a file with a secret, which must lie in an allowed directory. */
    SECRET_FILE,
    /** The value names a variable with a secret, which must be an allowed one. */
    SECRET_VARIABLE,
    /** The value is a command, which a worker never takes. */
    COMMAND
  }

  private final Builder<T> declared;
  private final String help;

  private Option(Builder<T> declared, String help) {
    this.declared = declared;
    this.help = help;
  }

  /**
   * Starts the declaration of an option that takes a value.
   *
   * @param name the flag without its dashes, which is also the config key and the column
   * @param label what the help calls the value, such as N
   * @param reader throws an {@link IllegalArgumentException} that shows the right form
   */
  public static <T> Builder<T> of(
      OptionGroup group, String name, String label, Function<String, T> reader) {
    return new Builder<>(group, name, label, reader);
  }

  public static Builder<String> text(OptionGroup group, String name, String label) {
    return of(group, name, label, Function.identity());
  }

  public static Builder<Path> path(OptionGroup group, String name, String label) {
    return of(group, name, label, ValueReaders.PATH);
  }

  /** Starts the declaration of a switch, which is off unless it is given. */
  public static Builder<Boolean> flag(OptionGroup group, String name) {
    return of(group, name, "", ValueReaders.ON_OR_OFF).orElse("off");
  }

  /** Returns the options in the public constants of these classes, so that none needs a list. */
  public static List<Option<?>> declaredIn(Class<?>... holders) {
    List<Option<?>> options = new ArrayList<>();
    for (Class<?> holder : holders) {
      for (Field field : holder.getFields()) {
        try {
          if (field.getType() == Option.class) {
            options.add((Option<?>) field.get(null));
          }
        } catch (IllegalAccessException e) {
          throw new LinkageError(holder + " must be public", e);
        }
      }
    }
    return options;
  }

  /** Returns the name that a key stands for, in any letter case, with underscores or hyphens. */
  public static String nameOf(String key) {
    return key.toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public String name() {
    return declared.name;
  }

  /** Returns the flag of one letter, such as -n, if the option has one. */
  public @Nullable String shortFlag() {
    return declared.shortFlag;
  }

  /** Returns the name in an endpoint's URI: in camel case, and without the side that a URI is. */
  public String uriName() {
    StringBuilder camelCase = new StringBuilder();
    for (String word : name().replaceFirst("^(source|dest)-", "").split("-", -1)) {
      camelCase.append(
          camelCase.isEmpty() ? word.charAt(0) : Character.toUpperCase(word.charAt(0)));
      camelCase.append(word, 1, word.length());
    }
    return camelCase.toString();
  }

  public String label() {
    return declared.label;
  }

  public OptionGroup group() {
    return declared.group;
  }

  /** Returns the help, with the default and whether the option is repeatable. */
  public String help() {
    String fallback = isSwitch() || defaultText() == null ? "" : " Default: " + defaultText() + ".";
    return help + fallback + (isRepeatable() ? " Repeatable." : "");
  }

  public @Nullable String defaultText() {
    return declared.defaultText;
  }

  /** Returns the words that the value may be, or none if it is free. */
  public List<String> choices() {
    return declared.reader instanceof ValueReaders.OneOf<?> oneOf ? oneOf.choices() : List.of();
  }

  public boolean isSwitch() {
    return label().isEmpty();
  }

  public boolean isPath() {
    return declared.reader.equals(ValueReaders.PATH);
  }

  /** Whether the value is on or off, as that of every switch is. */
  public boolean isOnOrOff() {
    return declared.reader.equals(ValueReaders.ON_OR_OFF);
  }

  public boolean isWholeNumber() {
    return label().equals("N") || label().equals("PORT");
  }

  /** Whether it says where a password or token comes from. A login takes one such option. */
  public boolean givesSecret() {
    return queueRule() != QueueRule.SAFE && queueRule() != QueueRule.IF_ALLOWED;
  }

  public boolean isRepeatable() {
    return declared.repeatable;
  }

  public boolean isTakenBy(OptionUse use) {
    return declared.uses.contains(use);
  }

  public QueueRule queueRule() {
    return declared.queueRule;
  }

  /** Whether it decides which mail goes or how it is mended, so that a rerun notes a change. */
  public boolean shapesResult() {
    return declared.shapesResult;
  }

  /**
   * Returns the text for a value from a config file or a job list, where a switch may stand alone.
   *
   * @throws IllegalArgumentException if the value is missing, or is neither true nor false
   */
  public String textOfSetting(String value) {
    if (!isSwitch() && value.isEmpty()) {
      throw new IllegalArgumentException(name() + " needs a value");
    }
    try {
      return isSwitch()
          ? String.valueOf(value.isEmpty() || ValueReaders.ON_OR_OFF.apply(value))
          : value;
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(name() + " is true or false, not " + value, e);
    }
  }

  /** Returns the values in one text: one, or any number if commas divide them. */
  List<Object> read(String text) {
    List<Object> values = new ArrayList<>();
    try {
      if (!declared.commas) {
        return List.of(declared.reader.apply(text));
      }
      for (String item : text.split(",", -1)) {
        if (!item.trim().isEmpty()) {
          values.add(declared.reader.apply(item.trim()));
        }
      }
      return values;
    } catch (IllegalArgumentException e) {
      throw new InvalidOptionException(this, e);
    }
  }

  /** Returns the flag, with its dashes. */
  @Override
  public String toString() {
    return "--" + name();
  }

  /** A declaration in the making, which {@link #help} ends. */
  public static final class Builder<T> {
    private final OptionGroup group;
    private final String name;
    private final String label;
    private final Function<String, ?> reader;
    private final Set<OptionUse> uses;
    private @Nullable String shortFlag;
    private @Nullable String defaultText;
    private QueueRule queueRule;
    private boolean shapesResult;
    private boolean repeatable;
    private boolean commas;

    /** Options for mending and choosing shape the result; they and those for pacing are safe. */
    private Builder(OptionGroup group, String name, String label, Function<String, T> reader) {
      this.group = group;
      this.name = name;
      this.label = label;
      this.reader = reader;
      this.uses = new HashSet<>(group.uses());
      this.shapesResult = group == OptionGroup.MENDING || group == OptionGroup.SELECTION;
      this.queueRule =
          shapesResult || group == OptionGroup.PACING ? QueueRule.SAFE : QueueRule.IF_ALLOWED;
    }

    /** Sets the default, as a user would type it. */
    public Builder<T> orElse(String text) {
      defaultText = text;
      return this;
    }

    public Builder<T> shortFlag(String flag) {
      shortFlag = flag;
      return this;
    }

    /** Names what takes the option, in place of what its group names. */
    public Builder<T> takenBy(OptionUse... only) {
      uses.clear();
      return alsoTakenBy(only);
    }

    /** Names what takes the option, besides what its group names. */
    public Builder<T> alsoTakenBy(OptionUse... more) {
      uses.addAll(List.of(more));
      return this;
    }

    /** Leaves out a use that its group names. */
    public Builder<T> notTakenBy(OptionUse use) {
      uses.remove(use);
      return this;
    }

    public Builder<T> fromQueue(QueueRule rule) {
      queueRule = rule;
      return this;
    }

    public Builder<T> shapesResult(boolean shapes) {
      shapesResult = shapes;
      return this;
    }

    /** Makes the value the list of all that were given. Otherwise the last one counts. */
    @SuppressWarnings("unchecked") // The type parameter only describes what OptionValues returns.
    public Builder<List<T>> repeatable() {
      repeatable = true;
      return (Builder<List<T>>) this;
    }

    /** Makes the option repeatable, and lets one text hold several values with commas between. */
    public Builder<List<T>> commaSeparated() {
      commas = true;
      return repeatable();
    }

    /** Ends the declaration with its help, in full sentences. */
    public Option<T> help(String help) {
      return new Option<>(this, help);
    }
  }
}
