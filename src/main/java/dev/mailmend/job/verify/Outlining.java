package dev.mailmend.job.verify;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Set;

/**
 * Reduces messages to outlines that are equal if the pair of stores explains every difference.
 *
 * @param loose whether to keep only what a server that rewrites mail keeps
 */
record Outlining(Set<Tolerance> tolerated, boolean loose) {
  private record Scan(MessageOutline outline, boolean hasBinary, boolean hasBase64) {}

  MessageOutline ofSource(Content content) throws IOException {
    Scan scan = scan(content, false);
    return (scan.hasBinary() ? scan(content, true) : scan).outline();
  }

  /**
   * The outline of a copy, and a second one if a server may have made its base64 from a binary
   * part. That can only equal the outline of a source message which has a binary part.
   */
  List<MessageOutline> ofCopy(Content content) throws IOException {
    Scan scan = scan(content, false);
    if (scan.hasBinary()) {
      return List.of(scan(content, true).outline());
    }
    return scan.hasBase64()
        ? List.of(scan.outline(), scan(content, true).outline())
        : List.of(scan.outline());
  }

  private Scan scan(Content content, boolean decoding) throws IOException {
    Outliner outliner = new Outliner(tolerated.contains(Tolerance.WRAPPING));
    if (loose) {
      content.writeTo(outliner);
      return new Scan(outliner.finish(false, false).loosened(), false, false);
    } else if (!tolerated.contains(Tolerance.WIRE)) {
      return new Scan(outliner.finish(copy(content, outliner), false), false, false);
    }
    WireForm wire = new WireForm(outliner, decoding);
    boolean completed = copy(content, wire);
    completed |= wire.finish();
    return new Scan(outliner.finish(completed, wire.hasNul()), wire.hasBinary(), wire.hasBase64());
  }

  /** Returns whether it had to end the last line, as an mbox does. */
  private boolean copy(Content content, OutputStream out) throws IOException {
    LastByte watched = new LastByte(out);
    content.writeTo(watched);
    boolean completed = tolerated.contains(Tolerance.LAST_LINE_END) && watched.last != '\n';
    if (completed) {
      out.write('\n');
    }
    return completed;
  }

  private static final class LastByte extends BulkOutputStream {
    private final OutputStream out;
    byte last;

    LastByte(OutputStream out) {
      this.out = out;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      out.write(bytes, offset, length);
      last = length > 0 ? bytes[offset + length - 1] : last;
    }
  }
}
