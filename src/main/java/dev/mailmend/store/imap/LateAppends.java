package dev.mailmend.store.imap;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.Processes;
import dev.mailmend.store.imap.protocol.ImapConnection;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * A server goes on with an APPEND that it has received whole, even if the client has given up. Were
 * the mailbox listed before it is done, those messages would be sent again.
 */
final class LateAppends implements Closeable {
  /** After a cut nothing tells when the server is done, so it gets this long. */
  private static final Duration GRACE = Duration.ofSeconds(2);

  private static final Duration LEAST_PATIENCE = Duration.ofSeconds(20);

  private final Duration patience;
  private final Map<String, Long> graceEnds = new ConcurrentHashMap<>();
  private final Map<ImapConnection, String> overdue = new ConcurrentHashMap<>();

  LateAppends(Duration timeout) {
    this.patience = timeout.compareTo(LEAST_PATIENCE) > 0 ? timeout : LEAST_PATIENCE;
  }

  /** Takes over a connection on which a whole APPEND got no answer. */
  void mayArrive(String mailbox, ImapConnection connection) {
    if (connection.isOverdue()) {
      overdue.put(connection, mailbox);
    } else {
      startGrace(mailbox);
    }
  }

  void startGrace(String mailbox) {
    graceEnds.put(mailbox, System.nanoTime() + GRACE.toNanos());
  }

  /** Returns false if the server is still silent about an APPEND to the mailbox. */
  boolean await(String mailbox) throws IOException {
    long deadline = System.nanoTime() + patience.toNanos();
    for (var entry : Map.copyOf(overdue).entrySet()) {
      if (entry.getValue().equals(mailbox)) {
        ImapConnection connection = entry.getKey();
        try {
          if (!connection.awaitOverdue(deadline)) {
            return false;
          }
        } catch (StoreException hungUp) {
          startGrace(mailbox);
        }
        connection.close();
        overdue.remove(connection);
      }
    }
    Long graceEnd = graceEnds.remove(mailbox);
    if (graceEnd != null) {
      Processes.sleep(Math.max(0, TimeUnit.NANOSECONDS.toMillis(graceEnd - System.nanoTime())));
    }
    return true;
  }

  @Override
  public void close() {
    overdue.keySet().forEach(ImapConnection::close);
    overdue.clear();
  }
}
