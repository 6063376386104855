package dev.mailmend.gateway;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.store.smtp.Reply;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.subethamail.smtp.DropConnectionException;
import org.subethamail.smtp.internal.server.BaseCommand;
import org.subethamail.smtp.internal.server.CommandHandler;
import org.subethamail.smtp.server.SMTPServer;
import org.subethamail.smtp.server.Session;
import org.subethamail.smtp.server.SessionHandler;

/** Listens, admits clients, and drains. SubEtha gives each client a thread and reads its lines. */
public final class GatewayServer {
  static final String SHUTTING_DOWN = "4.3.2 Shutting down; try again later";

  private static final int BACKLOG = 1024;
  private static final Duration TIME_TO_QUIT = Duration.ofMillis(500);
  private static final long POLL_MILLIS = 10;

  private final GatewaySettings settings;
  private final NextHop hop;
  private final MessageHandler handler;
  private final SMTPServer server;
  private final Map<Session, ClientSession> clients = new ConcurrentHashMap<>();
  private final Object largeHeaderLock = new Object();
  private volatile boolean accepting;

  private interface Action {
    void run(ClientSession client, String line) throws IOException, DropConnectionException;
  }

  public GatewayServer(GatewaySettings settings, NextHop hop, MessageHandler handler) {
    this.settings = settings;
    this.hop = hop;
    this.handler = handler;
    SMTPServer.Builder builder =
        SMTPServer.port(settings.listen().getPort())
            .bindAddress(settings.listen().getAddress())
            .backlog(BACKLOG)
            .hostName(settings.hostname())
            .softwareName("mailmend")
            .maxConnections(settings.maxConnections())
            .connectionTimeoutMs(
                (int) Math.min(settings.idleTimeout().toMillis(), Integer.MAX_VALUE))
            .serverSocketFactory(Listener::new)
            .sessionHandler(new ClientAdmission());
    SSLContext tls = settings.tls();
    if (tls != null) {
      // SubEtha's own would look up the client's name, and enable every cipher suite.
      builder
          .enableTLS()
          .startTlsSocketFactory(
              plain -> (SSLSocket) tls.getSocketFactory().createSocket(plain, null, true));
    }
    server = builder.build();
    replaceCommands(server.getCommandHandler());
  }

  private void replaceCommands(CommandHandler commands) {
    commands.getVerbs().retainAll(List.of("NOOP", "QUIT", "VRFY", "EXPN"));
    add(commands, "HELO", ClientSession::hello);
    add(commands, "EHLO", ClientSession::hello);
    add(commands, "STARTTLS", ClientSession::startTls);
    add(commands, "XFORWARD", ClientSession::xforward);
    add(commands, "MAIL", ClientSession::mail);
    add(commands, "RCPT", ClientSession::recipient);
    add(commands, "DATA", (client, line) -> client.data());
    add(commands, "RSET", (client, line) -> client.reset());
    // What follows these is a chunk of mail or a web page's request, and must not run as commands.
    for (String verb : List.of("BDAT", "CONNECT", "GET", "POST", "PUT")) {
      add(
          commands,
          verb,
          (client, line) -> {
            throw new DropConnectionException(502, "5.5.1 " + verb + " is not offered");
          });
    }
  }

  private void add(CommandHandler commands, String verb, Action action) {
    commands.addCommand(
        new BaseCommand(verb, "") {
          @Override
          public void execute(String line, Session session)
              throws IOException, DropConnectionException {
            action.run(Objects.requireNonNull(clients.get(session)), line);
          }
        });
  }

  public void start() throws StoreException {
    InetSocketAddress listen = settings.listen();
    String where = listen.getHostString() + ":" + listen.getPort();
    accepting = true;
    try {
      server.start();
    } catch (RuntimeException e) {
      accepting = false;
      throw Failures.cannot("listen on " + where, Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  /** Refuses new work, lets the transactions in progress end within the time, and then stops. */
  public void drain(Duration patience) throws InterruptedException {
    accepting = false;
    try {
      await(patience, () -> clients.values().stream().noneMatch(ClientSession::inTransaction));
      await(TIME_TO_QUIT, clients::isEmpty);
      clients.values().forEach(ClientSession::dismiss);
      await(TIME_TO_QUIT, clients::isEmpty);
    } finally {
      server.stop();
    }
  }

  private static void await(Duration limit, BooleanSupplier done) throws InterruptedException {
    long start = System.nanoTime();
    while (!done.getAsBoolean() && System.nanoTime() - start < limit.toNanos()) {
      Thread.sleep(POLL_MILLIS);
    }
  }

  public int port() {
    return server.getPortAllocated();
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

  Object largeHeaderLock() {
    return largeHeaderLock;
  }

  private final class Listener extends ServerSocket {
    Listener() throws IOException {}

    @Override
    public Socket accept() throws IOException {
      Socket socket = new GuardedSocket(settings.idleTimeout());
      implAccept(socket);
      socket.setTcpNoDelay(true);
      return socket;
    }
  }

  private final class ClientAdmission implements SessionHandler {
    @Override
    public SessionAcceptance accept(Session session) {
      if (!settings.admits(session.getRemoteAddress().getAddress())) {
        return SessionAcceptance.failure(554, "5.7.1 This client is not allowed here");
      } else if (!accepting) {
        return SessionAcceptance.failure(Reply.CLOSING, SHUTTING_DOWN);
      }
      clients.put(session, new ClientSession(GatewayServer.this, session));
      return SessionAcceptance.success();
    }

    @Override
    public void onSessionEnd(Session session) {
      try {
        Objects.requireNonNull(clients.get(session)).end();
      } finally {
        clients.remove(session);
      }
    }
  }
}
