package dev.mailmend.store.imap.gmail;

import dev.mailmend.io.StoreException;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Folder.Role;
import dev.mailmend.store.Location;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.imap.protocol.Mailbox;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A Gmail account with its labels as folders, and an archive for the mail that has none.
 *
 * <p>Which labels a message has is learned from the mailboxes that list its X-GM-MSGID, and not
 * from X-GM-LABELS. That also names labels which IMAP hides or shows only in part, and mail that
 * was left to such a label would arrive nowhere.
 */
public final class GmailSource implements Source {
  private static final String ARCHIVE = "Archive";

  private final Source account;
  private final BooleanSupplier isGmail;
  private final Location.Remote location;
  private final LabelMode mode;

  /** The labels, then the archive. A folder's number is its place here, from 1. */
  private List<Folder> folders = List.of();

  private List<Folder> chosen = List.of();

  /** A label that has the archive's name. Its mail is read from All Mail with the rest. */
  private @Nullable Folder archiveLabel;

  private @Nullable MessageHomes homes;

  /**
   * Sorts the mail of an account.
   *
   * @param account gives each message's X-GM-MSGID as its key
   * @param isGmail answers once the account has listed its folders
   */
  public GmailSource(
      Source account, BooleanSupplier isGmail, Location.Remote location, LabelMode mode) {
    this.account = account;
    this.isGmail = isGmail;
    this.location = location;
    this.mode = mode;
  }

  /** Each call starts afresh, since labels change while a job watches. */
  @Override
  public synchronized List<Folder> folders() throws IOException {
    List<Folder> listed = account.folders();
    Folder archive = archiveOf(listed);
    List<Folder> labels = new ArrayList<>();
    archiveLabel = null;
    for (Folder folder : listed) {
      if (folder.name().equalsIgnoreCase(ARCHIVE)) {
        archiveLabel = folder;
      } else if (folder.role() == null || !folder.role().showsOtherMail()) {
        labels.add(folder);
      }
    }
    labels.add(archive);
    folders = List.copyOf(labels);
    chosen = folders;
    forgetHomes();
    return folders;
  }

  private Folder archiveOf(List<Folder> listed) throws IOException {
    if (!location.folder().isEmpty()) {
      throw StoreException.usage(
          "--gmail-labels needs the whole account, not " + location + "; choose with --include");
    } else if (!isGmail.getAsBoolean()) {
      throw StoreException.usage(
          "--gmail-labels is for Gmail, and " + location + " does not offer X-GM-EXT-1");
    }
    for (Folder folder : listed) {
      if (folder.role() == Role.ALL && folder.origin() instanceof Mailbox all) {
        Mailbox origin = new Mailbox(all.name(), all.separator(), true, Role.ARCHIVE);
        return new Folder(List.of(ARCHIVE), Role.ARCHIVE, true, origin);
      }
    }
    throw StoreException.usage(
        location
            + " hides All Mail, so mail without a label would be left behind;"
            + " tick \"Show in IMAP\" for it in Gmail's settings for labels");
  }

  @Override
  public synchronized void expect(List<Folder> toBeRead) {
    chosen = List.copyOf(toBeRead);
  }

  @Override
  public boolean showsMailOnce() {
    return mode == LabelMode.ONCE;
  }

  @Override
  public long read(Folder folder, Visitor visitor) throws IOException {
    MessageHomes known;
    int number;
    boolean everyMessage;
    synchronized (this) {
      known = homes();
      number = folders.indexOf(folder) + 1;
      everyMessage = mode == LabelMode.FOLDERS && number < folders.size();
    }
    LabelFilter filter = new LabelFilter(visitor, known, number, everyMessage);
    long count = account.read(folder, filter);
    known.finish(number);
    return count - filter.hidden;
  }

  /**
   * A label that is not chosen gets only what no chosen one has, and keeps that from the archive.
   */
  private MessageHomes homes() throws IOException {
    if (homes != null) {
      return homes;
    }
    List<Folder> labels = new ArrayList<>(folders.subList(0, folders.size() - 1));
    labels.sort(
        Comparator.comparing((Folder label) -> !chosen.contains(label))
            .thenComparing(GmailSource::rank));
    if (archiveLabel != null) {
      long chosenLabels = labels.stream().filter(chosen::contains).count();
      labels.add(mode == LabelMode.FOLDERS ? 0 : (int) chosenLabels, archiveLabel);
    }
    MessageHomes found = new MessageHomes();
    try {
      for (Folder label : labels) {
        list(
            label, label.equals(archiveLabel) ? folders.size() : folders.indexOf(label) + 1, found);
      }
    } catch (IOException | RuntimeException e) {
      found.close();
      throw e;
    }
    homes = found;
    return found;
  }

  /** Among labels of one rank, the names decide. */
  private static int rank(Folder label) {
    if (label.path().isEmpty()) {
      return 0;
    }
    return label.role() == Role.SENT || label.role() == Role.DRAFTS ? 1 : 2;
  }

  private void list(Folder label, int number, MessageHomes found) throws IOException {
    try {
      account.read(
          label,
          new Visitor() {
            @Override
            public boolean wants(Entry entry) throws IOException {
              found.offer(entry.key(), number);
              return false;
            }

            @Override
            public void accept(Mail mail) {}
          });
    } catch (StoreException e) {
      // A label that cannot be read is named when its own turn comes.
      if (e.kind() != StoreException.Kind.IO && e.kind() != StoreException.Kind.MISSING) {
        throw e;
      }
    }
  }

  @Override
  public boolean mayHide(Folder unlisted) throws IOException {
    return account.mayHide(unlisted);
  }

  @Override
  public void awaitChange(Duration timeout) throws IOException, InterruptedException {
    account.awaitChange(timeout);
  }

  @Override
  public void close() throws IOException {
    account.close();
    forgetHomes();
  }

  private synchronized void forgetHomes() throws IOException {
    try (MessageHomes old = homes) {
      homes = null;
    }
  }

  /** Hides the messages for which another folder answers. */
  private static final class LabelFilter implements Visitor {
    private final Visitor visitor;
    private final MessageHomes homes;
    private final int folder;
    private final boolean everyMessage;
    long hidden;

    LabelFilter(Visitor visitor, MessageHomes homes, int folder, boolean everyMessage) {
      this.visitor = visitor;
      this.homes = homes;
      this.folder = folder;
      this.everyMessage = everyMessage;
    }

    @Override
    public void begin(String validity) throws IOException {
      visitor.begin(validity);
    }

    /** A message without an X-GM-MSGID has its UID for a key, and is never hidden. */
    @Override
    public boolean wants(Entry entry) throws IOException {
      if (entry.key().equals(entry.id()) || homes.claim(entry.key(), folder) || everyMessage) {
        return visitor.wants(entry);
      }
      hidden++;
      return false;
    }

    @Override
    public void accept(Mail mail) throws IOException {
      visitor.accept(mail);
    }

    @Override
    public void unreadable(String id, String reason) throws IOException {
      visitor.unreadable(id, reason);
    }

    @Override
    public void notice(String id, String text) throws IOException {
      visitor.notice(id, text);
    }
  }
}
