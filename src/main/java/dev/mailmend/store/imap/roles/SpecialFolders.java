package dev.mailmend.store.imap.roles;

import dev.mailmend.store.Folder;
import dev.mailmend.store.Folder.Role;
import dev.mailmend.store.Sink.KnownPlaces;
import dev.mailmend.store.imap.protocol.Account;
import dev.mailmend.store.imap.protocol.Mailbox;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the destination's mailbox for a folder such as Sent. The answer must be the same in every
 * run, or the folder's mail would arrive twice. So the ledger decides first, and for want of it a
 * guess from a name never leads away from a mailbox that holds mail.
 */
public final class SpecialFolders {
  /** Asks the destination whether a mailbox has messages. */
  @FunctionalInterface
  public interface MailProbe {
    boolean holdsMail(String mailbox) throws IOException;
  }

  private final MailProbe probe;

  /** By the folder's key. The job itself fills mailboxes, so each choice is made only once. */
  private final Map<String, String> chosen = new HashMap<>();

  private KnownPlaces known = KnownPlaces.NONE;

  public SpecialFolders(MailProbe probe) {
    this.probe = probe;
  }

  /** A source's mailbox has a role by its name only if the server gives that role to no other. */
  public static @Nullable Role roleAtSource(Account account, Mailbox mailbox) {
    if (mailbox.role() != null) {
      return mailbox.role();
    }
    Role named = WellKnownNames.roleOf(account.naming().path(mailbox));
    return named != null && marked(account, named, "").isEmpty() ? named : null;
  }

  /** The folder's role, unless it only shows other mail. */
  public static @Nullable Role roleOf(Folder folder) {
    return folder.role() == null || folder.role().showsOtherMail() ? null : folder.role();
  }

  public synchronized void recall(KnownPlaces places) {
    known = places;
  }

  /**
   * Returns the mailbox that the folder goes to.
   *
   * @param own the mailbox with the folder's own name, which need not exist
   */
  public synchronized String mailboxFor(Account account, Folder folder, String own)
      throws IOException {
    Role role = roleOf(folder);
    if (role == null && folder.origin() instanceof Mailbox) {
      // It may have had this role in an earlier run, before the source marked another folder.
      role = WellKnownNames.roleOf(folder.path());
    }
    if (role == null) {
      return own;
    }
    String mailbox = chosen.get(folder.key());
    if (mailbox == null) {
      mailbox = choose(account, folder, role, own);
      chosen.put(folder.key(), mailbox);
    }
    return mailbox;
  }

  private String choose(Account account, Folder folder, Role role, String own) throws IOException {
    List<String> marked = marked(account, role, own);
    List<String> named = named(account, role, own);
    boolean special = roleOf(folder) != null;
    boolean guessed = folder.origin() instanceof Mailbox source && source.role() == null;
    boolean bothMarked = special && !guessed && !marked.isEmpty();
    String withoutGuess = bothMarked ? marked.get(0) : own;
    if (known.isUnrecorded(folder)) {
      return withoutGuess;
    }
    for (List<String> possible : List.of(List.of(withoutGuess, own), marked, named)) {
      for (String mailbox : possible) {
        if (known.wentTo(folder, Mailbox.decode(mailbox))) {
          return mailbox;
        }
      }
    }
    List<String> peers = marked.isEmpty() ? named : marked;
    if (!special || bothMarked || peers.isEmpty() || peers.equals(List.of(own))) {
      return withoutGuess;
    }
    List<String> inUse = new ArrayList<>(mailboxes(account, box -> box.name().equals(own), own));
    inUse.addAll(peers);
    for (String mailbox : inUse) {
      if (probe.holdsMail(mailbox)) {
        return mailbox;
      }
    }
    return peers.get(0);
  }

  private static List<String> marked(Account account, Role role, String first) {
    return mailboxes(account, mailbox -> mailbox.role() == role, first);
  }

  /** Sorted, since a server may list its mailboxes in another order each time. */
  private static List<String> named(Account account, Role role, String first) {
    Predicate<Mailbox> fits =
        box -> box.role() == null && WellKnownNames.roleOf(account.naming().path(box)) == role;
    return mailboxes(account, fits, first).stream()
        .sorted(Comparator.comparing(name -> name.equals(first) ? "" : name))
        .toList();
  }

  private static List<String> mailboxes(Account account, Predicate<Mailbox> fits, String first) {
    return account.mailboxes().stream()
        .filter(fits)
        .filter(mailbox -> !account.naming().isForeign(mailbox))
        .map(Mailbox::name)
        .sorted(Comparator.comparing(name -> !name.equals(first)))
        .toList();
  }
}
