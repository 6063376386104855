package dev.mailmend.store.imap;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.Access;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Source;
import dev.mailmend.store.imap.protocol.Account;
import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.ImapLogin;
import dev.mailmend.store.imap.protocol.Mailbox;
import dev.mailmend.store.imap.protocol.OpenedMailbox;
import dev.mailmend.store.imap.roles.SpecialFolders;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * An IMAP account, or one folder of it with its children. A whole account means the user's own
 * folders, without shared ones.
 */
public final class ImapSource implements Source {
  private final Location.Remote location;
  private final ConnectionPool pool;
  private final Aliases aliases;
  private final AtomicBoolean toldOfForeign = new AtomicBoolean();
  private volatile @Nullable IdleWatch watch;
  private volatile boolean gmail;
  private volatile @Nullable Account lastListed;

  /** Connects only when it is first used. */
  public ImapSource(Location.Remote location, Access access) {
    this(location, access, false);
  }

  /**
   * @param gmailKeys whether a message's key is its X-GM-MSGID, where the server has them
   */
  ImapSource(Location.Remote location, Access access, boolean gmailKeys) {
    this.location = location;
    this.pool = new ConnectionPool(new ImapLogin(location, access).withQresync(), gmailKeys);
    this.aliases = new Aliases(pool);
  }

  @Override
  public List<Folder> folders() throws IOException {
    Account account = pool.with(Account::list);
    lastListed = account;
    gmail = pool.with(connection -> connection.has(MessageListing.GMAIL));
    List<String> top = account.resolve(location.folder());
    List<Folder> folders = new ArrayList<>();
    Set<List<String>> taken = new HashSet<>();
    Set<String> subscribed = account.subscribed();
    for (Mailbox mailbox : account.mailboxes()) {
      List<String> path = account.naming().path(mailbox);
      if (top.isEmpty() && account.naming().isForeign(mailbox)) {
        tellOfForeign(path);
      } else if (Account.startsWith(path, top)
          && !(top.isEmpty() && aliases.isAlias(account, mailbox))) {
        boolean inbox = top.isEmpty() && mailbox.name().equals(Mailbox.INBOX);
        List<String> below = inbox ? List.of() : path.subList(top.size(), path.size());
        folders.add(
            new Folder(
                unique(below, taken),
                top.isEmpty() ? SpecialFolders.roleAtSource(account, mailbox) : mailbox.role(),
                subscribed == null || subscribed.contains(mailbox.name()),
                mailbox));
      }
    }
    if (folders.isEmpty()) {
      throw missing(location.toString());
    }
    folders.sort(Comparator.comparing(folder -> String.join("\0", folder.path())));
    return folders;
  }

  /** Whether the server that listed the folders has Gmail's extensions. */
  boolean isGmail() {
    return gmail;
  }

  @Override
  public List<String> notices() {
    return gmail && location.folder().isEmpty()
        ? List.of(
            "Gmail shows a message in each of its labels and again in All Mail;"
                + " --gmail-labels once takes each message once, and --gmail-labels folders once for each label")
        : List.of();
  }

  /** Mailboxes of two namespaces can have one path, and each needs its own place in the ledger. */
  private static List<String> unique(List<String> path, Set<List<String>> taken) {
    List<String> free = path;
    for (int number = 2; !taken.add(free); number++) {
      free = new ArrayList<>(path.isEmpty() ? List.of(Mailbox.INBOX) : path);
      free.set(free.size() - 1, free.get(free.size() - 1) + "~" + number);
    }
    return free;
  }

  private void tellOfForeign(List<String> path) {
    if (!toldOfForeign.getAndSet(true)) {
      LoggerFactory.getLogger(ImapSource.class)
          .info(
              "shared folders such as {} are left out; name one in the location to copy it",
              String.join("/", path).replaceAll("\\p{Cc}", "?"));
    }
  }

  @Override
  public long read(Folder folder, Visitor visitor) throws IOException {
    String mailbox = mailboxOf(folder).name();
    FolderReader.Result result = FolderReader.read(pool, mailbox, folder, visitor);
    if (folder.path().isEmpty()) {
      watch = new IdleWatch(mailbox, result.nextUid());
    }
    return result.count();
  }

  /** A server that ignores case opens a mailbox under the name that it had before, too. */
  @Override
  public boolean mayHide(Folder unlisted) throws IOException {
    Account account = Objects.requireNonNull(lastListed);
    List<String> path = new ArrayList<>(account.resolve(location.folder()));
    path.addAll(unlisted.path());
    String name = path.isEmpty() ? Mailbox.INBOX : account.naming().names(path).get(0);
    if (account.mailboxes().stream()
        .anyMatch(other -> Mailbox.decode(other.name()).equalsIgnoreCase(Mailbox.decode(name)))) {
      return false;
    }
    CommandStatus status =
        pool.with(connection -> connection.trySelect("EXAMINE", name, new OpenedMailbox()));
    return status.ok() || status.hasCode("NOPERM");
  }

  private Mailbox mailboxOf(Folder folder) throws IOException {
    if (folder.origin() instanceof Mailbox mailbox) {
      return mailbox;
    }
    Optional<Folder> listed =
        folders().stream().filter(other -> other.path().equals(folder.path())).findFirst();
    return mailboxOf(listed.orElseThrow(() -> missing(folder.name() + " at " + location)));
  }

  private static StoreException missing(String folder) {
    return new StoreException(StoreException.Kind.MISSING, "there is no folder " + folder);
  }

  /** Mail for the top folder ends the wait at once if the server has IDLE; other mail does not. */
  @Override
  public void awaitChange(Duration timeout) throws IOException, InterruptedException {
    IdleWatch top = watch;
    boolean idled = top != null && pool.with(connection -> top.idle(connection, timeout));
    if (!idled) {
      Source.super.awaitChange(timeout);
    } else if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  @Override
  public void close() {
    pool.close();
  }
}
