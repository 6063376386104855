package dev.mailmend.cli.command;

import dev.mailmend.cli.option.CommandOptions;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.codec.Code;
import dev.mailmend.io.Failures;
import dev.mailmend.job.option.MendOptions;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Signed;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Consumer;

/** Copies one message from standard input to standard output, mended. */
final class MessageFilter implements Consumer<Finding> {

  private static final int BLOCK = 64 << 10;

  private final Terminal terminal;
  private final OptionValues options;

  MessageFilter(OptionValues options, Terminal terminal) {
    this.terminal = terminal;
    this.options = options;
  }

  void run() throws IOException {
    Mender mender = MendOptions.mender(options, Signed.KEEP);
    InputStream mended = mender.open(terminal.in(), this);
    byte[] block = new byte[BLOCK];
    int count;
    do {
      try {
        count = mended.readNBytes(block, 0, block.length);
      } catch (IOException e) {
        throw Failures.cannot("read standard input", e);
      }
      try {
        terminal.out().write(block, 0, count);
      } catch (IOException e) {
        throw Failures.cannot("write to standard output", e);
      }
    } while (count == block.length);
  }

  @Override
  public void accept(Finding finding) {
    if (!options.get(CommandOptions.QUIET)
        && (!finding.mended() || options.get(CommandOptions.VERBOSE))) {
      terminal.tell(
          finding.code() == Code.NOT_MAIL && finding.part().isEmpty()
              ? "the input is no mail and was passed on unchanged: " + finding.detail()
              : finding.toString());
    }
  }
}
