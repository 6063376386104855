package dev.mailmend.store.imap;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.FetchResponse;
import dev.mailmend.store.imap.protocol.LiteralSpool;
import dev.mailmend.store.imap.protocol.Uids;
import dev.mailmend.store.imap.quirks.NulBytes;
import dev.mailmend.store.imap.quirks.StandIn;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One pass over a mailbox: it fetches in batches, and singly what a batch did not bring whole. */
final class FolderReader {
  private static final long BATCH_BYTES = 4 << 20;

  private final ReadSession session;
  private final ReadHistory history;
  private final String historyKey;
  private final Folder folder;
  private final Source.Visitor visitor;
  private final MessageListing listing;
  private final BatchSize bytes = new BatchSize(SingleFetch.LEAST_BYTES, BATCH_BYTES);

  /** The messages that the visitor wants and has not had yet. */
  private final NavigableMap<Long, FetchResponse> pending = new TreeMap<>();

  /** Bodies that came before their turn, or that need another command first. */
  private final Map<Long, Content> held = new HashMap<>();

  private long heldBytes;
  private long lastAsked;
  private long gone;
  private long reachedUid;
  private long reachedBytes;
  private boolean inVisitor;

  private FolderReader(
      ReadSession session,
      ReadHistory history,
      String mailbox,
      MessageListing listing,
      Folder folder,
      Source.Visitor visitor) {
    this.session = session;
    this.history = history;
    this.historyKey = session.opened().validity() + " " + mailbox;
    this.folder = folder;
    this.visitor = visitor;
    this.listing = listing;
  }

  /** What a pass ends with. Its count is the one that {@link Source#read} returns. */
  record Result(long count, long nextUid) {}

  static Result read(ConnectionPool pool, String mailbox, Folder folder, Source.Visitor visitor)
      throws IOException {
    return readAfter(0, pool, mailbox, folder, visitor);
  }

  /** Shows and counts only the messages with a higher UID. */
  static Result readAfter(
      long uid, ConnectionPool pool, String mailbox, Folder folder, Source.Visitor visitor)
      throws IOException {
    Source.Memory memory = uid == 0 ? visitor.memory() : null;
    try (var session = new ReadSession(pool, mailbox, memory != null)) {
      visitor.begin(session.opened().validity());
      MessageListing listing =
          memory == null ? MessageListing.of(session, uid) : CatchUpListing.of(session, memory);
      return new FolderReader(session, pool.history(), mailbox, listing, folder, visitor).read();
    }
  }

  private Result read() throws IOException {
    try {
      for (var page = listing.next(); page != null; page = listing.next()) {
        choose(page);
        while (!pending.isEmpty()) {
          fetchBatch();
          catchUp();
        }
      }
      return new Result(listing.count() - gone, session.opened().nextUid());
    } catch (StoreException e) {
      boolean advanced =
          !inVisitor
              && e.kind() == Kind.TEMPORARY
              && history.advance(historyKey, listing.lastUid, reachedUid, reachedBytes);
      throw advanced ? e.afterProgress() : e;
    } finally {
      for (Content body : held.values()) {
        LiteralSpool.release(body);
      }
    }
  }

  private void choose(MessageListing.Page page) throws IOException {
    for (FetchResponse listed : page.messages()) {
      CommandStatus failure = page.failures().get(listed.uid());
      if (failure != null) {
        giveUp(listed.uid(), failure);
        continue;
      }
      inVisitor = true;
      if (visitor.wants(listed.entry())) {
        pending.put(listed.uid(), listed);
      }
      inVisitor = false;
    }
  }

  /** Asks for the first pending messages that fit one command. */
  private void fetchBatch() throws IOException {
    List<Long> batch = new ArrayList<>();
    long size = 0;
    int most = session.messagesInCommand(Uids.MAX_IN_COMMAND);
    for (FetchResponse listed : pending.values()) {
      long more = listed.size() < 0 ? SingleFetch.LEAST_BYTES : listed.size();
      if (size + more > bytes.get() || batch.size() == most) {
        break;
      }
      if (!held.containsKey(listed.uid())) {
        batch.add(listed.uid());
        size += more;
      }
    }
    if (batch.isEmpty()) {
      return;
    }
    lastAsked = batch.get(batch.size() - 1);
    CommandStatus status =
        session.ask("UID FETCH " + Uids.format(batch) + " (UID BODY.PEEK[])", this::take);
    if (session.broke(status)) {
      bytes.shrinkBelow(size);
      return;
    }
    bytes.grow();
    batch.removeIf(uid -> !pending.containsKey(uid) || held.containsKey(uid));
    if (!batch.isEmpty()) {
      pending.keySet().removeAll(expunged(batch));
    }
  }

