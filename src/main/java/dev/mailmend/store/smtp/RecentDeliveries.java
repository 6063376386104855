package dev.mailmend.store.smtp;

import dev.mailmend.store.Sink.PartialDeliveries;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The partial deliveries of a sink that has no ledger to keep them in. */
final class RecentDeliveries implements PartialDeliveries {
  /** Beyond this the oldest is forgotten, which costs a second copy and never a message. */
  private static final int REMEMBERED = 10_000;

  private final Map<List<String>, List<String>> byMessage = new LinkedHashMap<>();

  @Override
  public synchronized List<String> reached(String label, String id) {
    return byMessage.getOrDefault(List.of(label, id), List.of());
  }

  @Override
  public synchronized void record(String label, String id, List<String> reached) {
    List<String> message = List.of(label, id);
    if (reached.isEmpty()) {
      byMessage.remove(message);
      return;
    }
    byMessage.put(message, List.copyOf(reached));
    if (byMessage.size() > REMEMBERED) {
      byMessage.remove(byMessage.keySet().iterator().next());
    }
  }
}
