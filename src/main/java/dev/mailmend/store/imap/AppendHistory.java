package dev.mailmend.store.imap;

import dev.mailmend.store.Content;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What failed APPENDs to one mailbox have taught. It outlasts the writer, since after a failure the
 * job looks at what has arrived, and offers the rest to a new one. Batches shrink until the message
 * at fault goes alone, and one that keeps failing is given up.
 */
final class AppendHistory {
  /** A message that has failed alone this often waits for the others of its group. */
  private static final int SUSPICIOUS = 2;

  private static final int TRIES = 4;

  /** A frail link may need many tries for a message that is large, and sound. */
  private static final int TRIES_IF_LARGE = 9;

  private static final long LARGE_BYTES = 64 << 10;

  /** After this many failures in a row the server is at fault, not the messages. */
  private static final int MOST_IN_A_ROW = 16;

  private static final class Suspect {
    int failures;
    String reason = "";
    long storedAtFirst;
    boolean othersArrived;
  }

  private final BatchSize bytes = new BatchSize(1, 64 << 20);
  private final Map<String, Suspect> suspects = new HashMap<>();
  private long stored;
  private int failuresInARow;

  /** The most bytes for one APPEND of several messages. */
  synchronized long batchBytes() {
    return bytes.get();
  }

  /** Batches grow only with whole groups, so that shrinking cannot count as progress for ever. */
  synchronized void groupEnded() {
    bytes.grow();
    bytes.grow();
  }

  synchronized void stored(Content message) throws IOException {
    stored++;
    failuresInARow = 0;
    if (!suspects.isEmpty()) {
      suspects.remove(CopyDigest.ofBytes(message));
    }
  }

  /**
   * Notes a failed APPEND, and returns whether it counts as progress: the next attempt has a
   * smaller batch, or is nearer to giving one message up.
   */
  synchronized boolean failed(List<Content> batch, String reason) throws IOException {
    long size = 0;
    for (Content message : batch) {
      size += message.size();
    }
    failuresInARow++;
    if (batch.size() > 1) {
      bytes.shrinkBelow(size / 2);
    } else {
      Suspect suspect =
          suspects.computeIfAbsent(CopyDigest.ofBytes(batch.get(0)), key -> new Suspect());
      suspect.storedAtFirst = suspect.failures++ == 0 ? stored : suspect.storedAtFirst;
      suspect.othersArrived = stored > suspect.storedAtFirst;
      suspect.reason = reason;
      if (suspect.failures > tries(batch.get(0))) {
        return false;
      }
    }
    return failuresInARow <= MOST_IN_A_ROW;
  }

  /** How often the message has failed alone. */
  synchronized int failures(Content message) throws IOException {
    Suspect suspect = suspect(message);
    return suspect == null ? 0 : suspect.failures;
  }

  boolean isSuspicious(Content message) throws IOException {
    return failures(message) >= SUSPICIOUS;
  }

  /** Why the message is given up, or null if it is to be sent. */
  synchronized @Nullable String refusal(Content message) throws IOException {
    Suspect suspect = suspect(message);
    boolean atFault =
        suspect != null
            && suspect.failures >= tries(message)
            && (suspect.othersArrived || failuresInARow <= MOST_IN_A_ROW);
    return suspect != null && atFault
        ? "each of " + suspect.failures + " attempts to store it failed: " + suspect.reason
        : null;
  }

  private @Nullable Suspect suspect(Content message) throws IOException {
    return suspects.isEmpty() ? null : suspects.get(CopyDigest.ofBytes(message));
  }

  private static int tries(Content message) throws IOException {
    return message.size() > LARGE_BYTES ? TRIES_IF_LARGE : TRIES;
  }
}
