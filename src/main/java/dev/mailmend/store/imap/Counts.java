package dev.mailmend.store.imap;

import java.io.IOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** What STATUS says of a mailbox, which it need not open for that. */
record Counts(String validity, long nextUid, boolean empty) {
  /** Empty if there is no such mailbox. */
  static Optional<Counts> of(Connection connection, String mailbox) throws IOException {
    // Of the open mailbox, a server may tell what is no longer true (RFC 3501 §6.3.10).
    connection.unselect();
    Map<String, String> items = new HashMap<>();
    Command command =
        new Command("STATUS").string(mailbox).syntax("(UIDVALIDITY UIDNEXT MESSAGES)");
    Status status =
        connection.attempt(
            command,
            response -> {
              if (response.keyEquals("STATUS")) {
                String rest = response.getRest().toUpperCase(Locale.ROOT);
                String[] words = rest.substring(rest.lastIndexOf('(') + 1).split("[ )]+", -1);
                for (int i = 1; i < words.length; i++) {
                  items.put(words[i - 1], words[i]);
                }
              }
            });
    return status.ok()
        ? Optional.of(
            new Counts(
                items.getOrDefault("UIDVALIDITY", ""),
                Uids.number(items.getOrDefault("UIDNEXT", "")),
                "0".equals(items.get("MESSAGES"))))
        : Optional.empty();
  }
}
