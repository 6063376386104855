package dev.mailmend.store.imap;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.io.file.Processes;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Source;
import dev.mailmend.store.imap.flags.DroppedFlags;
import dev.mailmend.store.imap.flags.FlagUpdates;
import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.FetchResponse;
import dev.mailmend.store.imap.protocol.FlagNames;
import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.ImapConnection.Listener;
import dev.mailmend.store.imap.protocol.InternalDate;
import dev.mailmend.store.imap.protocol.Mailbox;
import dev.mailmend.store.imap.protocol.MailboxStatus;
import dev.mailmend.store.imap.protocol.OpenedMailbox;
import dev.mailmend.store.imap.protocol.Uids;
import dev.mailmend.store.imap.protocol.WireContent;
import dev.mailmend.store.imap.quirks.EightBitHeader;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Appends to one mailbox. An APPEND is sent again only after the server has refused it. */
final class MailboxWriter implements FolderWriter {
  private static final long PAUSE_MILLIS = 100;
  private static final int LONGEST_PAUSE = 10;
  private static final String NOT_KEPT =
      "the server answered OK and made no copy, as Gmail does if the folder has the same message;"
          + " --skip leaves it out";

  /**
   * @param index its place in the group
   */
  private record Message(
      int index, Content content, WireContent wire, Flags flags, @Nullable Instant arrival) {
    /** Returns the message without what a server may refuse it for: flags, and a future date. */
    Message plain(boolean withSystemFlags) {
      boolean future = arrival != null && arrival.isAfter(Instant.now().plus(Duration.ofHours(1)));
      List<String> kept =
          flags.names().stream().filter(f -> withSystemFlags && FlagNames.isSystem(f)).toList();
      return new Message(index, content, wire, Flags.of(kept), future ? null : arrival);
    }
  }

  /**
   * @param ids one for each message if it succeeded, empty ones if the server does not tell
   */
  private record Result(CommandStatus status, List<String> ids) {}

  private record Answer(CommandStatus status, @Nullable MailboxStatus before) {}

  /**
   * What the server takes in one APPEND.
   *
   * @param bytes of one message (RFC 7889)
   */
  private record Offer(int messages, long bytes, boolean binary) {
    static Offer of(ImapConnection connection) {
      long most =
          Math.min(connection.limit("SAVELIMIT"), connection.messagesInCommand(Integer.MAX_VALUE));
      return new Offer(
          connection.has("MULTIAPPEND") ? (int) most : 1,
          connection.limit("APPENDLIMIT"),
          connection.has("BINARY"));
    }
  }

  private final ConnectionPool pool;
  private final LateAppends late;
  private final AppendHistory history;
  private final String mailbox;
  private final MailboxStatus opened;
  private final boolean created;
  private final AppendReceipts receipts;
  private final DroppedFlags dropped = new DroppedFlags();
  private final CopyCheck copies;
  private Guard guard = Guard.NONE;

  /** Whether a message with 8-bit bytes in its header is sent as RFC 6855 §4 had it. */
  private boolean marksUtf8;

  private boolean guardFailed;

  MailboxWriter(
      ConnectionPool pool,
      LateAppends late,
      AppendHistory history,
      String mailbox,
      MailboxStatus opened,
      boolean created) {
    this.pool = pool;
    this.late = late;
    this.history = history;
    this.mailbox = mailbox;
    this.opened = opened;
    this.created = created;
    this.receipts = new AppendReceipts(pool, mailbox, opened);
    this.copies = new CopyCheck(mailbox, opened.messages());
  }

  @Override
  public String validity() {
    return opened.validity();
  }

  @Override
  public boolean created() {
    return created;
  }

  @Override
  public boolean wasEmpty() {
    return opened.messages() == 0;
  }

