package dev.mailmend.store.imap.protocol;

import dev.mailmend.store.imap.protocol.ImapConnection.Listener;
import java.io.IOException;
import java.util.List;

/** Deletes a mailbox. DELETE takes mail along, and on some servers the children too. */
public final class MailboxRemoval {
  private MailboxRemoval() {}

  /** Returns false for the INBOX, and for a mailbox that has mail, children or a role. */
  public static boolean removeIfEmpty(ImapConnection connection, String name) throws IOException {
    var listing = new FolderListing(connection);
    listing.listAll(name);
    List<Mailbox> all = listing.mailboxes();
    Mailbox mailbox = all.stream().filter(one -> one.name().equals(name)).findAny().orElse(null);
    if (mailbox == null || mailbox.role() != null || name.equals(Mailbox.INBOX)) {
      return false;
    }
    String below = name + mailbox.separator();
    if (all.stream().anyMatch(other -> !other.equals(mailbox) && other.name().startsWith(below))
        || MailboxStatus.examine(connection, name).messages() > 0) {
      return false;
    }
    connection.unselect();
    if (!connection.attempt(new ImapCommand("DELETE").string(name), Listener.NONE).ok()) {
      return false;
    }
    connection.attempt(new ImapCommand("UNSUBSCRIBE").string(name), Listener.NONE);
    return true;
  }
}
