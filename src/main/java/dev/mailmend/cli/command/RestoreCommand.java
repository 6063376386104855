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

/** {@code mailmend restore}. */
@Command(
    name = "restore",
    description = {
      "Gives the original bytes back: copies MENDED to DEST with every change of the change record undone.",
      "A message that has changed since it was mended is refused."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend restore archive.mbox original.mbox",
      "  mailmend restore eml:mended eml:original --changes changes.jsonl",
      "  mailmend restore --in-place maildir:Maildir"
    })
final class RestoreCommand implements Subcommand {

  @Parameters(
      index = "0",
      paramLabel = "MENDED",
      description = "What a run wrote, or mended in place.")
  String mended = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "DEST",
      description = "Where the originals go. Mail that is there is never overwritten.")
  @Nullable String destination;

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException {
    var wording =
        new SummaryText.Wording(
            options.get(TransferOptions.IN_PLACE) ? null : "delivered", "restored");
    JobDisplay display = new JobDisplay(options, terminal);
    try (JobExecution job = display.plan(OptionUse.RESTORE, mended, destination)) {
      return display.run(job, result -> display.print(result, wording, null));
    }
  }
}
