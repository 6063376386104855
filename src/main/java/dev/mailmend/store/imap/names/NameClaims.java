package dev.mailmend.store.imap.names;

import dev.mailmend.store.imap.protocol.Account;
import dev.mailmend.store.imap.protocol.Mailbox;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps two folders out of one mailbox where their close names meet. The mailbox goes to a folder
 * that the ledger knows, else to the one whose own name it has, else to the first by name. The
 * others take a unique name, and are found under it from then on.
 */
public final class NameClaims {
  /** The mailboxes that were there before this run. */
  private final Set<String> listed;

  private final Set<String> listedLoosely;

  /** For each loose name, the folders that may come to it, by their first choices. */
  private final Map<String, Map<String, MailboxNames>> claims = new HashMap<>();

  private final Set<String> inLedger = new HashSet<>();
  private final Map<String, String> opened = new HashMap<>();

  public NameClaims(Account account) {
    listed = account.mailboxes().stream().map(Mailbox::name).collect(Collectors.toSet());
    listedLoosely = listed.stream().map(NameClaims::loose).collect(Collectors.toSet());
  }

  /** A name without what a server may ignore: case, spaces and the form of accents. */
  public static String loose(String name) {
    return Normalizer.normalize(Mailbox.decode(name), Normalizer.Form.NFC)
        .toLowerCase(Locale.ROOT)
        .replaceAll("(?U)\\s", "");
  }

  /**
   * Makes a folder known, which the job does for all before it opens one.
   *
   * @param copiedBefore whether an earlier run has given it a mailbox
   */
  public synchronized void add(MailboxNames names, boolean copiedBefore) {
    for (String name : names.close()) {
      claims.computeIfAbsent(loose(name), key -> new HashMap<>()).put(names.first(), names);
    }
    if (copiedBefore) {
      inLedger.add(names.first());
    }
  }

  /** Gives the folder a mailbox, spelled as the server does, unless another has a better claim. */
  public synchronized boolean claim(MailboxNames names, String mailbox) {
    boolean free = mayUse(names, mailbox);
    if (free) {
      opened.put(names.first(), mailbox);
    }
    return free;
  }

  /** The names to try for a folder. The one that it is known to have comes first. */
  public synchronized List<String> toTry(MailboxNames names) {
    List<String> all = new ArrayList<>();
    String settled = settled(names);
    if (settled != null) {
      all.add(settled);
    }
    names.close().stream().filter(name -> mayTry(names, name)).forEach(all::add);
    all.addAll(names.unique());
    return all.stream().distinct().toList();
  }

  /** The name that the folder has or will probably get, without asking the server. */
  public synchronized String likely(MailboxNames names) {
    String settled = settled(names);
    if (settled != null) {
      return settled;
    }
    List<String> free =
        toTry(names).stream().filter(name -> !isListed(name) || mayUse(names, name)).toList();
    return free.stream()
        .filter(this::isListed)
        .findFirst()
        .orElse(free.isEmpty() ? names.first() : free.get(0));
  }

  public boolean isListed(String name) {
    return listed.contains(name);
  }

  /** Whether the server may know this name without having been asked to create it. */
  public synchronized boolean mayExist(String name) {
    return listedLoosely.contains(loose(name)) || opened.containsValue(name);
  }

  /** Whether neither the server's list nor the ledger gives a reason to look for the mailbox. */
  public synchronized boolean isNew(MailboxNames names, String name) {
    return !mayExist(name) && !inLedger.contains(names.first());
  }

  /** Whether the server could take this name for one that another folder uses. */
  public synchronized boolean isContested(MailboxNames names, String name) {
    return others(names, name).findAny().isPresent();
  }

  /** The mailboxes of other folders whose names the server could take for this one. */
  public synchronized List<String> openedByOthers(MailboxNames names, String name) {
    return others(names, name)
        .map(other -> opened.get(other.first()))
        .filter(mailbox -> mailbox != null && loose(mailbox).equals(loose(name)))
        .toList();
  }

  private boolean mayUse(MailboxNames names, String mailbox) {
    return mailbox.equals(opened.get(names.first()))
        || hasUsed(names, mailbox)
        || others(names, mailbox).noneMatch(other -> outranks(other, names, mailbox));
  }

  /** A folder's own name is always worth a try, since most servers tell all names apart. */
  private boolean mayTry(MailboxNames names, String name) {
    return name.equals(names.first()) || mayUse(names, name);
  }

  private boolean outranks(MailboxNames other, MailboxNames names, String mailbox) {
    String settled = settled(other);
    if (settled != null || isListed(other.first())) {
      return mailbox.equals(settled == null ? other.first() : settled);
    }
    return hasUsed(other, mailbox)
        || mailbox.equals(other.first())
        || (!mailbox.equals(names.first()) && other.first().compareTo(names.first()) < 0);
  }

  /** The ledger does not say which mailbox a folder got, so any that it could have got counts. */
  private boolean hasUsed(MailboxNames names, String mailbox) {
    return inLedger.contains(names.first()) && isListed(mailbox);
  }

  private Stream<MailboxNames> others(MailboxNames names, String name) {
    return claims.getOrDefault(loose(name), Map.of()).values().stream()
        .filter(other -> !other.first().equals(names.first()));
  }

  private @Nullable String settled(MailboxNames names) {
    String mailbox = opened.get(names.first());
    return mailbox != null
        ? mailbox
        : names.unique().stream().filter(this::isListed).findFirst().orElse(null);
  }
}
