package dev.mailmend.store.imap;

import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.StoreException;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * One pass over a mailbox, a window of messages at a time. It sends only EXAMINE and FETCH with
 * BODY.PEEK, which change nothing, not even {@code \Recent}.
 */
final class FolderReader {
  private static final int WINDOW = 1000;
  private static final long BATCH_BYTES = 4 << 20;
  private static final long LAST_UID = 0xFFFF_FFFFL;
  private static final String ENTRY = "(UID FLAGS INTERNALDATE RFC822.SIZE)";

  /** Takes what is fetched of a message, and says whether that is what was asked for. */
  private interface Taker {
    boolean take(Fetched fetched) throws IOException;
  }

  private final Pool pool;
  private final String mailbox;
  private final Folder folder;
  private final Source.Visitor visitor;
  private Connection connection;
  private String validity = "";
  private long gone;

  private FolderReader(Pool pool, String mailbox, Folder folder, Source.Visitor visitor)
      throws IOException {
    this.pool = pool;
    this.mailbox = mailbox;
    this.folder = folder;
    this.visitor = visitor;
    this.connection = pool.take();
  }

  /** The count is the one that {@link Source#read} returns. */
  record Result(long count, String nextUid) {}

  static Result read(Pool pool, String mailbox, Folder folder, Source.Visitor visitor)
      throws IOException {
    var reader = new FolderReader(pool, mailbox, folder, visitor);
    try {
      return reader.read();
    } finally {
      pool.giveBack(reader.connection);
    }
  }

  private Result read() throws IOException {
    Selection selection = connection.select("EXAMINE", mailbox);
    validity = selection.validity();
    visitor.begin(validity);
    long done = 0;
    long next = Uids.number(selection.nextUid());
    // Positions only cut the UIDs into ranges, so no expunge can make the pass skip a message.
    // Counted from the end, they also stay right when the mail that is done is expunged.
    for (int left = selection.messages(); left > 0; left -= WINDOW) {
      long last = left <= WINDOW ? LAST_UID : uidAt(connection.messages() - left + WINDOW);
      if (last > done) {
        visit(
            list(done + 1, last).values().stream()
                .filter(m -> next == 0 || m.uid() < next)
                .toList());
        done = last;
      }
    }
    return new Result(selection.messages() - gone, selection.nextUid());
  }

  /** 0 if there is none. */
  private long uidAt(int position) throws IOException {
    long[] uid = {0};
    if (position > 0) {
      attempt(
          new Command("FETCH " + position + " (UID)"),
          response -> {
            if (response.keyEquals("FETCH") && response.getNumber() == position) {
              uid[0] = Math.max(uid[0], Fetched.parse(response, connection).uid());
            }
          });
    }
    return uid[0];
  }

  private NavigableMap<Long, Fetched> list(long first, long last) throws IOException {
    String range = first + ":" + (last == LAST_UID ? "*" : last);
    NavigableMap<Long, Fetched> listed = new TreeMap<>();
    Taker lister = fetched -> listed.merge(fetched.uid(), fetched, Fetched::updatedBy).size() >= 0;
    if (!fetch(range, ENTRY, lister).ok()) {
      Status status = fetch(range, "(UID)", lister);
      if (!status.ok()) {
        throw connection.cannot("list the messages of " + folder.name(), status);
      }
      listed.keySet().removeIf(uid -> uid < first || uid > last);
      NavigableSet<Long> missing = new TreeSet<>();
      listed.values().stream()
          .filter(known -> known.size() < 0)
          .forEach(known -> missing.add(known.uid()));
      fetchAll(missing, ENTRY, lister);
      listed.values().removeIf(fetched -> fetched.size() < 0);
    }
    return listed.subMap(first, true, last, true);
  }

  private void visit(Collection<Fetched> window) throws IOException {
    Map<Long, Entry> batch = new TreeMap<>();
    long bytes = 0;
    for (Fetched listed : window) {
      Entry entry = listed.entry();
      if (visitor.wants(entry)) {
        batch.put(listed.uid(), entry);
        bytes += entry.size();
        if (bytes >= BATCH_BYTES || batch.size() == Uids.MAX_IN_COMMAND) {
          handOver(batch);
          batch.clear();
          bytes = 0;
        }
      }
    }
    handOver(batch);
  }

  private void handOver(Map<Long, Entry> batch) throws IOException {
    fetchAll(
        new TreeSet<>(batch.keySet()),
        "(UID BODY.PEEK[])",
        fetched -> {
          Entry entry = batch.get(fetched.uid());
          Content body = fetched.body();
          // An empty body is how some servers give a message that was just expunged.
          if (entry == null || body == null || (body.size() == 0 && entry.size() > 0)) {
            return false;
          }
          visitor.accept(new Mail(folder, entry, body, null, null));
          return true;
        });
  }

  /** Each message is taken once, or is gone, or is reported as unreadable. */
  private void fetchAll(NavigableSet<Long> pending, String items, Taker taker) throws IOException {
    Taker once =
        fetched ->
            pending.contains(fetched.uid()) && taker.take(fetched) && pending.remove(fetched.uid());
    while (!pending.isEmpty()) {
      List<Long> asked = pending.stream().limit(Uids.MAX_IN_COMMAND).toList();
      fetch(Uids.format(asked), items, once);
      if (!pending.isEmpty() && pending.first() <= asked.get(asked.size() - 1)) {
        dropExpunged(pending);
        if (!pending.isEmpty()) {
          long suspect = pending.first();
          Status status = fetch(Long.toString(suspect), items, once);
          if (pending.remove(suspect)) {
            String reason = status.ok() ? "it sent nothing" : status.text();
            visitor.unreadable(Long.toString(suspect), "the server cannot give it: " + reason);
          }
        }
      }
    }
  }

  private void dropExpunged(NavigableSet<Long> uids) throws IOException {
    // Until it has told of an expunge, a server lists the message.
    attempt(new Command("NOOP"), Connection.Listener.NONE);
    NavigableSet<Long> present = new TreeSet<>();
    if (fetch(uids.first() + ":" + uids.last(), "(UID)", seen -> present.add(seen.uid())).ok()) {
      gone += uids.size();
      uids.retainAll(present);
      gone -= uids.size();
    }
  }

  private Status fetch(String uids, String items, Taker taker) throws IOException {
    return attempt(
        new Command("UID FETCH " + uids + " " + items),
        response -> {
          if (response.keyEquals("FETCH")) {
            taker.take(Fetched.parse(response, connection));
          }
        });
  }

  /** A refusal may cost the connection, and then the pass goes on with another. */
  private Status attempt(Command command, Connection.Listener listener) throws IOException {
    Status status = connection.attempt(command, listener);
    if (!connection.isOpen()) {
      pool.giveBack(connection);
      connection = pool.take();
      if (!connection.select("EXAMINE", mailbox).validity().equals(validity)) {
        throw new StoreException(
            StoreException.Kind.TEMPORARY, folder.name() + " was replaced while it was read");
      }
    }
    return status;
  }
}
