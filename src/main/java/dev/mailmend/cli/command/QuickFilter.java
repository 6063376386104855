package dev.mailmend.cli.command;

import dev.mailmend.cli.option.CommandOptions;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.option.InvalidOptionException;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@code filter} without picocli, which takes longer to start than all the rest: mail servers
 * start this command once a message. Help, config files and every mistake are left to picocli.
 */
public final class QuickFilter {
  private QuickFilter() {}

  /** Runs the command line if it is a plain {@code filter}, and tells whether it was. */
  public static boolean run(String[] args, Terminal terminal) throws IOException {
    OptionValues options = args.length > 0 && args[0].equals("filter") ? read(args) : null;
    if (options != null) {
      new MessageFilter(options, terminal).run();
    }
    return options != null;
  }

  /** Returns null for whatever picocli might read in another way, or must explain. */
  private static @Nullable OptionValues read(String[] args) {
    Map<String, Option<?>> flags = new HashMap<>();
    for (Option<?> option : CommandOptions.of(OptionUse.FILTER)) {
      flags.put(option.toString(), option);
      flags.put(option.shortFlag(), option);
    }
    OptionValues values = OptionValues.NONE;
    int next = 1;
    while (next < args.length) {
      String[] parts = args[next++].split("=", 2);
      Option<?> option = flags.get(parts[0]);
      if (option == null
          || (option.isSwitch() ? parts.length > 1 : parts.length == 1 && next == args.length)) {
        return null;
      }
      String text = option.isSwitch() ? "on" : parts.length > 1 ? parts[1] : args[next++];
      if (text.startsWith("-")) {
        return null;
      }
      try {
        values = values.with(option, text);
      } catch (InvalidOptionException e) {
        return null;
      }
    }
    return values;
  }
}
