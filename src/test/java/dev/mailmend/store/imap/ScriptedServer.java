package dev.mailmend.store.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.Location;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An IMAP server on loopback that records commands, literals included, and answers by rules. The
 * last rule that matches wins. In a reply, a line that starts with OK, NO or BAD gets the tag.
 */
final class ScriptedServer implements AutoCloseable {
  /** As a line of a reply: closes the connection. */
  static final String HANG_UP = "hang up";

  private static final Pattern LITERAL = Pattern.compile("\\{(\\d+)(\\+?)}$");

  private record Rule(Pattern command, Function<String, List<String>> reply, AtomicInteger left) {}

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final List<String> commands = new CopyOnWriteArrayList<>();
  private final List<Rule> rules = new CopyOnWriteArrayList<>();

  private volatile long capacity = Long.MAX_VALUE;
  private volatile UnaryOperator<List<String>> bend = reply -> reply;

  ScriptedServer() throws IOException {
    on("", "OK done");
    on("CONNECT", "* OK hello");
    offer("");
    on("LIST", "* LIST () \"/\" INBOX", "OK done");
    on("STATUS", "* STATUS x (UIDVALIDITY 7 UIDNEXT 1 MESSAGES 0)", "OK done");
    holds(0);
    start(
        () -> {
          while (true) {
            Socket socket = listener.accept();
            socket.setTcpNoDelay(true);
            sockets.add(socket);
            start(() -> serve(socket));
          }
        });
  }

  Location.Remote location(String... folder) {
    return Fixtures.location("ann", listener.getLocalPort(), folder);
  }

  ScriptedServer offer(String capabilities) {
    return on("CAPABILITY", "* CAPABILITY IMAP4rev1 " + capabilities, "OK done");
  }

  ScriptedServer holds(int messages) {
    return on("EXAMINE|SELECT", "* " + messages + " EXISTS", "* OK [UIDVALIDITY 7] .", "OK done");
  }

  /** Answers the commands that start with a match; the greeting is the answer to CONNECT. */
  ScriptedServer on(String regex, String... reply) {
    return times(Integer.MAX_VALUE, regex, reply);
  }

  ScriptedServer times(int times, String regex, String... reply) {
    return add(times, regex, command -> List.of(reply));
  }

  /** Answers with what the function makes of the command. */
  ScriptedServer answer(String regex, Function<String, List<String>> reply) {
    return add(Integer.MAX_VALUE, regex, reply);
  }

  private ScriptedServer add(int times, String regex, Function<String, List<String>> reply) {
    rules.add(0, new Rule(Pattern.compile(regex, Pattern.DOTALL), reply, new AtomicInteger(times)));
    return this;
  }

  /** Drops each connection once it has carried this many bytes of answers. */
  void dropAfter(long bytes) {
    capacity = bytes;
  }

  /** Has every reply pass through the function. */
  void bendReplies(UnaryOperator<List<String>> function) {
    bend = function;
  }

  List<String> commands(String regex) {
    return commands.stream().filter(c -> Pattern.compile(regex).matcher(c).lookingAt()).toList();
  }

  private void serve(Socket socket) throws IOException {
    try (socket) {
      InputStream in = new BufferedInputStream(socket.getInputStream());
      String tag = "";
      long room = capacity - answer(socket, tag, "CONNECT", capacity);
      while (true) {
        String command = readCommand(socket, in);
        // A line without a tag goes on with the last command.
        if (command.matches("(?s)m\\d* .*")) {
          tag = command.substring(0, command.indexOf(' '));
          command = command.substring(tag.length() + 1);
        }
        commands.add(command);
        room -= answer(socket, tag, command, room);
      }
    }
  }

  private static String readCommand(Socket socket, InputStream in) throws IOException {
    StringBuilder command = new StringBuilder();
    while (true) {
      StringBuilder line = new StringBuilder();
      for (int b = in.read(); b != '\n'; b = in.read()) {
        if (b < 0) {
          throw new EOFException();
        }
        line.append((char) b);
      }
      line.setLength(line.length() - 1);
      command.append(line);
      Matcher literal = LITERAL.matcher(line);
      if (!literal.find()) {
        return command.toString();
      }
      if (literal.group(2).isEmpty()) {
        send(socket, "+ go on");
      }
      command.append(new String(in.readNBytes(Integer.parseInt(literal.group(1))), ISO_8859_1));
    }
  }

  private long answer(Socket socket, String tag, String command, long room) throws IOException {
    Rule rule =
        rules.stream()
            .filter(r -> r.command().matcher(command).lookingAt() && r.left().getAndDecrement() > 0)
            .findFirst()
            .orElseThrow();
    long sent = 0;
    for (String line : bend.apply(rule.reply().apply(command))) {
      sent += line.length();
      if (line.equals(HANG_UP) || sent > room) {
        throw new EOFException();
      }
      send(socket, line.matches("(OK|NO|BAD) .*") ? tag + " " + line : line);
    }
    return sent;
  }

  private static void send(Socket socket, String line) throws IOException {
    socket.getOutputStream().write((line + "\r\n").getBytes(ISO_8859_1));
  }

  private interface Task {
    void run() throws IOException;
  }

  private static void start(Task task) {
    Thread thread =
        new Thread(
            () -> {
              try {
                task.run();
              } catch (IOException closed) {
                // That is how a connection or the server ends.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
