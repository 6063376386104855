package dev.mailmend.store.imap.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.io.net.Access;
import dev.mailmend.io.net.Link;
import dev.mailmend.io.net.Secret;
import dev.mailmend.io.net.Tls;
import dev.mailmend.store.Location;
import dev.mailmend.store.imap.protocol.ImapConnection.Listener;
import dev.mailmend.store.imap.quirks.Quirk;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;

/** Makes connections that are secured and logged in. */
public final class ImapLogin {
  private static final int TRIES_OF_ID = 2;

  private final Location.Remote server;
  private final Access access;
  private final Tls tls;
  private volatile boolean prefersPlain = true;
  private volatile boolean hasBothWays;
  private volatile boolean answersId;
  private final AtomicInteger failedSetUps = new AtomicInteger();
  private final AtomicBoolean pipelining = new AtomicBoolean(true);
  private boolean qresync;

  public ImapLogin(Location.Remote server, Access access) {
    this.server = server;
    this.access = access;
    this.tls = new Tls(server, access);
  }

  /** Lets the connections ask which messages have left a mailbox (RFC 7162), where they can. */
  public ImapLogin withQresync() {
    qresync = true;
    return this;
  }

  /**
   * A password that is refused in one way is tried once in the other: {@link Quirk#PLAIN_FAILS}.
   */
  public ImapConnection connect() throws IOException {
    boolean plain = prefersPlain;
    try {
      return connect(plain);
    } catch (StoreException e) {
      if (!hasBothWays || e.kind() != Kind.LOGIN) {
        throw e;
      }
      return connect(!plain);
    }
  }

  private ImapConnection connect(boolean plain) throws IOException {
    var connection =
        new ImapConnection(server, Link.open(server, tls, access), access.timeout(), pipelining);
    try {
      boolean loggedIn = greet(connection);
      connection.learnCapabilities();
      // STARTTLS is not allowed after PREAUTH, which must not become a way around it.
      if (!server.implicitTls() && tls.shouldStart(!loggedIn && connection.has("STARTTLS"))) {
        connection.startTls();
        connection.learnCapabilities();
      }
      boolean takesId = connection.has("ID");
      if (!loggedIn) {
        logIn(connection, plain);
        connection.learnCapabilities();
      }
      setUp(connection, takesId || connection.has("ID"));
      if (access.compress() && connection.has("COMPRESS=DEFLATE")) {
        connection.compress();
      }
      return connection;
    } catch (IOException | RuntimeException e) {
      connection.close();
      throw e;
    }
  }

  /** Returns whether the server needs no login. */
  private static boolean greet(ImapConnection connection) throws IOException {
    IMAPResponse greeting = connection.receive();
    if (greeting.isBYE()) {
      throw connection.putOff(
          new CommandStatus(CommandStatus.Verdict.LATER, CommandStatus.textOf(greeting)));
    }
    if (!greeting.isUnTagged() || !(greeting.isOK() || greeting.keyEquals("PREAUTH"))) {
      throw connection.garbled(greeting.toString());
    }
    return !greeting.isOK();
  }

  /** Gives our name, and enables what a server would otherwise hide or alter mail for. */
  private void setUp(ImapConnection connection, boolean takesId) throws IOException {
    List<ImapCommand> commands = new ArrayList<>();
    // A server that has hung up on each ID so far is spared it.
    boolean sendsId = takesId && (answersId || failedSetUps.get() < TRIES_OF_ID);
    if (sendsId) {
      commands.add(new ImapCommand("ID (\"name\" \"mailmend\")"));
    }
    List<String> wanted = new ArrayList<>();
    if (connection.has("UIDONLY") && connection.limit("MESSAGELIMIT") < Long.MAX_VALUE) {
      wanted.add("UIDONLY");
    }
    if (connection.has("UTF8=ACCEPT") || connection.has("UTF8=ONLY")) {
      wanted.add("UTF8=ACCEPT");
    }
    if (qresync && connection.has("QRESYNC") && !wanted.contains("UIDONLY")) {
      wanted.add("QRESYNC");
    }
    if (!wanted.isEmpty()) {
      commands.add(new ImapCommand("ENABLE " + String.join(" ", wanted)));
    }
    List<CommandStatus> answers;
    try {
      answers = connection.attemptAll(commands, Listener.NONE);
    } catch (StoreException e) {
      failedSetUps.incrementAndGet();
      throw e;
    }
    answersId = answersId || sendsId;
    if (wanted.contains("UIDONLY") && !connection.hasEnabled("UIDONLY")) {
      throw connection.cannot(
          "enable UIDONLY, without which older mail is hidden,", answers.get(answers.size() - 1));
    }
  }