  @Override
  public List<Outcome> write(List<Mail> group, Guard guard) throws IOException {
    this.guard = guard;
    copies.beginGroup();
    Offer offer = pool.with(Offer::of);
    long batchBytes = history.batchBytes();
    Outcome[] outcomes = new Outcome[group.size()];
    List<Message> batch = new ArrayList<>();
    List<Message> suspects = new ArrayList<>();
    long bytes = 0;
    for (int i = 0; i < group.size(); i++) {
      Content content = group.get(i).content();
      Entry entry = group.get(i).entry();
      var message =
          new Message(i, content, new WireContent(content), entry.flags(), entry.arrival());
      String obstacle = obstacle(message.wire(), offer);
      if (obstacle != null) {
        outcomes[i] = new Outcome.Refused(obstacle);
      } else if (history.isSuspicious(content)) {
        suspects.add(message);
      } else {
        if (bytes + content.size() > batchBytes || batch.size() == offer.messages()) {
          deliver(batch, outcomes);
          batch.clear();
          bytes = 0;
        }
        batch.add(message);
        bytes += history.failures(content) > 0 ? batchBytes : content.size();
      }
    }
    deliver(batch, outcomes);
    deliverSuspects(suspects, outcomes);
    history.groupEnded();
    Set<Long> missing = pool.with(connection -> inspect(connection, copies.questions(connection)));
    return Stream.of(outcomes)
        .map(
            outcome ->
                outcome instanceof Outcome.Stored copy && missing.contains(Uids.number(copy.id()))
                    ? new Outcome.Refused(NOT_KEPT)
                    : outcome)
        .toList();
  }

  @Override
  public void readBack(Source.Visitor visitor) throws IOException {
    if (copies.anyDoubtful()) {
      pool.with(
          connection -> {
            copies.readBack(connection, visitor);
            return true;
          });
    }
  }

  /** These go last, so that the fate of the others shows whether the server is at fault. */
  private void deliverSuspects(List<Message> suspects, Outcome[] outcomes) throws IOException {
    for (Message message : suspects) {
      String refusal = history.refusal(message.content());
      if (refusal != null) {
        outcomes[message.index()] = new Outcome.Refused(refusal);
      } else {
        int failures = history.failures(message.content());
        Processes.sleep(PAUSE_MILLIS * Math.min(failures, LONGEST_PAUSE));
        deliver(List.of(message), outcomes);
      }
    }
  }

  private static @Nullable String obstacle(WireContent wire, Offer offer) {
    if (wire.size() == 0) {
      return "IMAP cannot store an empty message";
    }
    if (wire.needsBinary() && !offer.binary()) {
      return "it has a NUL byte or binary data, which would be altered:"
          + " the server does not offer BINARY (RFC 3516)";
    }
    return wire.size() > offer.bytes()
        ? "it has " + wire.size() + " bytes, and the server takes at most " + offer.bytes()
        : null;
  }

  /** A MULTIAPPEND stores all or none (RFC 3502), so halving finds the messages at fault. */
  private void deliver(List<Message> messages, Outcome[] outcomes) throws IOException {
    if (messages.isEmpty()) {
      return;
    }
    Result result = append(messages);
    if (!result.status().ok() && mayNeedUtf8Mark(messages)) {
      marksUtf8 = true;
      Result marked = append(messages);
      marksUtf8 = marked.status().ok();
      result = marksUtf8 ? marked : result;
    }
    if (result.status().ok()) {
      for (int i = 0; i < messages.size(); i++) {
        outcomes[messages.get(i).index()] = stored(messages.get(i), result.ids().get(i));
      }
    } else if (messages.size() > 1) {
      deliver(messages.subList(0, messages.size() / 2), outcomes);
      deliver(messages.subList(messages.size() / 2, messages.size()), outcomes);
    } else {
      outcomes[messages.get(0).index()] = deliverPlain(messages.get(0), result.status());
    }
  }

  private boolean mayNeedUtf8Mark(List<Message> refused) throws IOException {
    return !marksUtf8
        && refused.size() == 1
        && EightBitHeader.isIn(refused.get(0).content())
        && pool.with(connection -> connection.hasEnabled("UTF8=ACCEPT"));
  }

