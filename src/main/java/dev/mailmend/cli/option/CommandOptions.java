package dev.mailmend.cli.option;

import static dev.mailmend.option.OptionGroup.COMMON;
import static dev.mailmend.option.OptionUse.BATCH;
import static dev.mailmend.option.OptionUse.CHECK;
import static dev.mailmend.option.OptionUse.DECODE;
import static dev.mailmend.option.OptionUse.ENCODE;
import static dev.mailmend.option.OptionUse.FILTER;
import static dev.mailmend.option.OptionUse.RESTORE;
import static dev.mailmend.option.OptionUse.ROUTES;
import static dev.mailmend.option.OptionUse.RUN;
import static dev.mailmend.option.OptionUse.VERIFY;

import dev.mailmend.batch.BatchOptions;
import dev.mailmend.batch.QueueOptions;
import dev.mailmend.gateway.GatewayOptions;
import dev.mailmend.job.option.FieldOptions;
import dev.mailmend.job.option.JobOptions;
import dev.mailmend.job.option.MendOptions;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import java.util.ArrayList;
import java.util.List;

/** The options that only the command line has, and the list of each command's options. */
public final class CommandOptions {

  public static final Option<Boolean> SHOW =
      Option.flag(COMMON, "show")
          .takenBy(RUN, CHECK)
          .help("Print each field that changes: before, after, and how it reads.");

  public static final Option<Boolean> EXPLAIN =
      Option.flag(COMMON, "explain")
          .takenBy(DECODE)
          .help("Also show each segment, with its charset, bytes and findings.");

  public static final Option<Boolean> JSON =
      Option.flag(COMMON, "json")
          .takenBy(RUN, CHECK, VERIFY, RESTORE, BATCH, ROUTES)
          .help("Print the summary as JSON.");

  public static final Option<Boolean> VERBOSE =
      Option.flag(COMMON, "verbose")
          .shortFlag("-v")
          .takenBy(FILTER)
          .help("Name what was mended too.");

  public static final Option<Boolean> QUIET =
      Option.flag(COMMON, "quiet")
          .shortFlag("-q")
          .takenBy(RUN, CHECK, VERIFY, RESTORE, FILTER, BATCH, ROUTES)
          .help(
              "Show no progress, and no summary unless something needs attention. With filter, name no findings.");

  private CommandOptions() {}

  /** Returns every option that a command or an endpoint has. */
  public static List<Option<?>> all() {
    List<Option<?>> all = new ArrayList<>(JobOptions.ALL);
    all.addAll(
        Option.declaredIn(
            FieldOptions.class,
            GatewayOptions.class,
            BatchOptions.class,
            QueueOptions.class,
            RouteOptions.class,
            CommandOptions.class));
    return all;
  }

  /** Whether the command works on one message or field, and starts without Camel and the stores. */
  public static boolean isLight(OptionUse command) {
    return command == FILTER || command == DECODE || command == ENCODE;
  }

  public static List<Option<?>> of(OptionUse command) {
    List<Option<?>> taken = new ArrayList<>();
    for (Option<?> option :
        isLight(command) ? Option.declaredIn(CommandOptions.class, MendOptions.class) : all()) {
      if (option.isTakenBy(command)) {
        taken.add(option);
      }
    }
    return taken;
  }
}
