package dev.mailmend.cli.command;

import dev.mailmend.cli.output.Terminal;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

/** {@code mailmend completion}. */
@Command(
    name = "completion",
    description = "Prints a completion script for bash and zsh.",
    footer = {
      "",
      "Examples, the first for ~/.bashrc or ~/.zshrc:",
      "  source <(mailmend completion)",
      "  mailmend completion > /etc/bash_completion.d/mailmend"
    })
final class CompletionCommand implements Subcommand {

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException {
    terminal.print(
        AutoComplete.bash("mailmend", new CommandParser(terminal).parser(OptionUse.commands())));
    return ExitStatus.DONE;
  }
}
