package dev.mailmend.store.imap;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.Access;
import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Location;
import dev.mailmend.store.ModifiedUtf7;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.TemporaryFile;
import dev.mailmend.store.imap.catchup.ListedStatuses;
import dev.mailmend.store.imap.names.MailboxNames;
import dev.mailmend.store.imap.names.NameClaims;
import dev.mailmend.store.imap.protocol.Account;
import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.ImapConnection.Listener;
import dev.mailmend.store.imap.protocol.ImapLogin;
import dev.mailmend.store.imap.protocol.Mailbox;
import dev.mailmend.store.imap.protocol.MailboxNaming;
import dev.mailmend.store.imap.protocol.MailboxRemoval;
import dev.mailmend.store.imap.protocol.MailboxStatus;
import dev.mailmend.store.imap.protocol.MailboxStatus.Creation;
import dev.mailmend.store.imap.protocol.WireContent;
import dev.mailmend.store.imap.quirks.EightBitHeader;
import dev.mailmend.store.imap.roles.SpecialFolders;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** An IMAP account, or the tree below one folder of it. */
public final class ImapSink implements Sink {
  private record Target(String mailbox, MailboxStatus status, boolean created) {
    /** Some servers answer OK to the CREATE of a mailbox that they have already. */
    static Target of(String mailbox, MailboxStatus status, boolean createdOk) {
      return new Target(mailbox, status, createdOk && status.messages() == 0);
    }
  }

  /**
   * @param spelled the folder's path with the server's separator
   * @param reason why the first choice is another name, if that is not for its spelling
   */
  private record Choice(MailboxNames names, String spelled, @Nullable String reason) {}

  /** Goes before a folder's name that would put private mail in a shared namespace. */
  private static final String PRIVATE = "Private-";

  private final Location.Remote location;
  private final ConnectionPool pool;
  private final LateAppends late;
  private final ListedStatuses statuses = new ListedStatuses();
  private final Map<String, AppendHistory> histories = new ConcurrentHashMap<>();
  private final SpecialFolders special = new SpecialFolders(this::holdsMail);

  private volatile KnownPlaces earlier = KnownPlaces.NONE;
  private @Nullable Account account;
  private @Nullable NameClaims claims;

  /** Connects only when it is first used. */
  public ImapSink(Location.Remote location, Access access) {
    this.location = location;
    this.late = new LateAppends(access.timeout());
    this.pool = new ConnectionPool(new ImapLogin(location, access));
  }

  @Override
  public FolderWriter open(Folder folder) throws IOException {
    Account known = account();
    Target target = findOrCreate(choose(folder).names(), folder);
    Set<String> subscribed = Objects.requireNonNullElse(known.subscribed(), Set.of());
    if (folder.subscribed() && (target.created() || !subscribed.contains(target.mailbox()))) {
      // Mail is not held up for a server that keeps no subscriptions.
      attempt(new ImapCommand("SUBSCRIBE").string(target.mailbox()));
    }
    AppendHistory history = histories.computeIfAbsent(target.mailbox(), key -> new AppendHistory());
    return new MailboxWriter(
        pool, late, history, target.mailbox(), target.status(), target.created());
  }

  @Override
  public long read(Folder folder, Source.Visitor visitor) throws IOException {
    Target target = find(choose(folder).names());
    return target == null ? 0 : FolderReader.read(pool, target.mailbox(), folder, visitor).count();
  }

  /** The first choice of name, which is the same whether or not the mailbox is there yet. */
  @Override
  public String placeOf(Folder folder) throws IOException {
    return Mailbox.decode(choose(folder).names().first());
  }

  @Override
  public void recall(KnownPlaces places) {
    earlier = places;
    special.recall(places);
  }

  /** Whether the server refuses a new name shows only when the folder is opened. */
  @Override
  public DestinationName nameOf(Folder folder) throws IOException {
    Choice choice = choose(folder);
    String name = Mailbox.decode(claims().likely(choice.names()));
    boolean respelled = !name.equals(Mailbox.INBOX) && !name.endsWith(choice.spelled());
    return new DestinationName(
        name,
        choice.reason() == null && respelled
            ? "since the destination cannot take its name as it is"
            : choice.reason());
  }

