package dev.mailmend.store.imap;

import dev.mailmend.store.Content;
import dev.mailmend.store.Flags;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.StoreException;
import dev.mailmend.store.StoreException.Kind;
import dev.mailmend.store.imap.Connection.Listener;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Appends to one mailbox. An APPEND is sent again only after the server has refused it. */
final class MailboxWriter implements FolderWriter {
  private record Message(WireContent content, Flags flags, @Nullable Instant arrival) {
    /** Without what a server may dislike beside the bytes: keywords, and a date yet to come. */
    Message plain() {
      boolean future = arrival != null && arrival.isAfter(Instant.now().plus(Duration.ofHours(1)));
      Flags system = Flags.of(flags.names().stream().filter(FlagNames::isSystem).toList());
      return new Message(content, system, future ? null : arrival);
    }
  }

  /**
   * @param ids one for each message if it succeeded, empty ones if the server does not tell
   */
  private record Result(Status status, List<String> ids) {}

  private final Pool pool;
  private final LateAppends late;
  private final String mailbox;
  private final String validity;
  private final boolean created;
  private final boolean wasEmpty;
  private final Set<String> dropped = new TreeSet<>();
  private Guard guard = Guard.NONE;

  MailboxWriter(Pool pool, LateAppends late, String mailbox, Counts counts, boolean created) {
    this.pool = pool;
    this.late = late;
    this.mailbox = mailbox;
    this.validity = counts.validity();
    this.wasEmpty = counts.empty();
    this.created = created;
  }

  @Override
  public String validity() {
    return validity;
  }

  @Override
  public boolean created() {
    return created;
  }

  @Override
  public List<Outcome> write(List<Mail> group, Guard guard) throws IOException {
    this.guard = guard;
    List<String> capabilities = pool.with(Connection::capabilities);
    boolean together = capabilities.contains("MULTIAPPEND");
    long limit = appendLimit(capabilities);
    List<Outcome> outcomes = new ArrayList<>(group.size());
    List<Message> run = new ArrayList<>();
    for (Mail mail : group) {
      var content = new WireContent(mail.content());
      String obstacle = obstacle(content.size(), limit);
      if (obstacle == null) {
        run.add(new Message(content, mail.entry().flags(), mail.entry().arrival()));
      }
      if (obstacle != null || !together) {
        deliver(run, outcomes);
        run.clear();
      }
      if (obstacle != null) {
        outcomes.add(new Outcome.Refused(obstacle));
      }
    }
    deliver(run, outcomes);
    return outcomes;
  }

  /** RFC 7889; 0 for none. */
  private static long appendLimit(List<String> capabilities) {
    String name = "APPENDLIMIT=";
    return capabilities.stream()
        .filter(capability -> capability.startsWith(name))
        .mapToLong(capability -> Uids.number(capability.substring(name.length())))
        .findFirst()
        .orElse(0);
  }

  private static @Nullable String obstacle(long size, long limit) {
    if (size == 0) {
      return "IMAP cannot store an empty message";
    }
    return limit > 0 && size > limit
        ? "it has " + size + " bytes, and the server takes at most " + limit
        : null;
  }

  /** A MULTIAPPEND stores all or none (RFC 3502), so halving finds the messages at fault. */
  private void deliver(List<Message> messages, List<Outcome> outcomes) throws IOException {
    if (messages.isEmpty()) {
      return;
    }
    Result result = append(messages);
    if (result.status().ok()) {
      result.ids().forEach(id -> outcomes.add(new Outcome.Stored(id)));
    } else if (messages.size() > 1) {
      deliver(messages.subList(0, messages.size() / 2), outcomes);
      deliver(messages.subList(messages.size() / 2, messages.size()), outcomes);
    } else {
      outcomes.add(deliverPlain(messages.get(0), result.status()));
    }
  }

