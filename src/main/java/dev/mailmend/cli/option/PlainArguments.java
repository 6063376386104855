package dev.mailmend.cli.option;

import dev.mailmend.option.InvalidOptionException;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A command line that is read without picocli, which takes a tenth of a second to start. Help,
 * config files and every mistake are left to picocli.
 *
 * @param operands the arguments that are no options, without the command's name
 */
public record PlainArguments(OptionValues options, List<String> operands) {
  /**
   * Returns null for another command, and for whatever picocli might read otherwise or must
   * explain.
   */
  public static @Nullable PlainArguments read(OptionUse command, String... args) {
    if (args.length == 0 || !args[0].equals(command.word())) {
      return null;
    }
    Map<String, Option<?>> flags = new HashMap<>();
    Map<Option<?>, List<String>> texts = new LinkedHashMap<>();
    for (Option<?> option : CommandOptions.of(command)) {
      flags.put(option.toString(), option);
      flags.put(option.shortFlag(), option);
      texts.put(option, new ArrayList<>());
    }
    List<String> operands = new ArrayList<>();
    int next = 1;
    while (next < args.length) {
      if (!args[next].startsWith("-")) {
        operands.add(args[next++]);
        continue;
      }
      String[] parts = args[next++].split("=", 2);
      Option<?> option = flags.get(parts[0]);
      if (option == null
          || (option.isSwitch() ? parts.length > 1 : parts.length == 1 && next == args.length)) {
        return null;
      }
      String text = option.isSwitch() ? "true" : parts.length > 1 ? parts[1] : args[next++];
      List<String> given = Objects.requireNonNull(texts.get(option));
      if (text.isEmpty() || text.startsWith("-") || (option.isSwitch() && !given.isEmpty())) {
        return null;
      }
      given.add(text);
    }
    try {
      return new PlainArguments(valuesOf(texts), operands);
    } catch (InvalidOptionException e) {
      return null;
    }
  }

  /** The values come in the order of the options' declarations, as in {@link CommandFlags#read}. */
  private static OptionValues valuesOf(Map<Option<?>, List<String>> texts) {
    OptionValues values = OptionValues.NONE;
    for (Map.Entry<Option<?>, List<String>> option : texts.entrySet()) {
      for (String text : option.getValue()) {
        values = values.with(option.getKey(), text);
      }
    }
    return values;
  }
}
