package dev.mailmend.cli.command;

import dev.mailmend.cli.output.JobDisplay;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.internal.JobExecution;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code mailmend verify}. */
@Command(
    name = "verify",
    description = {
      "Proves that DEST holds every message of SOURCE, mended and otherwise equal.",
      "Give it the options for choosing that run was given, and those for mending if the change record is gone. It writes nothing, and exits with 1 if a message is missing or differs."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend verify old.mbox maildir:Maildir",
      "  mailmend verify --loose old.mbox imaps://ann@exchange.example.org"
    })
final class VerifyCommand implements Subcommand {

  @Parameters(index = "0", paramLabel = "SOURCE", description = "The original mail.")
  String source = "";

  @Parameters(index = "1", paramLabel = "DEST", description = "The mended mail.")
  String destination = "";

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException {
    JobDisplay display = new JobDisplay(options, terminal);
    try (JobExecution job = display.plan(OptionUse.VERIFY, source, destination)) {
      return display.verify(job);
    }
  }
}
