package dev.mailmend.store.imap.protocol;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.io.net.ConnectionTrace;
import dev.mailmend.io.net.Link;
import dev.mailmend.io.net.Secret;
import dev.mailmend.io.net.SecretMask;
import dev.mailmend.store.Content;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Location;
import dev.mailmend.store.imap.quirks.Quirk;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;
import org.jspecify.annotations.Nullable;

/** One IMAP connection, for one thread at a time. Any failure within a command closes it. */
public final class ImapConnection {
  /** Takes a command's untagged responses and continuation requests as they come. */
  public interface Listener {
    Listener NONE = response -> {};

    void heard(IMAPResponse response) throws IOException;
  }

  /** The most that LITERAL- lets a client send unasked (RFC 7888 §4). */
  private static final int SMALL_LITERAL = 4096;

  /** A read from a socket cannot be interrupted, so a long wait is made in slices. */
  public static final int SLICE_MILLIS = 200;

  private final Location.Remote server;
  private final Link link;
  private final OutputStream out;
  private final Duration timeout;
  private final AtomicBoolean pipelining;
  private final @Nullable ImapTrace trace;
  private ResponseReader in;
  private boolean sentWhole;
  private boolean overdue;
  private List<String> capabilities = List.of();
  private final Set<String> enabled = new HashSet<>();
  private String greeting = "";
  private String secret = "";
  private long tags;
  private boolean selected;
  private volatile boolean open = true;

  /** Whether to pipeline is shared by an account's connections, and ends when it fails on one. */
  ImapConnection(Location.Remote server, Link link, Duration timeout, AtomicBoolean pipelining) {
    this.pipelining = pipelining;
    this.timeout = timeout;
    this.server = server;
    this.link = link;
    this.out = new BufferedOutputStream(link.output(), 1 << 16);
    ConnectionTrace lines = link.trace();
    this.trace = lines == null ? null : new ImapTrace(lines);
    this.in = new ResponseReader(link, trace);
  }

  /** Sends a command and returns how it ended, whatever that is. */
  public CommandStatus exchange(ImapCommand command, Listener listener) throws IOException {
    // Where the tag marks the end of a message, the message must not be able to hold it.
    String tag =
        "m" + ++tags + (command.distrustsSizes() ? new SecureRandom().nextLong(1L << 62) : "");
    in.endBodyAt(command.distrustsSizes() ? tag : null);
    boolean inStep = false;
    sentWhole = false;
    try {
      IMAPResponse end = send(tag, command);
      while (end == null) {
        if (command.guard() != null && !in.await(millis(timeout.toNanos()))) {
          overdue = true;
          throw new StoreException(
              Kind.TEMPORARY,
              server + " did not answer in time; if it is only slow, raise --timeout",
              new SocketTimeoutException());
        }
        IMAPResponse response = receive();
        if (response.isBYE() || response.isTagged()) {
          end = response;
        } else {
          listener.heard(response);
        }
      }
      if (!end.isBYE() && !tag.equals(end.getTag())) {
        throw garbled(end.toString());
      }
      CommandStatus status = CommandStatus.of(end, command);
      // After BAD, a server may be reading what is left of a literal as commands.
      inStep = !end.isBYE() && !(end.isBAD() && command.hasLiteral()) && !endsSession(status);
      return status;
    } finally {
      if (!inStep && !overdue) {
        close();
      }
      in.dropBody();
    }
  }

  /** Like {@link #exchange}, but only success and a lasting refusal return. */
  public CommandStatus attempt(ImapCommand command, Listener listener) throws IOException {
    CommandStatus status = exchange(command, listener);
    requireLasting(status);
    return status;
  }

