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
import dev.mailmend.store.disk.FromLine;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Copies one message from standard input to standard output, mended. */
final class MessageFilter implements Consumer<Finding> {

  private static final int BLOCK = 64 << 10;

  private final Terminal terminal;
  private final OptionValues options;

  /**
   * The end of the last block, in which a separator may begin; null if the input can be no mbox.
   */
  private byte @Nullable [] carried = {};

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
      warnOfMbox(block, count);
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

  /** One separator on top is usual, since procmail and formail pass it along. */
  private void warnOfMbox(byte[] block, int count) {
    if (carried == null || (carried.length == 0 && !FromLine.startsAt(block, 0))) {
      carried = null;
      return;
    }
    byte[] text = Arrays.copyOf(carried, carried.length + count);
    System.arraycopy(block, 0, text, carried.length, count);
    boolean more = FromLine.followsIn(text, 0);
    if (more) {
      terminal.tell(
          "the input is an mbox, and only its first message was mended; use mailmend run IN.mbox OUT.mbox");
    }
    carried =
        more
            ? null
            : Arrays.copyOfRange(text, Math.max(0, text.length - FromLine.MAX_LENGTH), text.length);
  }
}