  @Override
  public @Nullable Folder folderAt(String place) throws IOException {
    Account known = account();
    MailboxNaming naming = known.naming();
    List<String> top = known.resolve(location.folder());
    String name = ModifiedUtf7.encode(place);
    List<String> path = naming.path(new Mailbox(name, naming.separator(), true, null));
    if (!Account.startsWith(path, top)) {
      return null;
    }
    Folder folder = new Folder(path.subList(top.size(), path.size()), null, false, null);
    return placeOf(folder).equals(place) && find(choose(folder).names()) != null ? folder : null;
  }

  @Override
  public boolean removeIfEmpty(Folder folder) throws IOException {
    MailboxNames names = choose(folder).names();
    Target target = folder.path().isEmpty() ? null : find(names);
    return target != null
        && !isAnothers(names, target.mailbox())
        && pool.with(connection -> MailboxRemoval.removeIfEmpty(connection, target.mailbox()));
  }

  /** A name that opens but is not listed is the server's other spelling of this mailbox. */
  private boolean isAnothers(MailboxNames names, String mailbox) throws IOException {
    for (String alike : claims().openedByOthers(names, mailbox)) {
      if (alike.equals(mailbox)
          || pool.with(Account::list).mailboxes().stream()
              .noneMatch(listed -> listed.name().equals(alike))) {
        return true;
      }
    }
    return false;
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
  public List<TemporaryFile.Writer> recodings(Content message) throws IOException {
    return new WireContent(message).formsInBase64();
  }

  @Override
  public boolean mayAlter() {
    return true;
  }

  @Override
  public List<TemporaryFile.Writer> alterations(Content message) throws IOException {
    return EightBitHeader.isIn(message)
        ? List.of(out -> EightBitHeader.writeMasked(message, out))
        : List.of();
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

  private synchronized NameClaims claims() throws IOException {
    NameClaims known = claims != null ? claims : new NameClaims(account());
    claims = known;
    return known;
  }

  private Choice choose(Folder folder) throws IOException {
    Choice choice = choiceFor(folder);
    String place = Mailbox.decode(choice.names().first());
    claims().add(choice.names(), earlier.wentTo(folder, place) || earlier.isUnrecorded(folder));
    return choice;
  }

  private Choice choiceFor(Folder folder) throws IOException {
    Account known = account();
    MailboxNaming naming = known.naming();
    List<String> top = known.resolve(location.folder());
    List<String> path = new ArrayList<>(top);
    path.addAll(folder.path());
    if (path.isEmpty()) {
      return new Choice(new MailboxNames(List.of(Mailbox.INBOX), List.of()), Mailbox.INBOX, null);
    }
    boolean shared = isShared(known, top);
    MailboxNames names =
        shared ? MailboxNames.of(naming, path, top.size()) : privateNames(naming, path, top.size());
    String own =
        known.mailboxes().stream()
            .filter(mailbox -> naming.path(mailbox).equals(path))
            .filter(mailbox -> shared || !naming.isForeign(mailbox))
            .map(Mailbox::name)
            .findFirst()
            .orElse(names.first());
    String best = isArchive() ? own : special.mailboxFor(known, folder, own);
    String reason = null;
    if (!best.equals(own)) {
      reason = "which has the same role at the destination";
    } else if (!shared && naming.mayBeForeign(naming.names(path).get(0))) {
      reason = "since its own name would share it with other users";
    }
    String separator = naming.separator().isEmpty() ? "/" : naming.separator();
    return new Choice(names.after(own).after(best), String.join(separator, path), reason);
  }

  /** Whether the location itself names a shared place, where the user then wants the mail. */
  private static boolean isShared(Account known, List<String> top) {
    MailboxNaming naming = known.naming();
    return !top.isEmpty()
        && (naming.mayBeForeign(naming.names(top).get(0))
            || known.mailboxes().stream()
                .anyMatch(
                    mailbox -> naming.isForeign(mailbox) && naming.path(mailbox).equals(top)));
  }

  private MailboxNames privateNames(MailboxNaming naming, List<String> path, int fixed)
      throws StoreException {
    MailboxNames names = MailboxNames.of(naming, path, fixed);
    String wanted = String.join("/", path);
    if (naming.mayBeForeign(names.first())) {
      List<String> renamed = new ArrayList<>(path);
      renamed.set(0, PRIVATE + path.get(0));
      names = MailboxNames.of(naming, renamed, fixed);
      if (naming.mayBeForeign(names.first())) {
        throw new StoreException(
            StoreException.Kind.IO,
            "the folder %s would be shared with other users at %s; rename it with --map"
                .formatted(wanted, location));
      }
    }
    return names.without(naming::mayBeForeign);
  }

  /** A DEST that names a folder makes the tree an archive, in which roles do not count. */
  private boolean isArchive() {
    return !location.folder().isEmpty();
  }

  private boolean holdsMail(String mailbox) throws IOException {
    Target target = lookUp(mailbox, false);
    return target != null && target.status().messages() > 0;
  }

  private @Nullable Target find(MailboxNames names) throws IOException {
    for (String name : claims().toTry(names)) {
      boolean possible = name.equals(names.first()) || claims().mayExist(name);
      Target target = possible ? claim(names, lookUp(name, false)) : null;
      if (target != null) {
        return target;
      }
    }
    return null;
  }

  /** Returns the mailbox under the name that the server lists, unless it is another folder's. */
  private @Nullable Target claim(MailboxNames names, @Nullable Target found) throws IOException {
    if (found == null) {
      return null;
    }
    String name = found.mailbox();
    boolean spaced = account().naming().hasLooseSpaces(name);
    if (!claims().isListed(name) && (spaced || claims().isContested(names, name))) {
      List<String> alike =
          pool.with(Account::list).mailboxes().stream()
              .map(Mailbox::name)
              .filter(other -> NameClaims.loose(other).equals(NameClaims.loose(found.mailbox())))
              .toList();
      name = alike.isEmpty() || alike.contains(name) ? name : alike.get(0);
    }
    return claims().claim(names, name) ? new Target(name, found.status(), found.created()) : null;
  }

  private @Nullable Target lookUp(String name, boolean created) throws IOException {
    boolean listed = claims().isListed(name);
    return pool.with(connection -> MailboxStatus.find(connection, name, listed || created))
        .map(status -> Target.of(name, status, created))
        .orElse(null);
  }

  private @Nullable Target lookUpToWrite(String name) throws IOException {
    Optional<MailboxStatus> known =
        claims().isListed(name)
            ? pool.with(connection -> statuses.take(connection, name))
            : Optional.empty();
    return known.isPresent() ? new Target(name, known.get(), false) : lookUp(name, false);
  }

  private Target findOrCreate(MailboxNames names, Folder folder) throws IOException {
    String refusal = null;
    for (String name : claims().toTry(names)) {
      Target found = claims().isNew(names, name) ? null : lookUpToWrite(name);
      if (found == null) {
        Creation creation = create(name, isArchive() ? null : SpecialFolders.roleOf(folder));
        CommandStatus status = creation.answer();
        MailboxStatus told = creation.mailbox();
        // It may be there in spite of a refusal: made by an earlier run, or as another's parent.
        found = told == null ? lookUp(name, status.ok()) : Target.of(name, told, status.ok());
        refusal = refusal == null && !status.ok() ? status.text() : refusal;
      }
      Target target = claim(names, found);
      if (target != null) {
        return target;
      }
    }
    throw new StoreException(
        StoreException.Kind.IO,
        "cannot create the folder %s at %s: %s; rename it with --map, or --exclude it"
            .formatted(
                folder.name(), location, Objects.requireNonNullElse(refusal, "no name is free")));
  }

  private Creation create(String name, Folder.@Nullable Role role) throws IOException {
    if (role != null && pool.with(connection -> connection.has("CREATE-SPECIAL-USE"))) {
      String use = role.name().charAt(0) + role.name().substring(1).toLowerCase(Locale.ROOT);
      ImapCommand command = new ImapCommand("CREATE").string(name).syntax("(USE (\\" + use + "))");
      Creation creation = pool.with(connection -> MailboxStatus.create(connection, command, name));
      if (creation.answer().ok()) {
        return creation;
      }
    }
    ImapCommand command = new ImapCommand("CREATE").string(name);
    return pool.with(connection -> MailboxStatus.create(connection, command, name));
  }

  private CommandStatus attempt(ImapCommand command) throws IOException {
    return pool.with(connection -> connection.attempt(command, Listener.NONE));
  }

  @Override
  public void close() {
    pool.close();
    late.close();
  }
}
