package dev.mailmend.gateway;

import dev.mailmend.gateway.hop.NextHop;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.store.smtp.Reply;
import java.io.IOException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Listens, gives each client a thread, dismisses the silent ones, and drains. */
public final class GatewayServer {
  static final Reply SHUTTING_DOWN =
      new Reply(Reply.CLOSING, "4.3.2 Shutting down; try again later");

  private static final Reply NOT_ALLOWED = new Reply(554, "5.7.1 This client is not allowed here");
  private static final Reply CROWDED =
      new Reply(Reply.CLOSING, "4.3.2 Too many connections; try again later");
  private static final Duration TIME_TO_QUIT = Duration.ofMillis(500);
  private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long POLL_MILLIS = 10;

  private final GatewaySettings settings;
  private final NextHop hop;
  private final MessageHandler handler;
  private final ServerSocketChannel listener;
  private final ListenAddress address;
  private final Map<ClientLink, ClientSession> clients = new ConcurrentHashMap<>();
  private final ExecutorService threads =
      Executors.newCachedThreadPool(task -> new Thread(task, "mailmend-gateway"));
  private volatile boolean accepting = true;

  /** Takes the address. Clients wait there until {@link #start}. */
  public GatewayServer(GatewaySettings settings, NextHop hop, MessageHandler handler)
      throws StoreException {
    this.settings = settings;
    this.hop = hop;
    this.handler = handler;
    listener = settings.listen().bind();
    address = settings.listen().boundBy(listener);
  }

  public void start() {
    threads.execute(this::acceptAll);
    threads.execute(this::dismissSilentClients);
  }

  /** Refuses new work, lets the transactions in progress end within the time, and then stops. */
  public void drain(Duration patience) throws InterruptedException, IOException {
    accepting = false;
    try {
      await(patience, () -> clients.values().stream().noneMatch(ClientSession::inTransaction));
      await(TIME_TO_QUIT, clients::isEmpty);
      clients.keySet().forEach(link -> link.dismiss(SHUTTING_DOWN));
      await(TIME_TO_QUIT, clients::isEmpty);
    } finally {
      address.unbind(listener);
      clients.keySet().forEach(ClientLink::cut);
      threads.shutdown();
    }
  }

  private static void await(Duration limit, BooleanSupplier done) throws InterruptedException {
    long start = System.nanoTime();
    while (!done.getAsBoolean() && System.nanoTime() - start < limit.toNanos()) {
      Thread.sleep(POLL_MILLIS);
    }
  }

  /** Where it listens, with the port that it was given. */
  public ListenAddress address() {
    return address;
  }

  public int connections() {
    return clients.size();
  }

  public boolean isAccepting() {
    return accepting;
  }

  GatewaySettings settings() {
    return settings;
  }

  NextHop hop() {
    return hop;
  }

  MessageHandler handler() {
    return handler;
  }

  /** A lack of file handles, threads or memory passes, so it must not end the listening. */
  private void acceptAll() {
    while (listener.isOpen()) {
      try {
        admit(listener.accept());
      } catch (IOException | RuntimeException | OutOfMemoryError e) {
        if (accepting) {
          handler.warn("cannot take a connection: " + Failures.describe(e));
          LockSupport.parkNanos(ROUND_NANOS);
        }
      }
    }
  }

  private void admit(SocketChannel channel) throws IOException {
    try {
      ClientLink link = new ClientLink(channel);
      ClientSession session = new ClientSession(this, link);
      Reply refusal = refusalOf(link);
      if (refusal != null) {
        session.turnAway(refusal);
        return;
      }
      clients.put(link, session);
      threads.execute(() -> serve(link, session));
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      channel.close();
      clients.keySet().removeIf(link -> !link.isOpen());
      throw e;
    }
  }

  private @Nullable Reply refusalOf(ClientLink link) {
    if (!settings.admits(link.address())) {
      return NOT_ALLOWED;
    }
    return !accepting ? SHUTTING_DOWN : connections() >= settings.maxConnections() ? CROWDED : null;
  }

  private void serve(ClientLink link, ClientSession session) {
    try {
      session.run();
    } finally {
      clients.remove(link);
    }
  }

  private void dismissSilentClients() {
    while (listener.isOpen()) {
      LockSupport.parkNanos(ROUND_NANOS);
      clients.keySet().forEach(link -> link.dismissIfSilent(settings.idleTimeout()));
    }
  }
}