  /**
   * Like {@link #attempt} for each of a few short commands, but in one round trip (RFC 3501 §5.5).
   * Each must be harmless if those before it fail.
   */
  public List<CommandStatus> attemptAll(List<ImapCommand> commands, Listener listener)
      throws IOException {
    List<CommandStatus> statuses = new ArrayList<>();
    if (commands.size() < 2
        || !pipelining.get()
        || commands.stream().anyMatch(ImapCommand::hasLiteral)) {
      for (ImapCommand command : commands) {
        statuses.add(attempt(command, listener));
      }
      return statuses;
    }
    Map<String, ImapCommand> waiting = new LinkedHashMap<>();
    commands.forEach(command -> waiting.put("m" + ++tags, command));
    Map<ImapCommand, CommandStatus> ended = new HashMap<>();
    try {
      exchangeAll(waiting, ended, listener);
    } finally {
      if (!waiting.isEmpty()) {
        pipelining.set(false);
        close();
      }
      in.dropBody();
    }
    for (ImapCommand command : commands) {
      CommandStatus status = Objects.requireNonNull(ended.get(command));
      if (endsSession(status)) {
        close();
      }
      requireLasting(status);
      statuses.add(status);
    }
    return statuses;
  }

  private void exchangeAll(
      Map<String, ImapCommand> waiting, Map<ImapCommand, CommandStatus> ended, Listener listener)
      throws IOException {
    in.endBodyAt(null);
    for (Map.Entry<String, ImapCommand> command : waiting.entrySet()) {
      write(command.getKey() + " " + command.getValue().line() + "\r\n");
    }
    out.flush();
    while (!waiting.isEmpty()) {
      IMAPResponse response = receive();
      if (response.isBYE()) {
        throw putOff(CommandStatus.of(response, waiting.values().iterator().next()));
      } else if (!response.isTagged()) {
        listener.heard(response);
      } else {
        ImapCommand command = waiting.remove(response.getTag());
        if (command == null) {
          throw garbled(response.toString());
        }
        CommandStatus status = CommandStatus.of(response, command);
        if (status.throttles()) {
          // The server may hang up next, which would hide the pause that it asks for.
          throw putOff(status);
        }
        ended.put(command, status);
      }
    }
  }

  /** Microsoft 365 hangs up after it has asked for a pause, so the next try needs a new link. */
  private static boolean endsSession(CommandStatus status) {
    return status.later()
        && (Quirk.NOT_CONNECTED.showsIn(status.text()) || Quirk.BACK_OFF.showsIn(status.text()));
  }

  /** Throws if the status only puts the command off, or tells of a full quota. */
  public void requireLasting(CommandStatus status) throws StoreException {
    if (status.later()) {
      throw putOff(status);
    }
    if (status.verdict() == CommandStatus.Verdict.FULL) {
      throw new StoreException(
          Kind.IO,
          server + " is over its quota (" + status.text() + "); make room there, then run again");
    }
  }

  /** Like {@link #exchange}, but only success returns; the action words the failure. */
  void require(ImapCommand command, Listener listener, String action) throws IOException {
    CommandStatus status = attempt(command, listener);
    if (!status.ok()) {
      throw cannot(action, status);
    }
  }

  /** Returns the status if the server ends the command before it is all sent. */
  private @Nullable IMAPResponse send(String tag, ImapCommand command) throws IOException {
    write(tag);
    for (ImapCommand.Part part : command.parts()) {
      if (part instanceof ImapCommand.Syntax syntax) {
        write(" " + syntax.text());
      } else if (part instanceof ImapCommand.Literal literal) {
        long size = literal.size();
        String start = " " + literal.before() + "{" + size;
        if (!literal.awaited() && (has("LITERAL+") || (has("LITERAL-") && size <= SMALL_LITERAL))) {
          write(start + "+}\r\n");
        } else {
          sendLine(start + "}");
          IMAPResponse answer = receive();
          while (answer.isUnTagged() && !answer.isBYE()) {
            answer = receive();
          }
          if (!answer.isContinuation()) {
            return answer;
          }
        }
        literal.payload().writeTo(out);
        write(literal.after());
      }
    }
    FolderWriter.Guard guard = command.guard();
    if (guard != null) {
      out.flush();
      guard.check();
    }
    sentWhole = true;
    sendLine("");
    return null;
  }

  /** False if the last command failed before its end was sent, so that it cannot take effect. */
  public boolean sentWhole() {
    return sentWhole;
  }

