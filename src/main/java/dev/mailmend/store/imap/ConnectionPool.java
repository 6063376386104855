package dev.mailmend.store.imap;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.ImapLogin;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The connections to one account: as many as are in use at once, or as the server allows. */
final class ConnectionPool implements Closeable {
  /** Work that needs a connection to itself. */
  interface Task<T> {
    T run(ImapConnection connection) throws IOException;
  }

  private record Idle(ImapConnection connection, long since) {}

  /** After this long unused, a connection is tried before it is trusted. */
  private static final Duration FRESH = Duration.ofSeconds(10);

  private final ImapLogin login;
  private final boolean gmailKeys;
  private final Deque<Idle> idle = new ArrayDeque<>();
  private final Set<ImapConnection> busy = new HashSet<>();
  private final ReadHistory history = new ReadHistory();
  private boolean crowded;
  private volatile boolean closed;

  ConnectionPool(ImapLogin login) {
    this(login, false);
  }

  ConnectionPool(ImapLogin login, boolean gmailKeys) {
    this.login = login;
    this.gmailKeys = gmailKeys;
  }

  /** Whether listings ask for X-GM-MSGID, which then serves as the key. */
  boolean gmailKeys() {
    return gmailKeys;
  }

  ReadHistory history() {
    return history;
  }

  <T> T with(Task<T> task) throws IOException {
    ImapConnection connection = take();
    try {
      return task.run(connection);
    } finally {
      giveBack(connection);
    }
  }

  ImapConnection take() throws IOException {
    while (true) {
      Idle kept = takeIdle();
      if (kept == null) {
        try {
          return inUse(login.connect());
        } catch (StoreException e) {
          if (e.kind() != Kind.TEMPORARY || !shareFromNowOn()) {
            throw e;
          }
        }
      } else if (alive(kept)) {
        return kept.connection();
      } else {
        giveBack(kept.connection());
      }
    }
  }

  synchronized void giveBack(ImapConnection connection) {
    busy.remove(connection);
    if (connection.isOpen()) {
      idle.push(new Idle(connection, System.nanoTime()));
    } else {
      // What ended one connection may have ended them all, so each is tried before its next use.
      crowded = false;
      for (int i = idle.size(); i > 0; i--) {
        idle.add(new Idle(idle.remove().connection(), System.nanoTime() - FRESH.toNanos()));
      }
    }
    notifyAll();
  }

  private synchronized @Nullable Idle takeIdle() throws InterruptedIOException {
    try {
      while (crowded && idle.isEmpty()) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("stopped while waiting for a connection");
    }
    Idle kept = idle.poll();
    if (kept != null) {
      busy.add(kept.connection());
    }
    return kept;
  }

  private synchronized ImapConnection inUse(ImapConnection connection) {
    busy.add(connection);
    return connection;
  }

  /** A server that takes no more connections may still serve those that it has. */
  private synchronized boolean shareFromNowOn() {
    crowded = !busy.isEmpty() || !idle.isEmpty();
    return crowded;
  }

  private static boolean alive(Idle kept) {
    try {
      if (System.nanoTime() - kept.since() >= FRESH.toNanos()) {
        kept.connection().exchange(new ImapCommand("NOOP"), ImapConnection.Listener.NONE);
      }
      return kept.connection().isOpen();
    } catch (IOException e) {
      return false;
    }
  }

  /** Whether connections were cut on purpose, so that their users should not make new ones. */
  boolean isClosed() {
    return closed;
  }

  /** Also cuts the connections in use, which ends the calls that wait on them. */
  @Override
  public synchronized void close() {
    closed = true;
    idle.forEach(kept -> kept.connection().logOut());
    idle.clear();
    busy.forEach(ImapConnection::close);
    history.close();
    crowded = false;
    notifyAll();
  }
}
