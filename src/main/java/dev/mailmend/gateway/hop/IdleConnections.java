package dev.mailmend.gateway.hop;

import dev.mailmend.store.smtp.Extensions;
import dev.mailmend.store.smtp.SmtpConnection;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Connections between transactions. Each holds a process at the next hop, so none stays long. */
final class IdleConnections implements AutoCloseable {
  private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private record Idle(SmtpConnection connection, long since) {}

  /** The newest is first. */
  private final Deque<Idle> connections = new ArrayDeque<>();

  private final ScheduledExecutorService reaper =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "mailmend-reaper"));

  IdleConnections() {
    var unused =
        reaper.scheduleWithFixedDelay(
            () -> closeOlderThan(IDLE_NANOS), IDLE_NANOS, IDLE_NANOS, TimeUnit.NANOSECONDS);
  }

  synchronized void put(SmtpConnection connection) {
    if (reaper.isShutdown()) {
      connection.close();
    } else {
      connections.push(new Idle(connection, System.nanoTime()));
    }
  }

  synchronized @Nullable SmtpConnection take() {
    return connections.isEmpty() ? null : connections.pop().connection();
  }

  /** Returns the extensions of the connection that would be taken next. */
  synchronized @Nullable Extensions extensions() {
    return connections.isEmpty() ? null : connections.getFirst().connection().extensions();
  }

  @Override
  public synchronized void close() {
    reaper.shutdownNow();
    closeOlderThan(0);
  }

  private synchronized void closeOlderThan(long nanos) {
    while (!connections.isEmpty() && System.nanoTime() - connections.getLast().since() >= nanos) {
      connections.removeLast().connection().close();
    }
  }
}