  /** A message is not held back for its flags: it gets those that the server takes. */
  private Outcome deliverPlain(Message message, CommandStatus refusal) throws IOException {
    Message tried = message;
    CommandStatus status = refusal;
    for (Message plain : List.of(message.plain(true), message.plain(false))) {
      Result result = plain.equals(tried) ? new Result(status, List.of()) : append(List.of(plain));
      if (result.status().ok()) {
        Outcome outcome = stored(plain, result.ids().get(0));
        if (outcome instanceof Outcome.Stored copy && !copy.id().isEmpty()) {
          changeFlags(Map.of(copy.id(), new FlagChange(plain.flags(), message.flags())));
        } else {
          dropped.add(message.flags().names().stream().filter(f -> !plain.flags().has(f)).toList());
        }
        return outcome;
      }
      tried = plain;
      status = result.status();
    }
    return new Outcome.Refused(status.text());
  }

  private Outcome stored(Message message, String id) throws IOException {
    history.stored(message.content());
    WireContent wire = message.wire();
    if (wire.needsBinary() && !id.isEmpty() && !receipts.hasSameParts(id, wire)) {
      return new Outcome.Refused(
          "the server altered its binary data, so the copy was "
              + (remove(List.of(id)) ? "removed" : "marked deleted"));
    }
    copies.sent(id, message.content(), wire);
    dropped.sent(id, message.flags().names());
    return new Outcome.Stored(id);
  }

  private Result append(List<Message> messages) throws IOException {
    List<Content> contents = messages.stream().map(Message::content).toList();
    Answer answer =
        pool.with(
            connection -> {
              MailboxStatus before = receipts.before(connection);
              connection.unselect();
              return new Answer(send(connection, messages, contents), before);
            });
    CommandStatus status = answer.status();
    if (!status.ok()) {
      return new Result(status, List.of());
    }
    List<String> ids = receipts.ids(contents, status, answer.before());
    if (ids.isEmpty() && messages.size() == 1 && receipts.namesOlderMail(status)) {
      return new Result(new CommandStatus(CommandStatus.Verdict.REFUSED, NOT_KEPT), ids);
    }
    if (ids.isEmpty()) {
      late.startGrace(mailbox);
      String reason = "the server answered OK, but the mail is not in " + Mailbox.decode(mailbox);
      throw failed(contents, new StoreException(Kind.TEMPORARY, reason));
    }
    return new Result(status, ids);
  }

  private CommandStatus send(
      ImapConnection connection, List<Message> messages, List<Content> contents)
      throws IOException {
    CommandStatus status;
    guardFailed = false;
    try {
      status = connection.exchange(command(messages), Listener.NONE);
    } catch (StoreException e) {
      if (guardFailed || e.kind() != Kind.TEMPORARY) {
        throw e;
      }
      // A server that is only slow must not get more attempts than the user has allowed.
      StoreException noted = failed(contents, e);
      throw connection.isOverdue() ? e : noted;
    } finally {
      if (!connection.isOpen() && connection.sentWhole()) {
        late.mayArrive(mailbox, connection);
      }
    }
    if (status.later() && !status.throttles()) {
      throw failed(contents, connection.putOff(status));
    }
    connection.requireLasting(status);
    if (status.hasCode("TRYCREATE")) {
      throw receipts.replaced();
    }
    if (status.hasCode("NOPERM") || status.hasCode("READ-ONLY")) {
      throw connection.cannot("write to " + Mailbox.decode(mailbox), status);
    }
    return status;
  }

  private StoreException failed(List<Content> contents, StoreException failure) throws IOException {
    boolean advanced = history.failed(contents, String.valueOf(failure.getMessage()));
    return advanced ? failure.afterProgress() : failure;
  }

  private ImapCommand command(List<Message> messages) throws IOException {
    ImapCommand command = new ImapCommand("APPEND").string(mailbox).guardedBy(this::checkGuard);
    for (int i = 0; i < messages.size(); i++) {
      Message message = messages.get(i);
      List<String> flags = message.flags().names();
      if (!flags.isEmpty()) {
        command.syntax(
            flags.stream().map(FlagNames::write).collect(Collectors.joining(" ", "(", ")")));
      }
      if (message.arrival() != null) {
        command.syntax(InternalDate.format(message.arrival()));
      }
      // The go-ahead for the last shows that the server has read the others, which leaves it little
      // to finish after a kill. For a large one, it lets the server refuse before it is sent.
      boolean last = i > 0 && i == messages.size() - 1;
      boolean awaited = last || message.wire().size() > Content.MEMORY_LIMIT;
      if (marksUtf8 && EightBitHeader.isIn(message.content())) {
        command.utf8Message(message.wire(), awaited);
      } else {
        command.message(message.wire(), awaited);
      }
    }
    return command;
  }

