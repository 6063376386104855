package dev.mailmend.cli.command;

import dev.mailmend.cli.output.JobDisplay;
import dev.mailmend.cli.output.SummaryText;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.internal.JobExecution;
import dev.mailmend.job.option.TransferOptions;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code mailmend run}. */
@Command(
    name = "run",
    description = {
      "Mends the mail of SOURCE into DEST.",
      "SOURCE is only read. A second run copies only what is new, so a job can be stopped or killed and run again."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend run old.mbox mended.mbox",
      "  mailmend run eml:export maildir:Maildir --assume-charset koi8-r",
      "  mailmend run imaps://ann@old.example.org imaps://ann@new.example.org",
      "  mailmend run old.mbox smtp://localhost:25 --rcpt ann@example.org",
      "  mailmend run --in-place archive.mbox",
      "  mailmend run --watch eml:drop maildir:Maildir"
    })
final class RunCommand implements Subcommand {

  @Parameters(index = "0", paramLabel = "SOURCE", description = "Where the mail is.")
  String source = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "DEST",
      description = "Where it goes. Mail that is there is never overwritten.")
  @Nullable String destination;

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException {
    boolean inPlace = options.get(TransferOptions.IN_PLACE);
    boolean dryRun = options.get(TransferOptions.DRY_RUN);
    SummaryText.Wording copying = dryRun ? SummaryText.Wording.DRY_RUN : SummaryText.Wording.RUN;
    SummaryText.Wording wording =
        inPlace ? new SummaryText.Wording(null, copying.changed()) : copying;
    JobDisplay display = new JobDisplay(options, terminal);
    try (JobExecution job = display.plan(OptionUse.RUN, source, destination)) {
      return display.run(job, result -> display.print(result, wording, job.changes()));
    }
  }
}
