package dev.mailmend.store.smtp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;

/** An SMTP client for a loopback port that sends exactly what it is told to. */
public final class Dialogue implements AutoCloseable {
  private Socket socket;
  private InputStream in;

  /** Connects, and leaves the greeting unread. */
  public Dialogue(int port) throws IOException {
    this(port, InetAddress.getLoopbackAddress());
  }

  /** Connects from another address of loopback. */
  public Dialogue(int port, InetAddress source) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port, source, 0);
    socket.setSoTimeout(120_000);
    socket.setTcpNoDelay(true);
    in = new BufferedInputStream(socket.getInputStream());
  }

  /** Ends what the client says, and returns the codes of all replies that still come. */
  public List<Integer> finish() throws IOException {
    socket.shutdownOutput();
    List<Integer> codes = new ArrayList<>();
    try {
      while (true) {
        codes.add(Reply.read(in).code());
      }
    } catch (EOFException | SocketException closed) {
      return codes;
    }
  }

  /** Connects, and says EHLO. */
  public static Dialogue with(int port) throws IOException {
    Dialogue dialogue = new Dialogue(port);
    dialogue.reply();
    dialogue.say("EHLO client.test");
    return dialogue;
  }

  /** The next reply, on one line. */
  public String reply() throws IOException {
    return Reply.read(in).toString();
  }

  public String say(String command) throws IOException {
    socket.getOutputStream().write(SmtpText.encode(command + "\r\n"));
    return reply();
  }

  /** The extensions in the answer to EHLO. */
  public List<String> offer() throws IOException {
    write("EHLO client.test\r\n");
    return Reply.read(in).lines().stream().skip(1).toList();
  }

  /** Sends one byte for each char. */
  public void write(String raw) throws IOException {
    socket.getOutputStream().write(raw.getBytes(ISO_8859_1));
  }

  /** MAIL, RCPT and DATA, up to the first refusal. Returns the last reply. */
  public String begin(String recipient) throws IOException {
    String reply = say("MAIL FROM:<me@sender.test>");
    reply = reply.startsWith("2") ? say("RCPT TO:<" + recipient + ">") : reply;
    return reply.startsWith("2") ? say("DATA") : reply;
  }

  /** A whole transaction with text that is framed already but for the last dot. */
  public String send(String recipient, String text) throws IOException {
    String reply = begin(recipient);
    if (!reply.startsWith("354")) {
      return reply;
    }
    write(text + ".\r\n");
    return reply();
  }

  /** Shakes hands, once the server has agreed to STARTTLS. */
  public void secure(SSLContext context) throws IOException {
    socket = context.getSocketFactory().createSocket(socket, "127.0.0.1", socket.getPort(), true);
    in = new BufferedInputStream(socket.getInputStream());
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