  private void checkGuard() throws IOException {
    guardFailed = true;
    guard.check();
    guardFailed = false;
  }

  /**
   * Checks new flags, and with questions on sizes the group's copies too, in one round trip.
   *
   * @return the UIDs of copies that are not there
   */
  private Set<Long> inspect(ImapConnection connection, List<ImapCommand> onSizes)
      throws IOException {
    if (onSizes.isEmpty() && !dropped.needsCheck()) {
      return Set.of();
    }
    List<ImapCommand> questions = new ArrayList<>(onSizes);
    questions.addAll(dropped.questions(connection));
    var selected = new OpenedMailbox();
    Map<Long, FetchResponse> answers = new HashMap<>();
    List<CommandStatus> statuses =
        connection.selectAmid(
            List.of(),
            dropped.needsCheck() ? "SELECT" : "EXAMINE",
            mailbox,
            questions,
            response -> {
              selected.heard(response);
              if (response.keyEquals("FETCH")) {
                FetchResponse row = FetchResponse.parse(response, connection);
                answers.merge(row.uid(), row, FetchResponse::updatedBy);
              }
            });
    CommandStatus opening = statuses.get(0);
    dropped.check(answers, selected, opening.ok() && !opening.hasCode("READ-ONLY"));
    if (!opening.ok() || onSizes.isEmpty()) {
      return Set.of();
    }
    Set<Long> missing = copies.findMissing(answers, selected);
    return statuses.stream().allMatch(CommandStatus::ok) ? missing : Set.of();
  }

  @Override
  public boolean changeFlags(Map<String, FlagChange> changes) throws IOException {
    var updates = new FlagUpdates(changes);
    if (!updates.isEmpty()) {
      pool.with(
          connection -> {
            updates.apply(connection, Mailbox.decode(mailbox), select(connection), dropped);
            return inspect(connection, List.of());
          });
    }
    return true;
  }

  /** UIDs mean other mail in a mailbox that has taken this one's place. */
  private OpenedMailbox select(ImapConnection connection) throws IOException {
    OpenedMailbox selected = connection.select("SELECT", mailbox);
    if (!selected.validity().isEmpty()) {
      receipts.requireSame(selected.validity());
      return selected;
    }
    receipts.requireSame(MailboxStatus.examine(connection, mailbox).validity());
    return connection.select("SELECT", mailbox);
  }

  @Override
  public boolean awaitLateWrites() throws IOException {
    receipts.expectOtherMail();
    return late.await(mailbox);
  }

  @Override
  public Set<String> droppedFlags() {
    return dropped.names();
  }

  @Override
  public boolean remove(List<String> ids) throws IOException {
    List<Long> uids = ids.stream().map(Uids::number).filter(uid -> uid > 0).toList();
    return ids.isEmpty()
        || pool.with(
            connection -> {
              select(connection);
              boolean removed = uids.size() == ids.size();
              for (String set : connection.uidSets(uids)) {
                removed &= remove(connection, set);
              }
              return removed;
            });
  }

  private static boolean remove(ImapConnection connection, String set) throws IOException {
    ImapCommand mark = new ImapCommand("UID STORE " + set + " +FLAGS.SILENT (\\Deleted)");
    // A plain EXPUNGE would also take what the owner has marked deleted.
    if (!connection.attempt(mark, Listener.NONE).ok()
        || !connection.has("UIDPLUS")
        || !connection.attempt(new ImapCommand("UID EXPUNGE " + set), Listener.NONE).ok()) {
      return false;
    }
    // Without the right to expunge, a server may answer OK and do nothing.
    boolean[] left = {false};
    Listener found =
        response ->
            left[0] |=
                response.keyEquals("FETCH") && FetchResponse.parse(response, connection).uid() > 0;
    return connection.attempt(new ImapCommand("UID FETCH " + set + " (UID)"), found).ok()
        && !left[0];
  }

  @Override
  public void close() {}
}
