package dev.mailmend.store.imap;

import dev.mailmend.store.Access;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.StoreException;
import dev.mailmend.store.imap.Connection.Listener;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** An IMAP account, or the tree below one folder of it. */
public final class ImapSink implements Sink {
  private record Target(String mailbox, Counts counts, boolean created) {}

  private final Location.Remote location;
  private final Pool pool;
  private final LateAppends late;
  private @Nullable Account account;

  /** Connects only when it is first used. */
  public ImapSink(Location.Remote location, Access access) {
    this.location = location;
    this.late = new LateAppends(access.timeout());
    this.pool = new Pool(new Login(location, access));
  }

  @Override
  public FolderWriter open(Folder folder) throws IOException {
    Account known = account();
    List<String> names = names(known, folder);
    Target found = lookUp(names.get(0), false);
    Target target = found == null ? create(names, folder) : found;
    if (folder.subscribed()
        && (target.created() || !known.subscribed().contains(target.mailbox()))) {
      // Mail is not held up for a server that keeps no subscriptions.
      attempt(new Command("SUBSCRIBE").string(target.mailbox()));
    }
    return new MailboxWriter(pool, late, target.mailbox(), target.counts(), target.created());
  }

  @Override
  public long read(Folder folder, Source.Visitor visitor) throws IOException {
    Target target = find(names(account(), folder));
    return target == null ? 0 : FolderReader.read(pool, target.mailbox(), folder, visitor).count();
  }

  /** The first choice of name, which is the same whether or not the mailbox is there yet. */
  @Override
  public String placeOf(Folder folder) throws IOException {
    return Mailbox.decode(names(account(), folder).get(0));
  }

  @Override
  public boolean hasLastingIds() {
    return true;
  }

  @Override
  public boolean writesLate() {
    return true;
  }

  @Override
  public void tryLogin() throws IOException {
    account();
  }

  private synchronized Account account() throws IOException {
    Account known = account != null ? account : pool.with(Account::list);
    account = known;
    return known;
  }

  /** The mailboxes that may stand for the folder, the best first. */
  private List<String> names(Account known, Folder folder) {
    List<String> path = new ArrayList<>(known.resolve(location.folder()));
    path.addAll(folder.path());
    if (path.isEmpty()) {
      return List.of(Mailbox.INBOX);
    }
    List<String> names = new ArrayList<>(known.naming().names(path));
    List<Mailbox> peers =
        known.mailboxes().stream()
            .filter(mailbox -> hasRole(folder) && mailbox.role() == folder.role())
            .filter(mailbox -> !known.naming().isForeign(mailbox))
            .toList();
    known.mailboxes().stream()
        .filter(mailbox -> known.naming().path(mailbox).equals(path))
        .filter(mailbox -> peers.isEmpty() || peers.contains(mailbox))
        .findFirst()
        .or(() -> peers.stream().findFirst())
        .ifPresent(mailbox -> names.add(0, mailbox.name()));
    return names;
  }

  /** A tree put below a folder is an archive, and the other two roles are views of other mail. */
  private boolean hasRole(Folder folder) {
    return location.folder().isEmpty()
        && folder.role() != null
        && folder.role() != Folder.Role.ALL
        && folder.role() != Folder.Role.FLAGGED;
  }

  private @Nullable Target find(List<String> names) throws IOException {
    for (String name : names) {
      Target target = lookUp(name, false);
      if (target != null) {
        return target;
      }
    }
    return null;
  }

  private @Nullable Target lookUp(String name, boolean created) throws IOException {
    return pool.with(connection -> Counts.of(connection, name))
        .map(counts -> new Target(name, counts, created))
        .orElse(null);
  }

  private Target create(List<String> names, Folder folder) throws IOException {
    List<String> reasons = new ArrayList<>();
    for (String name : names) {
      Status status = create(name, hasRole(folder) ? folder.role() : null);
      // It may be there in spite of a refusal: made by an earlier run, or as another's parent.
      Target target = lookUp(name, status.ok());
      if (target != null) {
        return target;
      }
      reasons.add(status.text());
    }
    throw new StoreException(
        StoreException.Kind.IO,
        "cannot create the folder %s at %s: %s; rename it with --map, or --exclude it"
            .formatted(folder.name(), location, reasons.get(0)));
  }

  private Status create(String name, Folder.@Nullable Role role) throws IOException {
    if (role != null && pool.with(connection -> connection.has("CREATE-SPECIAL-USE"))) {
      String use = role.name().charAt(0) + role.name().substring(1).toLowerCase(Locale.ROOT);
      Status status = attempt(new Command("CREATE").string(name).syntax("(USE (\\" + use + "))"));
      if (status.ok()) {
        return status;
      }
    }
    return attempt(new Command("CREATE").string(name));
  }

  private Status attempt(Command command) throws IOException {
    return pool.with(connection -> connection.attempt(command, Listener.NONE));
  }

  @Override
  public void close() {
    pool.close();
    late.close();
  }
}
