package dev.mailmend.cli.output;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.plan.ExitStatus;
import java.io.IOException;

/** Sees to it that a command with {@code --json} prints its one object, however early it fails. */
public final class JsonGuard {
  private final Terminal terminal;
  private volatile boolean owed;

  public JsonGuard(Terminal terminal) {
    this.terminal = terminal;
  }

  public void expect(boolean json) {
    owed = json;
  }

  /** The terminal for the command, on which any output counts as the object. */
  public Terminal terminal() {
    if (!owed) {
      return terminal;
    }
    BulkOutputStream out =
        new BulkOutputStream() {
          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            owed = false;
            terminal.out().write(bytes, offset, length);
          }

          @Override
          public void flush() throws IOException {
            terminal.out().flush();
          }
        };
    return new Terminal(
        terminal.in(), out, terminal.err(), terminal.environment(), terminal.real());
  }

  /** Reports what ended the command, and returns the exit status. */
  public int fail(StoreException failure) throws IOException {
    int status = ExitStatus.of(failure);
    terminal.fail(failure);
    if (owed) {
      SummaryJson.printFailure(terminal, status, failure);
    }
    return status;
  }
}
