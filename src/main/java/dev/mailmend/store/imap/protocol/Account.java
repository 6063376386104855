package dev.mailmend.store.imap.protocol;

import dev.mailmend.store.imap.protocol.ImapConnection.Listener;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;
import org.jspecify.annotations.Nullable;

/**
 * The mailboxes that an account had when it was listed.
 *
 * @param mailboxes those that can hold mail, and always the INBOX
 * @param unlisted those among them that only a listing of their own namespace shows
 * @param subscribed null if the server does not tell
 */
public record Account(
    MailboxNaming naming,
    List<Mailbox> mailboxes,
    Set<Mailbox> unlisted,
    @Nullable Set<String> subscribed) {
  private record Namespace(String prefix, String separator) {}

  public static Account list(ImapConnection connection) throws IOException {
    var listing = new FolderListing(connection);
    listing.listAll("");
    List<Mailbox> listed = listing.mailboxes();
    MailboxNaming naming = naming(connection, listed);
    List<String> prefixes = new ArrayList<>(List.of(""));
    for (String prefix : naming.personal()) {
      if (!prefixes.contains(prefix)) {
        prefixes.add(prefix);
        listing.listAll(prefix);
      }
    }
    List<Mailbox> all = new ArrayList<>(listing.mailboxes());
    Set<Mailbox> unlisted = new HashSet<>(all);
    listed.forEach(unlisted::remove);
    if (all.stream().noneMatch(mailbox -> mailbox.name().equals(Mailbox.INBOX))) {
      all.add(new Mailbox(Mailbox.INBOX, naming.separator(), true, null));
    }
    return new Account(naming, all, unlisted, FolderListing.subscribed(connection, prefixes));
  }

  private static MailboxNaming naming(ImapConnection connection, List<Mailbox> all)
      throws IOException {
    List<Namespace> own = new ArrayList<>();
    List<Namespace> foreign = new ArrayList<>();
    boolean[] told = {!connection.has("NAMESPACE")};
    for (int tries = 0; !told[0]; tries++) {
      if (tries == 2) {
        throw connection.cannot("list the namespaces", "the server's answer names none");
      }
      Listener groups =
          parsing(
              connection,
              "NAMESPACE",
              response -> {
                List.of(own, foreign, foreign).forEach(to -> readGroup(response, to));
                told[0] = true;
              });
      connection.require(new ImapCommand("NAMESPACE"), groups, "list the namespaces");
    }
    if (own.isEmpty()) {
      Stream<String> separators = all.stream().map(Mailbox::separator).filter(s -> !s.isEmpty());
      own.add(new Namespace("", separators.findFirst().orElse("")));
    }
    return new MailboxNaming(
        own.stream().map(Namespace::prefix).toList(),
        own.get(0).separator(),
        foreign.stream().map(Namespace::prefix).toList(),
        connection.hasEnabled("UTF8=ACCEPT"));
  }

  /** Reads NIL or {@code (("prefix" "/") ...)}, of RFC 2342 §6. */
  private static void readGroup(IMAPResponse response, List<Namespace> into) {
    if (!response.isNextNonSpace('(')) {
      response.readAtom();
      return;
    }
    while (response.isNextNonSpace('(')) {
      into.add(new Namespace(text(response), text(response)));
      while (!response.isNextNonSpace(')') && response.readString() != null) {
        response.readStringList();
      }
    }
    response.isNextNonSpace(')');
  }

  private static String text(IMAPResponse response) {
    return Objects.requireNonNullElse(response.readString(), "");
  }

  /** Hands the responses of one kind to a parser, which runs off the end of a malformed one. */
  static Listener parsing(ImapConnection connection, String kind, Listener parser) {
    return response -> {
      try {
        if (response.keyEquals(kind)) {
          parser.heard(response);
        }
      } catch (IndexOutOfBoundsException e) {
        throw connection.garbled(response.toString());
      }
    };
  }

  /**
   * The path that a location's folder means. Users also type the server's own name, such as {@code
   * INBOX.Sent}, or that with slashes.
   */
  public List<String> resolve(List<String> typed) {
    if (typed.isEmpty()) {
      return typed;
    }
    List<String> path = new ArrayList<>(typed);
    if (path.get(0).equalsIgnoreCase(Mailbox.INBOX)) {
      path.set(0, Mailbox.INBOX);
    }
    if (mailboxes.stream().anyMatch(mailbox -> startsWith(naming.path(mailbox), path))) {
      return path;
    }
    String spelled = String.join(naming.separator(), path);
    for (Mailbox mailbox : mailboxes) {
      if (Mailbox.decode(mailbox.name()).equals(spelled)) {
        return naming.path(mailbox);
      }
    }
    return path;
  }

  public static boolean startsWith(List<String> path, List<String> top) {
    return path.size() >= top.size() && path.subList(0, top.size()).equals(top);
  }
}