  private void take(FetchResponse fetched) throws IOException {
    FetchResponse listed = pending.get(fetched.uid());
    Content body = fetched.body();
    // An empty body is how some servers give a message that was just expunged.
    if (listed == null || body == null || body.size() == 0 || held.containsKey(fetched.uid())) {
      return;
    }
    if (StandIn.is(body, listed.uid(), listed.size())) {
      return;
    }
    history.noteSize(body.size() == listed.size());
    if (fetched.uid() == pending.firstKey() && body.size() >= listed.size() && !hidesNul(body)) {
      pending.remove(fetched.uid());
      accept(listed, body);
    } else if (heldBytes < BATCH_BYTES) {
      session.keepBody();
      held.put(fetched.uid(), body);
      heldBytes += body.size();
    }
  }

  /** Hands over what is held, in order, and downloads one message that is missing before it. */
  private void catchUp() throws IOException {
    boolean downloaded = false;
    while (!pending.isEmpty()) {
      FetchResponse listed = pending.firstEntry().getValue();
      Content body = held.remove(listed.uid());
      if (body == null && (downloaded || !needsDownload(listed))) {
        return;
      }
      downloaded |= body == null;
      pending.remove(listed.uid());
      try {
        heldBytes -= body == null ? 0 : body.size();
        if (body != null && body.size() >= listed.size()) {
          restoreAndAccept(listed, body);
        } else {
          download(listed, body);
        }
      } finally {
        LiteralSpool.release(body);
      }
    }
  }

  /** Whether a batch has failed to bring the message, or no batch has room for it. */
  private boolean needsDownload(FetchResponse listed) {
    return listed.uid() <= lastAsked
        || Math.max(listed.size(), SingleFetch.LEAST_BYTES) > bytes.get();
  }

  private void download(FetchResponse listed, @Nullable Content start) throws IOException {
    SingleFetch download = history.resume(historyKey, listed);
    if (download == null) {
      download = SingleFetch.of(listed);
      if (start != null) {
        download.beginWith(start);
      }
    }
    CommandStatus failure;
    try {
      failure = download.complete(session, bytes);
    } catch (IOException e) {
      reachedUid = listed.uid();
      reachedBytes = download.size();
      history.keep(historyKey, download);
      throw e;
    }
    try (SingleFetch done = download) {
      if (start == null && failure == null) {
        history.noteSize(done.size() == listed.size());
      }
      if (failure != null) {
        giveUp(listed.uid(), failure);
      } else if (done.size() >= listed.size() || mayBeWhole(done.content())) {
        restoreAndAccept(listed, done.content());
      } else {
        String reason = "it sent " + done.size() + " of its " + listed.size() + " bytes";
        giveUp(listed.uid(), new CommandStatus(CommandStatus.Verdict.REFUSED, reason));
      }
    }
  }

  /** A short body counts only from a server whose sizes are mostly wrong, and if it ends a line. */
  private boolean mayBeWhole(Content body) throws IOException {
    try (InputStream in = body.open()) {
      in.skipNBytes(body.size() - 1);
      return (session.estimatesSizes() || history.sizesAreEstimates()) && in.read() == '\n';
    }
  }

  private boolean hidesNul(Content body) throws IOException {
    return session.offers("BINARY") && NulBytes.mayBeHiddenIn(body);
  }

  private void restoreAndAccept(FetchResponse listed, Content body) throws IOException {
    if (!hidesNul(body)) {
      accept(listed, body);
      return;
    }
    try (SingleFetch decoded = SingleFetch.decoded(listed);
        LiteralSpool restored = new LiteralSpool()) {
      if (decoded.complete(session, bytes) == null
          && NulBytes.restore(body, decoded.content(), restored)) {
        accept(listed, restored.content());
      } else {
        inVisitor = true;
        visitor.notice(
            listed.entry().id(),
            "it is copied as the server shows it, where a byte 0x80 may stand for NUL");
        accept(listed, body);
      }
    }
  }

  private void accept(FetchResponse listed, Content body) throws IOException {
    inVisitor = true;
    visitor.accept(new Mail(folder, listed.entry(), body, null, null));
    inVisitor = false;
    reachedUid = listed.uid();
    reachedBytes = Long.MAX_VALUE;
  }

  private void giveUp(long uid, CommandStatus failure) throws IOException {
    if (expunged(List.of(uid)).isEmpty()) {
      String reason = failure.ok() ? "it sent nothing" : failure.text();
      inVisitor = true;
      visitor.unreadable(Long.toString(uid), "the server cannot give it: " + reason);
      inVisitor = false;
    }
  }

  /** Silence about a message is no proof that it is gone: the server's count must fall too. */
  private Set<Long> expunged(List<Long> uids) throws IOException {
    Set<Long> absent = session.absent(uids);
    if (absent.isEmpty()
        || gone + absent.size() > session.departures()
        || !listing.provesGone(absent)) {
      return Set.of();
    }
    gone += absent.size();
    return absent;
  }
}
