package dev.mailmend.cli.command;

import dev.mailmend.cli.option.PlainArguments;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.option.OptionUse;
import java.io.IOException;

/**
 * Runs a plain {@code filter} without loading the parser of the other commands, since mail servers
 * start it once a message.
 */
public final class QuickFilter {
  private QuickFilter() {}

  /** Runs the command line if it is a plain {@code filter}, and tells whether it was. */
  public static boolean run(String[] args, Terminal terminal) throws IOException {
    PlainArguments plain = PlainArguments.read(OptionUse.FILTER, args);
    if (plain == null || !plain.operands().isEmpty()) {
      return false;
    }
    new MessageFilter(plain.options(), terminal).run();
    return true;
  }
}
