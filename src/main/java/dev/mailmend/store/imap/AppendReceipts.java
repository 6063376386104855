package dev.mailmend.store.imap;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.LiteralSpool;
import dev.mailmend.store.imap.protocol.Mailbox;
import dev.mailmend.store.imap.protocol.MailboxStatus;
import dev.mailmend.store.imap.protocol.Uids;
import dev.mailmend.store.imap.protocol.WireContent;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Makes sure that an APPEND which was answered with OK has stored its messages. */
final class AppendReceipts {
  private final ConnectionPool pool;
  private final String mailbox;
  private final String validity;

  /** No message that is stored from now on has a lower UID. */
  private long nextUid;

  private boolean outdated;

  AppendReceipts(ConnectionPool pool, String mailbox, MailboxStatus opened) {
    this.pool = pool;
    this.mailbox = mailbox;
    this.validity = opened.validity();
    this.nextUid = opened.nextUid();
  }

  /**
   * Returns the status to compare with after the next APPEND, or null if the server names its UIDs.
   */
  @Nullable MailboxStatus before(ImapConnection connection) throws IOException {
    if (!connection.has("UIDPLUS")) {
      return status(connection);
    }
    if (outdated) {
      nextUid = Math.max(nextUid, status(connection).nextUid());
      outdated = false;
    }
    return null;
  }

  /**
   * Notes that the job may count mail which came after the mailbox was opened. Such a message must
   * not pass for the copy of its twin as well.
   */
  void expectOtherMail() {
    outdated = true;
  }

  /**
   * Returns an id for each message, which is empty if the server does not tell it. The list is
   * empty unless all messages are there.
   */
  List<String> ids(List<Content> messages, CommandStatus answer, @Nullable MailboxStatus before)
      throws IOException {
    int count = messages.size();
    String[] code = CommandStatus.code(answer.text());
    List<String> ids = List.of();
    nextUid = Math.max(nextUid, before == null ? 0 : before.nextUid());
    if (code.length == 3 && code[0].equals("APPENDUID")) {
      if (code[1].equals(validity)) {
        ids = Uids.parse(code[2], count);
      } else {
        // Either the mailbox was replaced, which STATUS tells, or this is Quirk.WRONG_APPENDUID.
        pool.with(this::status);
      }
    } else if (before != null) {
      MailboxStatus after = pool.with(this::status);
      if (before.nextUid() == 0 && after.messages() - before.messages() == count) {
        return Collections.nCopies(count, "");
      }
      if (after.nextUid() > before.nextUid() && after.messages() > before.messages()) {
        // The UIDs that were given out meanwhile are ours if they are just enough.
        ids = Uids.parse(before.nextUid() + ":" + (after.nextUid() - 1), count);
      }
    }
    boolean fresh =
        ids.stream().distinct().filter(id -> Uids.number(id) >= nextUid).count() == count;
    List<String> found = fresh ? ids : lookFor(messages);
    found.forEach(id -> nextUid = Math.max(nextUid, Uids.number(id) + 1));
    return found;
  }

  /** Whether the answer gives a UID that was in use before the APPEND. */
  boolean namesOlderMail(CommandStatus answer) {
    String[] code = CommandStatus.code(answer.text());
    boolean told = code.length == 3 && code[0].equals("APPENDUID") && code[1].equals(validity);
    long uid = told ? Uids.number(code[2]) : 0;
    return uid > 0 && uid < nextUid;
  }

  /** Finds the ids of the messages by reading the mail that has come since the last APPEND. */
  private List<String> lookFor(List<Content> messages) throws IOException {
    Map<String, Deque<Integer>> sought = new HashMap<>();
    for (int i = 0; i < messages.size(); i++) {
      sought
          .computeIfAbsent(CopyDigest.ofIdentity(messages.get(i)), key -> new ArrayDeque<>())
          .add(i);
    }
    Map<Integer, String> found = new TreeMap<>();
    FolderReader.readAfter(
        Math.max(0, nextUid - 1),
        pool,
        mailbox,
        Folder.TOP,
        mail -> {
          Deque<Integer> twins = sought.get(CopyDigest.ofIdentity(mail.content()));
          if (twins != null && !twins.isEmpty()) {
            found.put(twins.remove(), mail.entry().id());
          }
        });
    return found.size() == messages.size() ? List.copyOf(found.values()) : List.of();
  }

  /** Reads a copy back, since a server may recode binary parts, and may do so wrongly. */
  boolean hasSameParts(String id, WireContent sent) throws IOException {
    List<String> copies = new ArrayList<>();
    var reader =
        new Source.Visitor() {
          @Override
          public boolean wants(Entry entry) {
            return entry.id().equals(id);
          }

          @Override
          public void accept(Mail mail) throws IOException {
            copies.add(CopyDigest.ofParts(mail.content()));
          }
        };
    FolderReader.readAfter(Uids.number(id) - 1, pool, mailbox, Folder.TOP, reader);
    try (var original = new LiteralSpool()) {
      sent.writeTo(original);
      return copies.contains(CopyDigest.ofParts(original.content()));
    }
  }

  private MailboxStatus status(ImapConnection connection) throws IOException {
    MailboxStatus status =
        MailboxStatus.find(connection, mailbox, true).orElseThrow(this::replaced);
    requireSame(status.validity());
    return status;
  }

  void requireSame(String currentValidity) throws StoreException {
    if (!currentValidity.equals(validity)) {
      throw replaced();
    }
  }

  StoreException replaced() {
    return new StoreException(
        Kind.TEMPORARY, Mailbox.decode(mailbox) + " was removed while mail was written to it");
  }
}
