package dev.mailmend.store.imap;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.io.file.Processes;
import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.FetchResponse;
import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.Mailbox;
import dev.mailmend.store.imap.protocol.MailboxStatus;
import dev.mailmend.store.imap.protocol.ResponseReader;
import dev.mailmend.store.imap.protocol.Uids;
import dev.mailmend.store.imap.quirks.Quirk;
import java.io.IOException;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;

/**
 * A mailbox that stays open for reading while connections come and go. It sends nothing that
 * changes the mailbox, not even {@code \Recent}.
 */
final class ReadSession implements AutoCloseable {
  /**
   * Takes a FETCH response. What it throws reaches the caller, and never counts as a broken link.
   */
  interface Taker {
    void take(FetchResponse fetched) throws IOException;
  }

  /** Hears of a range of UIDs whose messages have left the mailbox. */
  interface Vanished {
    void heard(long first, long last);
  }

  /** A request that fails this often is tried beside requests for other messages. */
  private static final int TRIES_BEFORE_COMPARING = 3;

  private static final int TRIES = 5;
  private static final int TRIES_IF_REFUSED = 3;
  private static final int OTHERS_TRIED = 8;
  private static final int CONNECTS = 4;
  private static final long PAUSE_MILLIS = 50;

  /** Time-outs are left to the job's own retries, which the user controls. */
  private static final Duration LONGEST_RECONNECT = Duration.ofSeconds(5);

  private final ConnectionPool pool;
  private final String mailbox;
  private final boolean inDetail;
  private final MailboxStatus first;
  private ImapConnection connection;
  private MailboxStatus latest;
  private int messages;
  private int position;
  private long renumberings;
  private long departures;
  private boolean takerFailed;
  private final List<Vanished> vanished = new ArrayList<>();

  /** The lowest and the highest UIDs that were seen, where no sequence number can be asked for. */
  private final List<Long> sample = new ArrayList<>();

