package dev.mailmend.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One connection to a {@link SimulatedServer}: its framing, and the cuts that end it. */
final class ImapSession implements Runnable {
  private static final Pattern LITERAL = Pattern.compile("\\{(\\d+)(\\+?)}$");
  private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|\\([^)]*\\)|\\S+");

  private final Socket socket;
  private final Disturbances run;
  private final Story story;
  private final ImapCommands commands;
  private InputStream in;

  /** How many more bytes are read before a cut; negative if none is due. */
  private int bytesToCut = -1;

  ImapSession(SimulatedServer server, Socket socket, Disturbances run, Story story) {
    this.socket = socket;
    this.run = run;
    this.story = story;
    this.commands = new ImapCommands(server, run, story);
  }

  @Override
  public void run() {
    try (socket) {
      socket.setTcpNoDelay(true);
      in = new BufferedInputStream(socket.getInputStream());
      send("* OK " + commands.capabilities() + " ready\r\n");
      for (String line = readLine(); !line.endsWith(" LOGOUT"); line = readLine()) {
        serve(line);
      }
    } catch (IOException cut) {
      // The link has ended, on purpose or because the client has gone.
    } catch (RuntimeException | AssertionError e) {
      run.broke(e);
    }
  }

  private void serve(String line) throws IOException {
    boolean append = line.contains(" APPEND ");
    String command = line.substring(line.indexOf(' ') + 1);
    if (run.strikes(Event.CUT_COMMAND, append ? 0.4 : 0.05, command)) {
      bytesToCut = story.below(append ? 400 : 20);
    }
    List<String> words = readWords(line);
    String reply;
    boolean cut;
    synchronized (run) {
      run.moment("before " + command, 0.02);
      reply = commands.execute(words);
      cut = run.strikes(Event.CUT_REPLY, append || line.contains("BODY") ? 0.4 : 0.05, command);
    }
    send(cut ? reply.substring(0, story.below(Math.max(1, reply.length()))) : reply);
    if (cut || commands.hangsUp()) {
      throw new EOFException();
    }
  }

  /** A quoted string, a list in parentheses and a literal are one word each. */
  private List<String> readWords(String first) throws IOException {
    List<String> words = new ArrayList<>();
    for (String line = first; ; line = readLine()) {
      Matcher literal = LITERAL.matcher(line);
      boolean more = literal.find();
      WORD.matcher(more ? line.substring(0, literal.start()) : line)
          .results()
          .forEach(word -> words.add(word.group(word.group(1) == null ? 0 : 1)));
      if (!more) {
        return words;
      }
      if (literal.group(2).isEmpty()) {
        send("+ go on\r\n");
      }
      StringBuilder text = new StringBuilder();
      for (int left = Integer.parseInt(literal.group(1)); left > 0; left--) {
        text.append(read());
      }
      words.add(text.toString());
    }
  }

  private String readLine() throws IOException {
    StringBuilder line = new StringBuilder();
    for (char c = read(); c != '\n'; c = read()) {
      line.append(c);
    }
    return line.toString().stripTrailing();
  }

  private char read() throws IOException {
    int next = in.read();
    if (next < 0 || (bytesToCut >= 0 && bytesToCut-- == 0)) {
      throw new EOFException();
    }
    return (char) next;
  }

  private void send(String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(ISO_8859_1));
  }
}
