package dev.mailmend.cli.option;

import dev.mailmend.io.StoreException;
import dev.mailmend.option.InvalidOptionException;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionGroup;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** A command's options as picocli's flags. Picocli splits the words, and the options read them. */
public final class CommandFlags {
  private static final String CONFIG = "--config";

  private CommandFlags() {}

  /** Gives the command its flags, and a help that lists them in groups. */
  public static void add(CommandSpec command, OptionUse use) {
    Map<OptionGroup, List<OptionSpec>> groups = new EnumMap<>(OptionGroup.class);
    for (Option<?> option : CommandOptions.of(use)) {
      groups.computeIfAbsent(option.group(), group -> new ArrayList<>()).add(flag(option));
    }
    List<OptionSpec> common =
        groups.computeIfAbsent(OptionGroup.COMMON, group -> new ArrayList<>());
    common.add(
        OptionSpec.builder(CONFIG)
            .type(Path.class)
            .paramLabel("FILE")
            .description("Read options from FILE, as key = value lines. The command line wins.")
            .build());
    common.add(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Show this help.").build());
    groups.values().forEach(flags -> flags.forEach(command::addOption));
    command
        .usageMessage()
        .sortOptions(false)
        .abbreviateSynopsis(true)
        .sectionMap()
        .put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, help -> list(groups, help));
  }

  /** Returns the values of the flags, and the config file's for the options that they leave out. */
  public static OptionValues read(ParseResult parsed, OptionUse use) throws StoreException {
    CommandLine command = parsed.commandSpec().commandLine();
    OptionValues values = OptionValues.NONE;
    for (Option<?> option : CommandOptions.of(use)) {
      OptionSpec flag = parsed.matchedOption(option.toString());
      if (flag == null) {
        continue;
      }
      try {
        for (String text :
            option.isSwitch()
                ? List.of(flag.<Boolean>getValue().toString())
                : flag.originalStringValues()) {
          values = values.with(option, text);
        }
      } catch (InvalidOptionException e) {
        throw new ParameterException(command, e.getMessage(), e);
      }
    }
    OptionSpec config = parsed.matchedOption(CONFIG);
    return config == null ? values : ConfigFile.read(config.getValue(), use, values).with(values);
  }

  private static OptionSpec flag(Option<?> option) {
    String[] names =
        Stream.of(option.shortFlag(), option.toString())
            .filter(Objects::nonNull)
            .toArray(String[]::new);
    OptionSpec.Builder flag =
        OptionSpec.builder(names).description(option.help().replace("%", "%%"));
    if (option.isSwitch()) {
      return flag.type(boolean.class).build();
    } else if (!option.choices().isEmpty()) {
      flag.completionCandidates(option.choices());
    }
    // The shell completes file names for the type Path.
    return flag.type(option.isPath() ? Path.class : String.class)
        .paramLabel(option.label())
        .build();
  }

  private static String list(Map<OptionGroup, List<OptionSpec>> groups, Help help) {
    StringBuilder text = new StringBuilder();
    groups.forEach(
        (group, flags) ->
            text.append('\n')
                .append(group.heading())
                .append(":\n")
                .append(help.optionListExcludingGroups(flags)));
    return text.toString();
  }
}