  private void logIn(ImapConnection connection, boolean plain) throws IOException {
    String user = server.user();
    Secret source = access.secret();
    if (user == null || source == null) {
      throw new StoreException(Kind.USAGE, server + " needs a user and a password");
    }
    String admin = access.admin();
    boolean both =
        !access.oauth2()
            && admin == null
            && connection.has("AUTH=PLAIN")
            && !connection.has("LOGINDISABLED");
    hasBothWays = both;
    CommandStatus status;
    if (access.oauth2()) {
      String token = connection.reveal(source);
      String message = "user=" + user + "\1auth=Bearer " + token + "\1\1";
      status = without(token, authenticate(connection, "XOAUTH2", message));
    } else if (admin != null || (connection.has("AUTH=PLAIN") && (plain || !both))) {
      String password = connection.reveal(source);
      String names = (admin == null ? "" : user) + "\0" + Objects.requireNonNullElse(admin, user);
      try {
        status = without(password, authenticate(connection, "PLAIN", names + "\0" + password));
      } catch (StoreException hungUp) {
        prefersPlain = false;
        throw hungUp;
      }
    } else if (connection.has("LOGINDISABLED")) {
      throw unsupported(connection, "a password on this connection");
    } else {
      String password = connection.reveal(source);
      ImapCommand command = new ImapCommand("LOGIN").string(utf8(user)).string(utf8(password));
      connection.forgetCapabilities();
      status = without(password, connection.exchange(command, Listener.NONE));
    }
    if (status.ok() || (!connection.isOpen() && !status.throttles())) {
      prefersPlain = plain == status.ok();
    }
    if (status.verdict() == CommandStatus.Verdict.LATER || status.hasCode("LIMIT")) {
      throw connection.putOff(status);
    }
    if (!status.ok()) {
      throw new StoreException(Kind.LOGIN, server + " refused the login: " + status.text());
    }
  }

  private CommandStatus authenticate(ImapConnection connection, String mechanism, String message)
      throws IOException {
    if (!connection.has("AUTH=" + mechanism)) {
      throw unsupported(connection, mechanism);
    }
    String encoded = Base64.getEncoder().encodeToString(message.getBytes(UTF_8));
    ImapCommand command = new ImapCommand("AUTHENTICATE " + mechanism);
    // XOAUTH2 sends its error as a challenge, and the status only after an empty answer.
    Deque<String> answers = new ArrayDeque<>(List.of(encoded, ""));
    if (connection.has("SASL-IR")) {
      command.syntax(answers.remove());
    }
    connection.forgetCapabilities();
    Listener challenges =
        response -> {
          if (response.isContinuation()) {
            connection.sendLine(answers.isEmpty() ? "*" : answers.remove());
          }
        };
    return without(encoded, connection.exchange(command, challenges));
  }

  private StoreException unsupported(ImapConnection connection, String what) {
    List<String> offered =
        connection.capabilities().stream()
            .filter(name -> name.startsWith("AUTH=") || name.equals("STARTTLS"))
            .toList();
    return new StoreException(
        Kind.LOGIN, server + " does not take " + what + "; it offers " + offered);
  }

  /** Removes the secret from a server's answer, since some servers repeat a refused command. */
  private static CommandStatus without(String secret, CommandStatus status) {
    if (secret.isEmpty()) {
      return status;
    }
    String text = status.text().replace(ImapCommand.quote(secret), "***").replace(secret, "***");
    return new CommandStatus(status.verdict(), text);
  }

  private static String utf8(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }
}