  /** Whether the link is kept only to hear the answer to an APPEND that has timed out. */
  public boolean isOverdue() {
    return overdue;
  }

  /**
   * Waits for the overdue answer, until a time by {@link System#nanoTime}.
   *
   * @throws StoreException if the server hangs up instead
   */
  public boolean awaitOverdue(long deadline) throws IOException {
    for (long left = deadline - System.nanoTime(); left > 0; left = deadline - System.nanoTime()) {
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException("stopped while waiting for the server");
      }
      if (in.await(Math.min(millis(left), SLICE_MILLIS)) && receive().isTagged()) {
        return true;
      }
    }
    return false;
  }

  private static int millis(long nanos) {
    return (int) Math.max(1, Math.min(nanos / 1_000_000, Integer.MAX_VALUE));
  }

  public void sendLine(String line) throws IOException {
    write(line + "\r\n");
    out.flush();
  }

  private void write(String text) throws IOException {
    if (trace != null) {
      trace.sent(text);
    }
    out.write(text.getBytes(US_ASCII));
  }

  /** Reads one response, and notes what it says of the connection's state. */
  public IMAPResponse receive() throws IOException {
    IMAPResponse response;
    try {
      response = in.next();
    } catch (ProtocolException e) {
      throw garbled(String.valueOf(e.getMessage()));
    } catch (StoreException e) {
      boolean hungUp = !greeting.isEmpty() && !(e.getCause() instanceof SocketTimeoutException);
      throw hungUp ? e.afterAnswer(Duration.ZERO) : e;
    }
    greeting = greeting.isEmpty() ? response.toString() : greeting;
    if (response.keyEquals("CAPABILITY")) {
      capabilities = words(response);
    } else if (response.keyEquals("ENABLED")) {
      enabled.addAll(words(response));
    } else if (response.isOK()) {
      String[] code = CommandStatus.code(response.getRest());
      if (code[0].equals("CAPABILITY")) {
        capabilities = List.of(code);
      }
    }
    return response;
  }

  private static List<String> words(IMAPResponse response) {
    return List.of(response.getRest().toUpperCase(Locale.ROOT).split(" "));
  }

  public boolean awaitResponse(int millis) throws IOException {
    return in.await(millis);
  }

  /** See {@link ResponseReader#body}. */
  @Nullable Content body() {
    return in.body();
  }

  /** See {@link ResponseReader#keepBody}. */
  public void keepBody() {
    in.keepBody();
  }

  void startTls() throws IOException {
    require(new ImapCommand("STARTTLS"), Listener.NONE, "start TLS");
    link.startTls();
    in = new ResponseReader(link, trace);
    forgetCapabilities();
  }

  /** Compresses the rest of the connection (RFC 4978), unless the server refuses. */
  void compress() throws IOException {
    if (exchange(new ImapCommand("COMPRESS DEFLATE"), Listener.NONE).ok()) {
      link.compress(in.takeReadAhead());
    }
  }

  /** Returns the secret for a login, and keeps it out of the trace and of errors. */
  String reveal(Secret source) throws IOException {
    secret = source.reveal();
    link.hide(secret);
    return secret;
  }

  void forgetCapabilities() {
    capabilities = List.of();
  }

  /** Asks for the capabilities, unless the server has told them. */
  void learnCapabilities() throws IOException {
    if (capabilities.isEmpty()) {
      require(new ImapCommand("CAPABILITY"), Listener.NONE, "ask for capabilities");
    }
  }

  public boolean has(String capability) {
    return capabilities.contains(capability);
  }

  public List<String> capabilities() {
    return capabilities;
  }

  /** Whether the server has confirmed an ENABLE of this extension (RFC 5161). */
  public boolean hasEnabled(String extension) {
    return enabled.contains(extension);
  }

  /** The number of a capability such as {@code APPENDLIMIT=1000}, or else the largest there is. */
  public long limit(String name) {
    return capabilities.stream()
        .filter(capability -> capability.startsWith(name + "="))
        .mapToLong(capability -> Uids.number(capability.substring(name.length() + 1)))
        .filter(limit -> limit > 0)
        .min()
        .orElse(Long.MAX_VALUE);
  }

  /** How many of so many messages one command may name: {@link Quirk#MESSAGE_LIMIT}. */
  public int messagesInCommand(int wanted) {
    return (int) Math.min(wanted, limit("MESSAGELIMIT"));
  }

  /** The UIDs as sets that each fit a command. */
  public List<String> uidSets(List<Long> uids) {
    return Uids.sets(uids, messagesInCommand(Uids.MAX_IN_COMMAND));
  }

  public boolean greetingShows(Quirk quirk) {
    return quirk.showsIn(greeting);
  }

  /** Opens a mailbox with EXAMINE or SELECT. */
  public OpenedMailbox select(String verb, String mailbox) throws IOException {
    var opened = new OpenedMailbox();
    CommandStatus status = trySelect(verb, mailbox, opened);
    if (!status.ok()) {
      throw cannot("open " + Mailbox.decode(mailbox), status);
    }
    return opened;
  }

  public CommandStatus trySelect(String verb, String mailbox, OpenedMailbox opened)
      throws IOException {
    CommandStatus status = attempt(new ImapCommand(verb).string(mailbox), opened);
    selected = status.ok();
    return status;
  }

  /**
   * Opens a mailbox in the same round trip as other commands.
   *
   * @param before commands that are sent while no mailbox is open
   * @param after commands for the mailbox, which is left again if there are any
   * @return the statuses of those before, of the opening, and of those after
   */
  public List<CommandStatus> selectAmid(
      List<ImapCommand> before,
      String verb,
      String mailbox,
      List<ImapCommand> after,
      Listener listener)
      throws IOException {
    List<ImapCommand> commands = new ArrayList<>(selected ? List.of(leaving()) : List.of());
    int first = commands.size();
    commands.addAll(before);
    commands.add(new ImapCommand(verb).string(mailbox));
    commands.addAll(after);
    int end = commands.size();
    if (!after.isEmpty()) {
      commands.add(leaving());
    }
    selected = true;
    List<CommandStatus> statuses = attemptAll(commands, listener).subList(first, end);
    selected = after.isEmpty() && statuses.get(before.size()).ok();
    return statuses;
  }

  /** Leaves the open mailbox, if there is one. */
  public void unselect() throws IOException {
    if (selected) {
      attempt(leaving(), Listener.NONE);
      selected = false;
    }
  }

  /** CLOSE would expunge the mailbox. A failed EXAMINE leaves it too (RFC 3691 §1). */
  private ImapCommand leaving() {
    return new ImapCommand(has("UNSELECT") ? "UNSELECT" : "EXAMINE \"\"");
  }

  public StoreException cannot(String action, CommandStatus status) {
    return new StoreException(Kind.IO, "cannot " + action + " at " + server + ": " + status.text());
  }

  public StoreException cannot(String action, String reason) {
    return cannot(action, new CommandStatus(CommandStatus.Verdict.REFUSED, reason));
  }

  public StoreException putOff(CommandStatus status) {
    return new StoreException(
            Kind.TEMPORARY, server + " put the job off: " + Quirk.withAdvice(status.text()))
        .afterAnswer(Quirk.backOff(status.text()));
  }

  StoreException garbled(String response) {
    String masked = SecretMask.apply(secret, response);
    String start = masked.substring(0, Math.min(masked.length(), 80));
    return new StoreException(
        Kind.IO,
        server + " sent what is not IMAP: " + start.replaceAll("[^ -~]", "?"),
        new ProtocolException());
  }

  public boolean isOpen() {
    return open && !overdue;
  }

  /** Says goodbye without waiting for the answer. */
  public void logOut() {
    try {
      if (open) {
        sendLine("m LOGOUT");
      }
    } catch (IOException e) {
      // The server has gone first.
    }
    close();
  }

  /** Any thread may call it. */
  public void close() {
    open = false;
    link.close();
  }
}
