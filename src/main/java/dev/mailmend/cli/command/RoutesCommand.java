package dev.mailmend.cli.command;

import dev.mailmend.camel.internal.YamlRoutes;
import dev.mailmend.cli.option.CommandOptions;
import dev.mailmend.cli.option.RouteOptions;
import dev.mailmend.cli.output.JobDisplay;
import dev.mailmend.cli.output.Logging;
import dev.mailmend.cli.output.ShutdownHook;
import dev.mailmend.cli.output.SummaryText;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.io.Printable;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code mailmend routes}. */
@Command(
    name = "routes",
    description = {
      "Runs Camel YAML routes with mailmend's endpoints.",
      "A route from a mailmend store ends when its mail is through; any other runs until it is stopped."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend routes routes/mbox-to-maildir.yaml --set mbox=old.mbox \\",
      "      --set maildir=Maildir",
      "  mailmend routes routes/stock-file.yaml --set in=in --set out=out \\",
      "      --stop-when-idle 5s"
    })
final class RoutesCommand implements Subcommand {

  @Parameters(arity = "1..*", paramLabel = "FILE.yaml", description = "The route files.")
  List<Path> files = new ArrayList<>();

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException {
    Logging.showRouteLogs();
    Map<String, String> properties = new LinkedHashMap<>();
    options
        .get(RouteOptions.SET)
        .forEach(given -> properties.put(given.getKey(), given.getValue()));
    JobDisplay display = new JobDisplay(options, terminal);
    YamlRoutes routes = new YamlRoutes(properties, terminal::tell);
    routes.beforeGateway(() -> ShutdownHook.ignoreHangUp(terminal));
    try (ShutdownHook signal = ShutdownHook.onSignal(terminal, routes::stop)) {
      YamlRoutes.Ending ending = routes.run(files, options.find(RouteOptions.STOP_WHEN_IDLE));
      int status = ending.failedExchanges() > 0 ? ExitStatus.FOUND : ExitStatus.DONE;
      for (Map.Entry<String, JobResult> job : ending.jobs().entrySet()) {
        if (ending.jobs().size() > 1
            && !options.get(CommandOptions.JSON)
            && !options.get(CommandOptions.QUIET)) {
          terminal.print("\nroute " + Printable.of(job.getKey()) + "\n");
        }
        display.print(job.getValue(), SummaryText.Wording.RUN, null);
        status = Math.max(status, ExitStatus.of(job.getValue()));
      }
      return status;
    }
  }
}
