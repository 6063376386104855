package dev.mailmend.store.mbox;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Source;
import dev.mailmend.store.mbox.format.MboxOrigin;
import dev.mailmend.store.mbox.format.MboxScanner;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Goes through an mbox as mailmend 0.1.0 split it, in step with the reader. A job that it began may
 * have delivered a message in several pieces, or several as one, and must not send them again.
 */
final class FirstReleaseSplit implements Closeable {
  private final MboxScanner scanner;
  private final Source.Visitor visitor;
  private MboxScanner.@Nullable Found former;

  /**
   * Whether that entry was delivered; null until the ledger, which answers once, has been asked.
   */
  private @Nullable Boolean delivered;

  FirstReleaseSplit(MboxScanner current, Source.Visitor visitor) throws IOException {
    this.scanner = current.asFirstRelease();
    this.visitor = visitor;
  }

  /** Whether all of the message was delivered, but not as the one message that it is now. */
  boolean deliveredOtherwise(MboxOrigin message) throws IOException {
    MboxScanner.Found piece = former;
    while (piece == null || piece.origin().end() <= message.messageStart()) {
      piece = advance();
      if (piece == null) {
        return false;
      }
    }
    if (piece.origin().messageStart() == message.messageStart()
        && piece.origin().end() == message.end()) {
      return false;
    }
    boolean all = wasDelivered(piece);
    while (piece != null && piece.origin().end() < message.end()) {
      piece = advance();
      all &= piece != null && wasDelivered(piece);
    }
    return all;
  }

  @Override
  public void close() throws IOException {
    scanner.close();
  }

  private MboxScanner.@Nullable Found advance() throws IOException {
    delivered = null;
    former = scanner.next();
    return former;
  }

  private boolean wasDelivered(MboxScanner.Found piece) throws IOException {
    if (delivered == null) {
      delivered =
          visitor.deliveredByFirstRelease(
              new Entry("", MboxReader.key(piece), 0, Flags.NONE, null));
    }
    return delivered;
  }
}
