package dev.mailmend.store.imap.catchup;

import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.MailboxStatus;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The statuses of all of an account's mailboxes from one LIST (RFC 5819), which saves a round trip
 * for each folder of a rerun. Any thread may call it.
 */
public final class ListedStatuses {
  /** A job that looks at fewer mailboxes is not worth the server's look at them all. */
  private static final int ASKED_SINGLY = 4;

  private static final Duration FRESH = Duration.ofSeconds(10);

  private final Map<String, MailboxStatus> unused = new HashMap<>();
  private final Set<String> asked = new HashSet<>();
  private long listedAt;

  /**
   * Answers only the first question on a mailbox, since the caller goes on to change the mailbox.
   */
  public synchronized Optional<MailboxStatus> take(ImapConnection connection, String mailbox)
      throws IOException {
    if (!asked.add(mailbox)) {
      return Optional.empty();
    } else if (asked.size() == ASKED_SINGLY + 1 && connection.has("LIST-STATUS")) {
      connection.unselect();
      listedAt = System.nanoTime();
      connection.attempt(
          new ImapCommand("LIST \"\" \"*\" RETURN (STATUS (" + MailboxStatus.ITEMS + "))"),
          response -> {
            if (response.keyEquals("STATUS")) {
              MailboxStatus status = MailboxStatus.parse(response);
              unused.put(String.valueOf(response.readAtomString()), status);
            }
          });
    }
    boolean fresh = System.nanoTime() - listedAt < FRESH.toNanos();
    return Optional.ofNullable(unused.remove(mailbox))
        .filter(status -> fresh && status.isCredible());
  }
}
