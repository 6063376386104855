package dev.mailmend.cli.command;

import dev.mailmend.cli.output.Terminal;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import picocli.CommandLine.Command;

/** {@code mailmend filter}. Plain command lines take {@link QuickFilter} instead. */
@Command(
    name = "filter",
    description = {
      "Mends one message, from standard input to standard output.",
      "Input that is no mail is passed on unchanged. What is left unmended is named on standard"
          + " error."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend filter < broken.eml > mended.eml",
      "  mailmend filter --assume-charset koi8-r --verbose < old.eml > new.eml",
      "  mailmend filter --profile utf8 < message.eml | grep -i '^subject:'",
      "  imapsync ... --pipemess 'mailmend filter --signed repair'"
    })
final class FilterCommand implements Subcommand {

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException {
    new MessageFilter(options, terminal).run();
    return ExitStatus.DONE;
  }
}