  /** For {@code inDetail}, see {@link MailboxStatus#examine(ImapConnection, String, boolean)}. */
  ReadSession(ConnectionPool pool, String mailbox, boolean inDetail) throws IOException {
    this.inDetail = inDetail;
    this.pool = pool;
    this.mailbox = mailbox;
    this.connection = pool.take();
    try {
      this.first = examine();
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
    this.latest = first;
    this.messages = first.messages();
  }

  /** The mailbox as it was when it was first opened. */
  MailboxStatus opened() {
    return first;
  }

  /** The server's count at the latest opening, less those of them that it has expunged since. */
  int messages() {
    return messages;
  }

  /** A sequence number that moves down as earlier messages are expunged. */
  int position() {
    return position;
  }

  void moveTo(int newPosition) {
    position = newPosition;
  }

  /** Grows whenever sequence numbers may have changed. */
  long renumberings() {
    return renumberings;
  }

  /** How many messages have left the mailbox since it was first opened, by the server's counts. */
  long departures() {
    return departures;
  }

  boolean listsGmailKeys() {
    return pool.gmailKeys() && offers(MessageListing.GMAIL);
  }

  boolean offers(String capability) {
    return connection.has(capability);
  }

  boolean takesOnlyUids() {
    return connection.hasEnabled("UIDONLY");
  }

  boolean estimatesSizes() {
    return connection.greetingShows(Quirk.ESTIMATED_SIZES);
  }

  int messagesInCommand(int wanted) {
    return connection.messagesInCommand(wanted);
  }

  List<String> uidSets(List<Long> uids) {
    return connection.uidSets(uids);
  }

  void onVanished(Vanished listener) {
    vanished.add(listener);
  }

  /** Sends a FETCH or NOOP. A broken link is a status like any other, but throttling is thrown. */
  CommandStatus ask(String command, Taker taker) throws IOException {
    return ask(new ImapCommand(command), taker);
  }

  CommandStatus ask(ImapCommand command, Taker taker) throws IOException {
    return exchange(
        command,
        response -> {
          if (response.keyEquals("FETCH")) {
            FetchResponse fetched = FetchResponse.parse(response, connection);
            noteInSample(fetched.uid());
            takerFailed = true;
            taker.take(fetched);
            takerFailed = false;
          }
        });
  }

  /**
   * Asks what has become of the messages up to a UID since a mod-sequence (RFC 7162). Only a server
   * with QRESYNC tells which have left.
   *
   * @return whether the answer is whole
   */
  boolean askChanges(long lastUid, long modSeq, Taker reflagged, Vanished left) throws IOException {
    connect();
    String since = modSeq + (connection.hasEnabled("QRESYNC") ? " VANISHED" : "");
    CommandStatus status =
        exchange(
            new ImapCommand("UID FETCH 1:" + lastUid + " (UID FLAGS) (CHANGEDSINCE " + since + ")"),
            response -> {
              if (response.keyEquals("FETCH")) {
                reflagged.take(FetchResponse.parse(response, connection));
              } else if (response.keyEquals("VANISHED") && isEarlier(response)) {
                readRanges(response.getRest().replaceFirst(".*\\)", ""), left);
              }
            });
    return status.ok() && !status.hasCode("MESSAGELIMIT");
  }

  private static boolean isEarlier(IMAPResponse vanished) {
    return vanished.getRest().strip().startsWith("(");
  }

  private void noteInSample(long uid) {
    if (takesOnlyUids() && (sample.isEmpty() || uid > sample.get(sample.size() - 1))) {
      sample.add(uid);
      if (sample.size() > OTHERS_TRIED) {
        sample.remove(OTHERS_TRIED / 2);
      }
    }
  }

  /** The UIDs at these sequence numbers, by SEARCH. */
  List<Long> search(String positions) throws IOException {
    Set<Long> uids = new TreeSet<>();
    exchange(
        new ImapCommand("UID SEARCH " + positions),
        response -> {
          if (response.keyEquals("SEARCH")) {
            Arrays.stream(response.getRest().split(" ")).map(Uids::number).forEach(uids::add);
          }
        });
    uids.remove(0L);
    return List.copyOf(uids);
  }

  /** See {@link ResponseReader#keepBody}. */
  void keepBody() {
    connection.keepBody();
  }

  /** Whether the last command failed in a way that a later or smaller one may not. */
  boolean broke(CommandStatus status) {
    return status.later() || !connection.isOpen();
  }

  /**
   * Decides what follows from the latest of several failures in a row to fetch one message.
   *
   * @param items what to ask of other messages, to tell a bad message from a server that is down
   * @return false if the message is to be given up
   * @throws StoreException if the server gives no other message either
   */
  boolean shouldRetry(
      long uid, int failures, CommandStatus failure, String items, Predicate<FetchResponse> served)
      throws IOException {
    if (!failure.later()) {
      return failures < TRIES_IF_REFUSED;
    }
    if (failures >= TRIES_BEFORE_COMPARING && !servesOthers(uid, items, served)) {
      throw putOff(failure);
    }
    Processes.sleep(PAUSE_MILLIS * (failures % TRIES));
    return failures < TRIES;
  }

  private boolean servesOthers(long uid, String items, Predicate<FetchResponse> served)
      throws IOException {
    boolean[] found = {messages <= 1};
    int tried = takesOnlyUids() ? sample.size() : Math.min(messages, OTHERS_TRIED);
    for (int i = 0; i < tried && !found[0]; i++) {
      String other =
          takesOnlyUids()
              ? "UID FETCH " + sample.get(i)
              : "FETCH " + (messages - (long) i * (messages - 1) / (tried - 1));
      ask(other + " " + items, fetched -> found[0] |= fetched.uid() != uid && served.test(fetched));
    }
    return found[0];
  }

  /** Returns those of the messages that the server no longer lists. */
  Set<Long> absent(Collection<Long> uids) throws IOException {
    // Until it has told of an expunge, a server lists the message.
    ask("NOOP", fetched -> {});
    Set<Long> absent = new HashSet<>(uids);
    CommandStatus status =
        ask("UID FETCH " + Uids.format(uids) + " (UID)", fetched -> absent.remove(fetched.uid()));
    return status.ok() ? absent : Set.of();
  }

  StoreException putOff(CommandStatus status) {
    return new StoreException(
            Kind.TEMPORARY, "cannot read " + Mailbox.decode(mailbox) + " for now: " + status.text())
        .afterAnswer(Duration.ZERO);
  }

  StoreException cannot(String action, CommandStatus status) {
    return connection.cannot(action + " " + Mailbox.decode(mailbox), status);
  }

  /** Makes a new connection if the last one has ended. */
  void connect() throws IOException {
    if (connection.isOpen()) {
      return;
    }
    MailboxStatus now = examine();
    if (!now.validity().equals(first.validity())) {
      throw new StoreException(
          Kind.TEMPORARY, Mailbox.decode(mailbox) + " was replaced while it was read");
    }
    if (now.messages() != messages || now.nextUid() != latest.nextUid() || now.nextUid() == 0) {
      renumberings++;
    }
    long arrived = first.nextUid() == 0 ? 0 : Math.max(0, now.nextUid() - first.nextUid());
    departures = Math.max(departures, first.messages() + arrived - now.messages());
    latest = now;
    messages = now.messages();
    position = Math.min(position, messages);
  }

  private MailboxStatus examine() throws IOException {
    long deadline = System.nanoTime() + LONGEST_RECONNECT.toNanos();
    for (int tries = 1; ; tries++) {
      try {
        if (!connection.isOpen()) {
          pool.giveBack(connection);
          connection = pool.take();
        }
        return MailboxStatus.examine(connection, mailbox, inDetail);
      } catch (StoreException e) {
        boolean cut = e.kind() == Kind.TEMPORARY && e.getCause() != null && !pool.isClosed();
        if (!cut || tries == CONNECTS || System.nanoTime() > deadline) {
          throw e;
        }
        Processes.sleep(PAUSE_MILLIS * tries * tries);
      }
    }
  }

  private CommandStatus exchange(ImapCommand command, ImapConnection.Listener listener)
      throws IOException {
    connect();
    CommandStatus status;
    try {
      status =
          connection.exchange(
              command,
              response -> {
                if (response.keyEquals("EXPUNGE")) {
                  expunged(response.getNumber());
                } else if (response.keyEquals("VANISHED") && !isEarlier(response)) {
                  readRanges(response.getRest(), this::vanished);
                }
                listener.heard(response);
              });
    } catch (StoreException e) {
      boolean garbled = e.getCause() instanceof ProtocolException;
      if (takerFailed || pool.isClosed() || !(garbled || e.kind() == Kind.TEMPORARY)) {
        throw e;
      }
      return new CommandStatus(
          garbled ? CommandStatus.Verdict.REFUSED : CommandStatus.Verdict.LATER,
          String.valueOf(e.getMessage()));
    }
    // Reading needs no room, so a quota that stops it is one of traffic.
    if (status.throttles() || status.verdict() == CommandStatus.Verdict.FULL) {
      throw connection.putOff(status);
    }
    return status;
  }

  private void expunged(int number) {
    position -= number <= position ? 1 : 0;
    messages -= number <= messages ? 1 : 0;
    departures++;
    renumberings++;
  }

  private void vanished(long low, long high) {
    long highestCounted = latest.nextUid() == 0 ? high : Math.min(high, latest.nextUid() - 1);
    messages -= (int) Math.min(messages, Math.max(0, highestCounted - low + 1));
    departures += high - low + 1;
    renumberings++;
    vanished.forEach(listener -> listener.heard(low, high));
    position = Math.min(position, messages);
  }

  private static void readRanges(String set, Vanished listener) {
    for (String range : set.strip().split(",", -1)) {
      long one = Uids.number(range.substring(0, Math.max(0, range.indexOf(':'))));
      long other = Uids.number(range.substring(range.indexOf(':') + 1));
      long low = one > 0 ? Math.min(one, other) : other;
      if (low > 0) {
        listener.heard(low, Math.max(one, other));
      }
    }
  }

  @Override
  public void close() {
    pool.giveBack(connection);
  }
}
