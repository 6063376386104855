package dev.mailmend.cli;

import dev.mailmend.cli.command.CommandParser;
import dev.mailmend.cli.command.QuickFilter;
import dev.mailmend.cli.output.Logging;
import dev.mailmend.cli.output.ShutdownHook;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.plan.ExitStatus;

/** The {@code mailmend} command. */
public final class Main {
  private final Terminal terminal;

  Main(Terminal terminal) {
    this.terminal = terminal;
  }

  public static void main(String[] args) {
    Terminal terminal = Terminal.system();
    Logging.configure(terminal);
    ShutdownHook.exit(new Main(terminal).run(args));
  }

  /** Runs one command line, and returns its exit status. */
  int run(String... args) {
    try {
      return QuickFilter.run(args, terminal)
          ? ExitStatus.DONE
          : new CommandParser(terminal).run(args);
    } catch (Exception | OutOfMemoryError e) {
      StoreException failure = Failures.classify(e);
      terminal.fail(failure);
      return ExitStatus.of(failure);
    }
  }
}
