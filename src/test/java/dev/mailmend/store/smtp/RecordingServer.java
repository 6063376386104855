package dev.mailmend.store.smtp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.store.Location;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;

/** An SMTP and LMTP server on loopback that records what it is sent, and answers as it is told. */
public final class RecordingServer implements AutoCloseable {
  /** As a reply: closes the connection without a word. */
  public static final String HANG_UP = "hang up";

  /** As a reply: never answers. */
  public static final String SILENCE = "silence";

  private final ServerSocket listener = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final List<String> commands = new CopyOnWriteArrayList<>();
  private final List<Message> messages = new CopyOnWriteArrayList<>();
  private final List<Rule> rules = new CopyOnWriteArrayList<>();
  private volatile List<String> extensions =
      List.of("PIPELINING", "SIZE", "8BITMIME", "SMTPUTF8", "DSN");
  private volatile SSLContext tls;
  private volatile boolean implicitTls;
  private volatile CountDownLatch verdictGate = new CountDownLatch(0);

  /**
   * A message that was accepted.
   *
   * @param mail the whole MAIL command
   * @param recipients the bare addresses that got it
   * @param text one char for each byte, with CRLF as it came and doubled dots undone
   */
  public record Message(String mail, List<String> recipients, String text, boolean secure) {
    public byte[] bytes() {
      return text.getBytes(ISO_8859_1);
    }
  }

  private record Rule(String prefix, String reply, AtomicInteger left) {}

  public RecordingServer() throws IOException {
    start(this::acceptAll);
  }

  public int port() {
    return listener.getLocalPort();
  }

  public String url() {
    return location(SmtpProvider.SMTP).toString();
  }

  public Location.Remote location(SmtpProvider protocol) {
    return new Location.Remote(protocol, implicitTls, null, "127.0.0.1", port(), List.of());
  }

  public List<Message> messages() {
    return messages;
  }

  public List<String> commands() {
    return commands;
  }

  public int connections() {
    return sockets.size();
  }

  public RecordingServer offer(String... lines) {
    extensions = List.of(lines);
    return this;
  }

  public RecordingServer secure(SSLContext context, boolean implicit) {
    tls = context;
    implicitTls = implicit;
    return this;
  }

  /**
   * Answers the next commands that begin so. The greeting is {@code CONNECT}; the end of a message
   * is {@code END}, in LMTP followed by a space and the recipient. A rule for a field that begins
   * with {@code X-} answers in the middle of the message, and hangs up when verdicts are not held.
   */
  public RecordingServer answer(String prefix, String reply, int times) {
    rules.add(new Rule(prefix, reply, new AtomicInteger(times)));
    return this;
  }

  public RecordingServer answer(String prefix, String reply) {
    return answer(prefix, reply, Integer.MAX_VALUE);
  }

  /** Holds back the answer to each message until the latch opens. */
  public RecordingServer holdVerdicts(CountDownLatch gate) {
    verdictGate = gate;
    return this;
  }

