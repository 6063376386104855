package dev.mailmend.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.mailmend.job.Counting;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.report.Examples;
import dev.mailmend.job.report.FoundField;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Signed;
import dev.mailmend.store.Location;
import dev.mailmend.store.registry.Locations;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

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
final class CheckCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(index = "0", paramLabel = "SOURCE", description = "Where the mail is.")
  String source = "";

  @Mixin JobDisplay display = new JobDisplay();
  @Mixin FindingOptions findings = new FindingOptions();
  @Mixin MendOptions mending = new MendOptions();
  @Mixin SourceOptions reading = new SourceOptions();

  @Override
  public Integer call() throws IOException {
    Terminal terminal = main.terminal();
    Mender mender = mending.mender(Signed.REPAIR);
    Location from = Locations.source(source);
    Job job = reading.job(from, new Counting(from), null, terminal);
    Examples examples = new Examples();
    job.summary().observe(examples);
    return findings.run(
        job, mender, true, display.json, terminal, result -> print(result, examples.fields()));
  }

  private int print(JobResult result, List<FoundField> examples) throws IOException {
    int status = ExitStatus.of(result, result.summary().total().changed() > 0);
    display.print(
        result,
        status,
        json -> write(json, examples),
        text(examples) + SummaryText.ofCheck(result),
        main.terminal());
    return status;
  }

  /** With --show, the fields that change have been printed already. */
  private String text(List<FoundField> examples) {
    String text =
        examples.stream()
            .filter(field -> !findings.show || !field.changed())
            .map(FieldText::of)
            .collect(Collectors.joining());
    return text.isEmpty() ? "" : "An example of each kind of finding:\n\n" + text;
  }

  private static void write(JsonGenerator json, List<FoundField> examples) throws IOException {
    json.writeArrayFieldStart("examples");
    for (FoundField field : examples) {
      json.writeStartObject();
      field.write(json);
      json.writeEndObject();
    }
    json.writeEndArray();
  }
}
