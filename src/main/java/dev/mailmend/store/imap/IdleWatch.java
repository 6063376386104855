package dev.mailmend.store.imap;

import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.Uids;
import java.io.IOException;
import java.time.Duration;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;

/**
 * Waits for a change in one mailbox with IDLE (RFC 2177).
 *
 * @param nextUid as it was when the mailbox was last read
 */
record IdleWatch(String mailbox, long nextUid) {
  /** Routers forget a silent connection long before the RFC's 29 minutes. */
  private static final Duration LONGEST = Duration.ofMinutes(5);

  /** Returns false at once if the server cannot do it. An interrupt ends it, and stays set. */
  boolean idle(ImapConnection connection, Duration timeout) throws IOException {
    if (!connection.has("IDLE")) {
      return false;
    }
    long now = Uids.number(connection.select("EXAMINE", mailbox).nextUid());
    if (now != 0 && now != nextUid) {
      return true;
    }
    long deadline = System.nanoTime() + Math.min(timeout.toNanos(), LONGEST.toNanos());
    boolean[] changed = {false};
    ImapConnection.Listener waiter =
        response -> {
          changed[0] |= isChange(response);
          if (response.isContinuation()) {
            while (!changed[0] && System.nanoTime() < deadline && !interrupted()) {
              changed[0] =
                  connection.awaitResponse(ImapConnection.SLICE_MILLIS)
                      && isChange(connection.receive());
            }
            connection.sendLine("DONE");
          }
        };
    return connection.attempt(new ImapCommand("IDLE"), waiter).ok();
  }

  private static boolean isChange(IMAPResponse response) {
    return response.keyEquals("EXISTS") || response.keyEquals("FETCH");
  }

  private static boolean interrupted() {
    return Thread.currentThread().isInterrupted();
  }
}
