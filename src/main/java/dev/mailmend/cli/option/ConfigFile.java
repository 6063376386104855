package dev.mailmend.cli.option;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.TextFile;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads {@code key = value} lines, where a key is an option's name. */
final class ConfigFile {
  private static final Pattern SETTING =
      Pattern.compile("(?:--)?([\\w-]+)\\s*(?:[=:]\\s*(.*))?", Pattern.DOTALL);

  private ConfigFile() {}

  /**
   * Returns the file's values for one command. A key that only another command has is ignored, so
   * that one file can serve all.
   *
   * @param overriding the options of the command line, which the file cannot add to
   */
  static OptionValues read(Path file, OptionUse command, OptionValues overriding)
      throws StoreException {
    List<Option<?>> options = CommandOptions.of(command);
    OptionValues values = OptionValues.NONE;
    int number = 0;
    for (String raw : TextFile.read(file, "config file").lines().toList()) {
      number++;
      String line = raw.replace('\u00a0', ' ').replace('\u001a', ' ').strip();
      if (line.isEmpty() || line.startsWith("#") || line.startsWith(";")) {
        continue;
      }
      TextFile.requireReadable(line, file, number);
      String where = file + ", line " + number;
      Matcher setting = SETTING.matcher(line);
      if (!setting.matches()) {
        throw StoreException.usage(where + ": expected key = value");
      }
      String name = Option.nameOf(setting.group(1));
      Option<?> option =
          options.stream().filter(known -> known.name().equals(name)).findFirst().orElse(null);
      if (option == null) {
        requireKnownElsewhere(setting.group(1), command, where);
        continue;
      }
      String value = setting.group(2) == null ? "" : unquote(setting.group(2));
      try {
        String text = option.textOfSetting(value);
        values = overriding.isGiven(option) ? values : values.with(option, text);
      } catch (IllegalArgumentException e) {
        String hint = value.matches("(?s).*\\s[#;].*") ? "; a comment needs a line of its own" : "";
        throw StoreException.usage(where + ": " + e.getMessage() + hint);
      }
    }
    return values;
  }

  private static void requireKnownElsewhere(String key, OptionUse command, String where)
      throws StoreException {
    if (CommandOptions.all().stream()
        .noneMatch(
            option ->
                option.name().equals(Option.nameOf(key))
                    && OptionUse.commands().stream().anyMatch(option::isTakenBy))) {
      throw StoreException.usage(
          where
              + ": unknown key "
              + key
              + "; the keys are the options of mailmend "
              + command.word()
              + " --help");
    }
  }

  private static String unquote(String value) {
    boolean quoted =
        value.length() >= 2
            && (value.startsWith("\"") || value.startsWith("'"))
            && value.indexOf(value.charAt(0), 1) == value.length() - 1;
    return quoted ? value.substring(1, value.length() - 1) : value;
  }
}
