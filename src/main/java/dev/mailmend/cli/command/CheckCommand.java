package dev.mailmend.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.mailmend.cli.option.CommandOptions;
import dev.mailmend.cli.output.FieldText;
import dev.mailmend.cli.output.JobDisplay;
import dev.mailmend.cli.output.SummaryText;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.internal.JobExecution;
import dev.mailmend.job.summary.report.FindingExamples;
import dev.mailmend.job.summary.report.FoundField;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code mailmend check}. */
@Command(
    name = "check",
    description = {
      "Says what run would change in SOURCE, and writes no mail.",
      "Exits with 1 if a message would change or cannot be read. Findings that would be left as they are give 0."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend check old.mbox",
      "  mailmend check maildir:Maildir --report report.html",
      "  mailmend check imaps://ann@example.org --assume-charset koi8-r --show"
    })
final class CheckCommand implements Subcommand {

  @Parameters(index = "0", paramLabel = "SOURCE", description = "Where the mail is.")
  String source = "";

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException {
    JobDisplay display = new JobDisplay(options, terminal);
    try (JobExecution check = display.plan(OptionUse.CHECK, source, null)) {
      FindingExamples examples = new FindingExamples();
      check.job().summary().observe(examples);
      return display.run(
          check,
          result -> {
            List<FoundField> fields = examples.fields();
            String text =
                text(fields, options.get(CommandOptions.SHOW)) + SummaryText.ofCheck(result);
            display.print(result, check.status(), json -> write(json, check, fields), text);
            return check.status();
          });
    }
  }

  /** With --show, the fields that change have been printed already. */
  private static String text(List<FoundField> examples, boolean show) {
    String text =
        examples.stream()
            .filter(field -> !show || !field.changed())
            .map(FieldText::of)
            .collect(Collectors.joining());
    return text.isEmpty() ? "" : "An example of each kind of finding:\n\n" + text;
  }

  private static void write(JsonGenerator json, JobExecution check, List<FoundField> examples)
      throws IOException {
    json.writeArrayFieldStart("examples");
    for (FoundField field : examples) {
      json.writeStartObject();
      field.write(json);
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeNumberField("body_charset_would_help", check.bodyCharsetWouldHelp());
  }
}
