package dev.mailmend.store.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.imap.protocol.Account;
import dev.mailmend.store.imap.protocol.Mailbox;
import dev.mailmend.store.imap.protocol.MailboxNaming;
import dev.mailmend.store.imap.protocol.MailboxStatus;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Finds mailboxes that a second personal namespace only shows under another name. */
final class Aliases {
  /** Two mailboxes that were made in the same second can agree in all but their mail. */
  private static final int BODIES_COMPARED = 20;

  private final ConnectionPool pool;
  private final Map<String, Boolean> known = new ConcurrentHashMap<>();

  Aliases(ConnectionPool pool) {
    this.pool = pool;
  }

  /** A mailbox in doubt is no alias, since a second copy does less harm than a missing one. */
  boolean isAlias(Account account, Mailbox mailbox) throws IOException {
    if (!account.unlisted().contains(mailbox)) {
      return false;
    }
    Boolean alias = known.get(mailbox.name());
    if (alias == null) {
      alias = repeatsEarlierMailbox(account, mailbox);
      known.put(mailbox.name(), alias);
    }
    return alias;
  }

  private boolean repeatsEarlierMailbox(Account account, Mailbox mailbox) throws IOException {
    MailboxNaming naming = account.naming();
    String name = naming.withinNamespace(mailbox);
    int index = account.mailboxes().indexOf(mailbox);
    try {
      for (Mailbox earlier : account.mailboxes().subList(0, index)) {
        if (!naming.isForeign(earlier)
            && naming.withinNamespace(earlier).equals(name)
            && status(earlier).equals(status(mailbox))
            && digest(earlier).equals(digest(mailbox))) {
          return true;
        }
      }
    } catch (StoreException e) {
      // A mailbox that cannot be read is named when its own turn comes.
      if (e.kind() != Kind.IO) {
        throw e;
      }
    }
    return false;
  }

  private MailboxStatus status(Mailbox mailbox) throws IOException {
    return pool.with(connection -> MailboxStatus.examine(connection, mailbox.name()));
  }

  private String digest(Mailbox mailbox) throws IOException {
    var digest = new CopyDigest();
    var visitor =
        new Source.Visitor() {
          private int seen;

          @Override
          public boolean wants(Entry entry) throws IOException {
            String line = entry.id() + " " + entry.size() + " " + entry.arrival() + ";";
            digest.write(line.getBytes(ISO_8859_1));
            return seen++ < BODIES_COMPARED;
          }

          @Override
          public void accept(Mail mail) throws IOException {
            mail.content().writeTo(digest);
          }
        };
    FolderReader.read(pool, mailbox.name(), Folder.TOP, visitor);
    return digest.text();
  }
}
