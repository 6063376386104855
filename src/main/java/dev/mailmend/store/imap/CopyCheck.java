package dev.mailmend.store.imap;

import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.FetchResponse;
import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.Mailbox;
import dev.mailmend.store.imap.protocol.OpenedMailbox;
import dev.mailmend.store.imap.protocol.Uids;
import dev.mailmend.store.imap.protocol.WireContent;
import dev.mailmend.store.imap.quirks.EightBitHeader;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Looks at the copies of a group once they are stored, since a server may drop or alter one without
 * a word. To read all of them back would double the traffic, so only those are read that have
 * another size than was sent, or 8-bit bytes in their header.
 */
final class CopyCheck {
  /** The size of a message whose binary parts the server may recode. */
  private static final long ANY_SIZE = -1;

  private final String mailbox;
  private final Map<Long, Long> sizes = new HashMap<>();
  private final Set<Long> doubtful = new HashSet<>();

  /** How many messages the mailbox should hold. */
  private long due;

  CopyCheck(String mailbox, int messages) {
    this.mailbox = mailbox;
    this.due = messages;
  }

  void beginGroup() {
    sizes.clear();
    doubtful.clear();
  }

  void sent(String id, Content content, WireContent wire) throws IOException {
    due++;
    long uid = Uids.number(id);
    if (uid > 0) {
      sizes.put(uid, wire.needsBinary() && wire.hasBinaryParts() ? ANY_SIZE : wire.size());
      if (EightBitHeader.isIn(content)) {
        doubtful.add(uid);
      }
    }
  }

  boolean anyDoubtful() {
    return !doubtful.isEmpty();
  }

  /** The commands that ask for the sizes of the group's copies. */
  List<ImapCommand> questions(ImapConnection connection) {
    return commands(connection, sizes.keySet(), "RFC822.SIZE");
  }

  /** Compares the sizes, and returns the UIDs that the mailbox neither shows nor counts. */
  Set<Long> findMissing(Map<Long, FetchResponse> answers, OpenedMailbox opened) {
    Set<Long> missing = new HashSet<>();
    sizes.forEach(
        (uid, sent) -> {
          FetchResponse copy = answers.get(uid);
          if (copy == null) {
            missing.add(uid);
          } else if (sent != ANY_SIZE && copy.size() >= 0 && copy.size() != sent) {
            doubtful.add(uid);
          }
        });
    boolean fewer = opened.messages() >= 0 && opened.messages() <= due - missing.size();
    due = opened.messages();
    return fewer ? missing : Set.of();
  }

  void readBack(ImapConnection connection, Source.Visitor visitor) throws IOException {
    ImapConnection.Listener bodies =
        response -> {
          if (response.keyEquals("FETCH")) {
            FetchResponse copy = FetchResponse.parse(response, connection);
            Content body = copy.body();
            if (body != null && doubtful.remove(copy.uid())) {
              visitor.accept(new Mail(Folder.TOP, copy.entry(), body, null, null));
            }
          }
        };
    List<ImapCommand> questions = commands(connection, doubtful, "INTERNALDATE BODY.PEEK[]");
    CommandStatus opening =
        connection.selectAmid(List.of(), "EXAMINE", mailbox, questions, bodies).get(0);
    if (!opening.ok()) {
      throw connection.cannot("open " + Mailbox.decode(mailbox), opening);
    }
    for (long uid : doubtful) {
      visitor.unreadable(Long.toString(uid), "the server does not give it back");
    }
  }

  private static List<ImapCommand> commands(
      ImapConnection connection, Set<Long> uids, String item) {
    return connection.uidSets(uids.stream().sorted().toList()).stream()
        .map(set -> new ImapCommand("UID FETCH " + set + " (UID " + item + ")"))
        .toList();
  }
}