  /** Closes all connections, as a server does with idle ones. */
  public void hangUp() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    hangUp();
  }

  private interface Task {
    void run() throws IOException, InterruptedException;
  }

  private static void start(Task task) {
    Thread thread =
        new Thread(
            () -> {
              try {
                task.run();
              } catch (IOException | InterruptedException closed) {
                // That is how a connection or the server ends.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  private void acceptAll() throws IOException {
    while (true) {
      Socket socket = listener.accept();
      socket.setTcpNoDelay(true);
      sockets.add(socket);
      start(
          () -> {
            try (socket) {
              new Session(socket).run();
            }
          });
    }
  }

  private final class Session {
    private final List<String> recipients = new ArrayList<>();
    private Socket socket;
    private InputStream in;
    private boolean lmtp;
    private String mail;

    Session(Socket socket) throws IOException {
      this.socket = socket;
      in = new BufferedInputStream(socket.getInputStream());
    }

    void run() throws IOException, InterruptedException {
      if (implicitTls) {
        startTls();
      }
      reply("CONNECT", "220 recorder");
      while (true) {
        String command = SmtpText.decode(line().getBytes(ISO_8859_1));
        commands.add(command);
        String verb = command.split(" ", 2)[0].toUpperCase(Locale.ROOT);
        switch (verb) {
          case "EHLO", "LHLO" -> {
            lmtp = verb.equals("LHLO");
            reply(command, greeting());
          }
          case "STARTTLS" -> {
            reply(command, "220 go ahead");
            startTls();
          }
          case "AUTH" -> reply(command, "235 2.7.0 welcome");
          case "MAIL" -> {
            boolean accepted = reply(command, mail == null ? "250 2.1.0 ok" : "503 nested MAIL");
            mail = accepted ? command : mail;
          }
          case "RCPT" -> {
            if (reply(command, mail == null ? "503 need MAIL" : "250 2.1.5 ok")) {
              recipients.add(command.substring(command.indexOf('<') + 1, command.lastIndexOf('>')));
            }
          }
          case "DATA" -> {
            if (reply(command, recipients.isEmpty() ? "503 need RCPT" : "354 go ahead")) {
              receive();
            }
          }
          case "QUIT" -> {
            reply(command, "221 bye");
            return;
          }
          case "RSET" -> {
            reset();
            reply(command, "250 ok");
          }
          default -> reply(command, "250 ok");
        }
      }
    }

    private String greeting() {
      List<String> lines = new ArrayList<>(List.of("recorder"));
      lines.addAll(extensions);
      if (tls != null && !(socket instanceof SSLSocket)) {
        lines.add("STARTTLS");
      }
      return new String(new Reply(250, lines).toBytes(), UTF_8).stripTrailing();
    }

    private void startTls() throws IOException {
      var secured = (SSLSocket) tls.getSocketFactory().createSocket(socket, null, true);
      socket = secured;
      in = new BufferedInputStream(secured.getInputStream());
    }

    private void receive() throws IOException, InterruptedException {
      StringBuilder text = new StringBuilder();
      for (String line = line(); !line.equals("."); line = line()) {
        breakIn(line);
        text.append(line, line.startsWith(".") ? 1 : 0, line.length()).append("\r\n");
      }
      commands.add("END");
      verdictGate.await();
      List<String> verdicts = new ArrayList<>();
      List<String> reached = new ArrayList<>();
      for (String recipient : recipients) {
        if (lmtp || verdicts.isEmpty()) {
          verdicts.add(ruled(lmtp ? "END " + recipient : "END", "250 2.0.0 queued"));
        }
        if (verdicts.get(verdicts.size() - 1).startsWith("2")) {
          reached.add(recipient);
        }
      }
      if (!reached.isEmpty()) {
        messages.add(new Message(mail, reached, text.toString(), socket instanceof SSLSocket));
      }
      reset();
      for (String verdict : verdicts) {
        send(verdict);
      }
    }

    private void breakIn(String line) throws IOException, InterruptedException {
      String reply = line.startsWith("X-") ? ruled(line, null) : null;
      if (reply != null) {
        send(reply);
        verdictGate.await();
        throw new EOFException();
      }
    }

    private void reset() {
      mail = null;
      recipients.clear();
    }

    private boolean reply(String command, String usual) throws IOException {
      String reply = ruled(command, usual);
      send(reply);
      return reply.startsWith("2") || reply.startsWith("3");
    }

    private String ruled(String command, String usual) {
      for (Rule rule : rules) {
        if (command.startsWith(rule.prefix()) && rule.left().getAndDecrement() > 0) {
          return rule.reply();
        }
      }
      return usual;
    }

    private void send(String reply) throws IOException {
      if (reply.equals(HANG_UP)) {
        throw new EOFException();
      } else if (!reply.equals(SILENCE)) {
        socket.getOutputStream().write(SmtpText.encode(reply + "\r\n"));
      }
    }

    /** Only CRLF ends a line, so that a bare CR or LF is recorded. */
    private String line() throws IOException {
      var line = new ByteArrayOutputStream();
      for (int before = 0, b = in.read(); b >= 0; before = b, b = in.read()) {
        if (before == '\r' && b == '\n') {
          return line.toString(ISO_8859_1).substring(0, line.size() - 1);
        }
        line.write(b);
      }
      throw new EOFException();
    }
  }
}
