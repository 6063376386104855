package dev.mailmend.store.mbox;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Source;
import dev.mailmend.store.mbox.format.EntryKey;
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

  /** Up to where that entry was delivered; null until the ledger, which answers once, was asked. */
  private @Nullable Long delivered;

  /** Runs ahead of the reader, through an entry that holds several messages. */
  private @Nullable MboxScanner scout;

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
    boolean all = wasDelivered(piece, message);
    while (piece != null && piece.origin().end() < message.end()) {
      piece = advance();
      all &= piece != null && wasDelivered(piece, message);
    }
    return all;
  }

  @Override
  public void close() throws IOException {
    try (scanner) {
      if (scout != null) {
        scout.close();
      }
    }
  }

  private MboxScanner.@Nullable Found advance() throws IOException {
    delivered = null;
    former = scanner.next();
    return former;
  }

  private boolean wasDelivered(MboxScanner.Found piece, MboxOrigin message) throws IOException {
    if (delivered == null) {
      delivered = isInLedger(piece.key()) ? piece.origin().end() : deliveredStart(piece);
    }
    return delivered >= Math.min(piece.origin().end(), message.end());
  }

  /**
   * Mail that was appended under a separator which the release did not know makes its last entry
   * longer. So the entry is also tried as far as each message in it.
   */
  private long deliveredStart(MboxScanner.Found piece) throws IOException {
    scout = scout == null ? scanner.again() : scout;
    EntryKey key = new EntryKey();
    long done = piece.origin().messageStart() + key.writeHeader(piece.fields());
    while (scout.position() < piece.origin().end()) {
      MboxScanner.Found next = scout.next();
      if (next == null || next.origin().end() >= piece.origin().end()) {
        break;
      }
      long end = next.origin().end() - next.origin().trailer();
      if (end > done) {
        scanner.bytes().stream(done, end).transferTo(key);
        done = end;
        if (isInLedger(key.toString())) {
          return next.origin().end();
        }
      }
    }
    return 0;
  }

  private boolean isInLedger(String key) throws IOException {
    return visitor.deliveredByFirstRelease(new Entry("", key, 0, Flags.NONE, null));
  }
}
