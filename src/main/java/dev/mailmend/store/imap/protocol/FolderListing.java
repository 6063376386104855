package dev.mailmend.store.imap.protocol;

import dev.mailmend.store.imap.protocol.ImapConnection.Listener;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Lists an account's mailboxes, and asks in other ways where the answer is plainly not whole. */
final class FolderListing {
  private static final int MAX_LEVELS = 100;

  private final ImapConnection connection;
  private final Map<String, Mailbox> found = new LinkedHashMap<>();

  FolderListing(ImapConnection connection) {
    this.connection = connection;
  }

  /** Whether LIST shows a mailbox of this name that can hold mail. */
  static boolean has(ImapConnection connection, String name) throws IOException {
    var listing = new FolderListing(connection);
    if (!listing.list("LIST", name, "").ok()) {
      listing.listAll("");
    }
    return listing.mailboxes().stream().anyMatch(mailbox -> mailbox.name().equals(name));
  }

  /** Those found so far that can hold mail, each once. */
  List<Mailbox> mailboxes() {
    return found.values().stream().filter(Mailbox::selectable).toList();
  }

  /** Adds the mailboxes whose names begin with a namespace's prefix. */
  void listAll(String prefix) throws IOException {
    boolean roles = connection.has("SPECIAL-USE") && connection.has("LIST-EXTENDED");
    if (roles && isWhole(list("LIST", prefix + "*", "RETURN (SPECIAL-USE)"), prefix)) {
      return;
    }
    CommandStatus status = list("LIST", prefix + "*", "");
    if (isWhole(status, prefix)) {
      return;
    }
    // Some servers take only "%", which stands for one level (RFC 3501 §6.3.8).
    List<String> parents = List.of(prefix);
    for (int level = 0; level < MAX_LEVELS && !parents.isEmpty(); level++) {
      var children = new FolderListing(connection);
      for (String parent : parents) {
        CommandStatus answer = children.list("LIST", parent + "%", "");
        if (!answer.ok()) {
          throw connection.cannot("list the folders", status.ok() ? answer : status);
        }
      }
      Set<String> asked = Set.copyOf(parents);
      children.found.forEach(found::putIfAbsent);
      parents =
          children.found.values().stream()
              .filter(child -> !child.separator().isEmpty())
              .map(child -> child.name() + child.separator())
              .filter(parent -> !asked.contains(parent))
              .toList();
    }
    if (prefix.isEmpty() && found.isEmpty()) {
      throw connection.cannot("list the folders", "the server names none, not even the INBOX");
    }
  }

  private boolean isWhole(CommandStatus status, String prefix) {
    return status.ok() && (!prefix.isEmpty() || found.containsKey(Mailbox.INBOX));
  }

  /** Null if the server does not tell; IMAP4rev2 has no LSUB. */
  static @Nullable Set<String> subscribed(ImapConnection connection, List<String> prefixes)
      throws IOException {
    var listing = new FolderListing(connection);
    boolean extended = connection.has("LIST-EXTENDED") || connection.has("IMAP4REV2");
    for (String prefix : prefixes) {
      if (!listing.list("LSUB", prefix + "*", "").ok()
          && !(extended && listing.list("LIST (SUBSCRIBED)", prefix + "*", "").ok())) {
        return null;
      }
    }
    return listing.mailboxes().stream().map(Mailbox::name).collect(Collectors.toSet());
  }

  private CommandStatus list(String verb, String pattern, String options) throws IOException {
    ImapCommand command = new ImapCommand(verb + " \"\"").string(pattern);
    Listener lines =
        Account.parsing(
            connection,
            verb.split(" ", 2)[0],
            response -> {
              Mailbox mailbox = Mailbox.parse(response);
              found.merge(mailbox.name(), mailbox, (old, next) -> old.selectable() ? old : next);
            });
    return connection.attempt(options.isEmpty() ? command : command.syntax(options), lines);
  }
}
