package dev.mailmend.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.cli.option.CommandFlags;
import dev.mailmend.cli.option.CommandOptions;
import dev.mailmend.cli.option.PlainArguments;
import dev.mailmend.cli.output.JsonGuard;
import dev.mailmend.cli.output.Logging;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import dev.mailmend.option.ValueReaders;
import dev.mailmend.store.registry.Providers;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Reads a command line, with picocli unless it is a plain {@code run}, and runs its command. */
@Command(
    name = "mailmend",
    mixinStandardHelpOptions = true,
    synopsisSubcommandLabel = "COMMAND",
    description = "Moves mail and mends its headers on the way, and changes no other byte.",
    footer = {
      "",
      "Examples:",
      "  mailmend check archive.mbox",
      "  mailmend run archive.mbox maildir:Maildir",
      "  mailmend run imaps://ann@old.example.org imaps://ann@new.example.org",
      "  mailmend run --help",
      "",
      "Exit status: 0 done; 1 mail set aside, or check or verify found something;",
      "64 usage; 66 no such source; 74 I/O; 75 try again later; 77 login refused."
    })
public final class CommandParser {
  static {
    // Picocli would open every jar to look for Groovy, and load types that no option has.
    System.setProperty("picocli.disable.closures", "true");
    System.setProperty("picocli.converters.excludes", "java.(sql|time).*");
  }

  private final Terminal terminal;

  public CommandParser(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Runs one command line, and returns its exit status. */
  public int run(String... args) throws IOException, InterruptedException {
    if (args.length > 0 && args[0].equals("help")) {
      return args.length > 1 && !args[1].equals("help") ? run(args[1], "--help") : run("--help");
    }
    List<OptionUse> named =
        OptionUse.commands().stream()
            .filter(use -> args.length > 0 && use.word().equals(args[0]))
            .toList();
    JsonGuard json = new JsonGuard(terminal);
    json.expect(
        named.stream().anyMatch(use -> CommandOptions.of(use).contains(CommandOptions.JSON))
            && List.of(args).contains(CommandOptions.JSON.toString()));
    try {
      PlainArguments plain = PlainArguments.read(OptionUse.RUN, args);
      if (plain != null && plain.operands().size() == 2) {
        RunCommand command = new RunCommand();
        command.source = plain.operands().get(0);
        command.destination = plain.operands().get(1);
        return run(command, OptionUse.RUN, plain.options(), json);
      }
      return run(parser(named.isEmpty() ? OptionUse.commands() : named), args, json);
    } catch (ParameterException e) {
      return json.fail(StoreException.usage(explain(e)));
    } catch (IOException | InterruptedException | RuntimeException | OutOfMemoryError e) {
      return json.fail(Failures.classify(e));
    }
  }

  private static int run(CommandLine parser, String[] args, JsonGuard json)
      throws IOException, InterruptedException {
    ParseResult parsed = parser.parseArgs(args);
    if (CommandLine.printHelpIfRequested(parsed)) {
      return ExitStatus.DONE;
    } else if (!parsed.hasSubcommand()) {
      parser.usage(parser.getErr());
      return ExitStatus.USAGE;
    }
    CommandSpec command = parsed.subcommand().commandSpec();
    OptionUse use = OptionUse.valueOf(command.name().toUpperCase(Locale.ROOT));
    return run(
        (Subcommand) command.userObject(), use, CommandFlags.read(parsed.subcommand(), use), json);
  }

  private static int run(Subcommand command, OptionUse use, OptionValues options, JsonGuard json)
      throws IOException, InterruptedException {
    json.expect(options.get(CommandOptions.JSON));
    // The light commands have no SLF4J on their class path, and routes sets it up itself.
    if (!CommandOptions.isLight(use) && use != OptionUse.ROUTES) {
      Logging.bind();
    }
    return command.run(options, json.terminal());
  }

  /**
   * Returns a parser for these commands. Each has a class NameCommand, loaded only if it is needed.
   */
  CommandLine parser(List<OptionUse> commands) {
    CommandLine parser = new CommandLine(this);
    parser
        .getCommandSpec()
        .version("mailmend " + getClass().getPackage().getImplementationVersion());
    for (OptionUse use : commands) {
      String type = use.name().charAt(0) + use.word().substring(1) + "Command";
      try {
        CommandLine command =
            new CommandLine(Class.forName(getClass().getPackageName() + "." + type));
        CommandFlags.add(command.getCommandSpec(), use);
        if (use == OptionUse.RUN) {
          command
              .getCommandSpec()
              .usageMessage()
              .footerHeading("%nLocations:%n" + Providers.help() + "%n");
        }
        parser.addSubcommand(use.word(), command);
      } catch (ClassNotFoundException e) {
        throw new LinkageError("the jar lacks " + type, e);
      }
    }
    return parser
        .registerConverter(Path.class, CommandParser::path)
        .setExpandAtFiles(false)
        .setOverwrittenOptionsAllowed(true)
        .setUsageHelpLongOptionsMaxWidth(26)
        .setOut(new PrintWriter(new OutputStreamWriter(terminal.out(), UTF_8), true))
        .setErr(new PrintWriter(new OutputStreamWriter(terminal.err(), UTF_8), true));
  }

  private static Path path(String text) {
    try {
      return ValueReaders.PATH.apply(text);
    } catch (IllegalArgumentException e) {
      throw new CommandLine.TypeConversionException(e.getMessage());
    }
  }

  private static String explain(ParameterException e) {
    String help = e.getCommandLine().getCommandSpec().qualifiedName() + " --help";
    if (e instanceof UnmatchedArgumentException unmatched) {
      String word = unmatched.getUnmatched().get(0);
      boolean top = e.getCommandLine().getParent() == null;
      // Whatever follows an unknown option may be a password, so it is not repeated.
      String what =
          word.startsWith("-")
              ? "unknown option " + word.replaceFirst("=.*", "")
              : top ? "unknown command " + word : "too many arguments";
      List<String> near = unmatched.getSuggestions();
      return what
          + (near.isEmpty()
              ? "; see " + help
              : "; did you mean "
                  + String.join(" or ", near.subList(0, Math.min(3, near.size())))
                  + "?");
    }
    return e.getMessage() + "; see " + help;
  }
}
