package dev.mailmend.simulation;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** One mailbox of a {@link SimulatedServer}. */
final class ImapMailbox {
  final String name;
  final long validity;
  final List<Message> messages = new ArrayList<>();
  long nextUid = 1;
  boolean removed;

  /** A message, with CRLF. It has no UID until it is stored. */
  static final class Message {
    final String text;
    final String arrival;
    final Set<String> flags;
    long uid;

    Message(String text, String arrival, Collection<String> flags) {
      this.text = text;
      this.arrival = arrival;
      this.flags = new TreeSet<>(flags);
    }

    StoredMail stored() {
      return new StoredMail("" + uid, text, Set.copyOf(flags));
    }
  }

  ImapMailbox(String name, long validity) {
    this.name = name;
    this.validity = validity;
  }

  void store(Message message) {
    message.uid = nextUid++;
    messages.add(message);
  }

  Message find(String uid) {
    return messages.stream()
        .filter(message -> message.uid == Long.parseLong(uid))
        .findFirst()
        .orElseThrow();
  }
}
