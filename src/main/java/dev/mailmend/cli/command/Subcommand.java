package dev.mailmend.cli.command;

import dev.mailmend.cli.output.Terminal;
import dev.mailmend.option.OptionValues;
import java.io.IOException;

/** A command. Picocli's annotations give it its help and its arguments, but none of its options. */
interface Subcommand {
  /** Does the work, and returns the exit status. */
  int run(OptionValues options, Terminal terminal) throws IOException, InterruptedException;
}