  /** A message is not held back for its keywords: it gets those that the server takes. */
  private Outcome deliverPlain(Message message, Status refusal) throws IOException {
    Message plain = message.plain();
    Result result = plain.equals(message) ? new Result(refusal, List.of()) : append(List.of(plain));
    if (!result.status().ok()) {
      return new Outcome.Refused(result.status().text());
    }
    String id = result.ids().get(0);
    changeFlags(Map.of(id, new FlagChange(plain.flags(), message.flags())));
    return new Outcome.Stored(id);
  }

  private Result append(List<Message> messages) throws IOException {
    return pool.with(
        connection -> {
          connection.unselect();
          Counts before =
              connection.has("UIDPLUS") ? null : Counts.of(connection, mailbox).orElse(null);
          Status status = send(connection, messages);
          if (status.hasCode("TRYCREATE")) {
            throw replaced();
          }
          if (status.hasCode("NOPERM") || status.hasCode("READ-ONLY")) {
            throw connection.cannot("write to " + Mailbox.decode(mailbox), status);
          }
          int count = status.ok() ? messages.size() : 0;
          List<String> ids = Uids.parse(count == 0 ? "" : uids(connection, status, before), count);
          return new Result(status, ids.isEmpty() ? Collections.nCopies(count, "") : ids);
        });
  }

  private Status send(Connection connection, List<Message> messages) throws IOException {
    Command command = new Command("APPEND").string(mailbox).guardedBy(guard);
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
      long size = message.content().size();
      command.literal(size, message.content(), last || size > Content.MEMORY_LIMIT);
    }
    try {
      return connection.attempt(command, Listener.NONE);
    } finally {
      if (!connection.isOpen() && connection.sentWhole()) {
        late.mayArrive(mailbox, connection);
      }
    }
  }

  /** Without UIDPLUS, the UIDs that were given out meanwhile are ours if they are just enough. */
  private String uids(Connection connection, Status status, @Nullable Counts before)
      throws IOException {
    String[] code = Status.code(status.text());
    if (code.length == 3 && code[0].equals("APPENDUID")) {
      if (!code[1].equals(validity)) {
        throw replaced();
      }
      return code[2];
    }
    Counts after = before == null ? null : Counts.of(connection, mailbox).orElse(null);
    return before == null || after == null || after.nextUid() <= before.nextUid()
        ? ""
        : before.nextUid() + ":" + (after.nextUid() - 1);
  }

  private StoreException replaced() {
    return new StoreException(
        Kind.TEMPORARY, Mailbox.decode(mailbox) + " was removed while mail was written to it");
  }

  @Override
  public boolean changeFlags(Map<String, FlagChange> changes) throws IOException {
    var updates = new FlagUpdates(changes);
    return updates.isEmpty()
        || pool.with(
            connection -> {
              if (!connection.select("SELECT", mailbox).validity().equals(validity)) {
                throw replaced();
              }
              dropped.addAll(updates.apply(connection, Mailbox.decode(mailbox)));
              return true;
            });
  }

  @Override
  public boolean wasEmpty() {
    return wasEmpty;
  }

  @Override
  public boolean awaitLateWrites() throws IOException {
    return late.await(mailbox);
  }

  @Override
  public Set<String> droppedFlags() {
    return Set.copyOf(dropped);
  }

  @Override
  public boolean remove(List<String> ids) throws IOException {
    List<Long> uids = ids.stream().map(Uids::number).filter(uid -> uid > 0).toList();
    return ids.isEmpty()
        || pool.with(
            connection -> {
              if (!connection.select("SELECT", mailbox).validity().equals(validity)) {
                throw replaced();
              }
              // A plain EXPUNGE would also take what the owner has marked deleted.
              boolean removed = connection.has("UIDPLUS") && uids.size() == ids.size();
              for (String set : Uids.sets(uids)) {
                Command mark = new Command("UID STORE " + set + " +FLAGS.SILENT (\\Deleted)");
                removed &= connection.attempt(mark, Listener.NONE).ok();
                removed =
                    removed
                        && connection
                            .attempt(new Command("UID EXPUNGE " + set), Listener.NONE)
                            .ok();
              }
              return removed;
            });
  }

  @Override
  public void close() {}
}
