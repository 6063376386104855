package dev.mailmend.store.smtp;

import dev.mailmend.store.Envelope;
import dev.mailmend.store.Folder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The recipients who have a message that others still lack, so that a retry leaves them out. It
 * outlives a connection and a pass, but not the run. Any thread may call it.
 */
final class PartialDeliveries {
  /** Beyond this the oldest is forgotten, which costs a second copy and never a message. */
  private static final int REMEMBERED = 10_000;

  /** The checksum keeps a message that takes another's name from passing for it. */
  record MessageKey(Folder folder, String id, long checksum, Envelope envelope) {}

  private final Map<MessageKey, List<String>> reached = new LinkedHashMap<>();

  synchronized List<String> reached(MessageKey message) {
    return reached.getOrDefault(message, List.of());
  }

  synchronized void record(MessageKey message, List<String> recipients) {
    if (recipients.isEmpty() || recipients.size() == message.envelope().recipients().size()) {
      reached.remove(message);
      return;
    }
    reached.put(message, List.copyOf(recipients));
    if (reached.size() > REMEMBERED) {
      reached.remove(reached.keySet().iterator().next());
    }
  }
}
