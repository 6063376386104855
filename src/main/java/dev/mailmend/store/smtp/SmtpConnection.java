package dev.mailmend.store.smtp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.store.Content;
import dev.mailmend.store.Location;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;

/**
 * A connection to an SMTP or LMTP server, used a step at a time by one thread. A refusal is a
 * {@link Reply}; anything that ends the connection, 421 included, is a TEMPORARY failure.
 */
public final class SmtpConnection implements Closeable {
  private static final int GO_AHEAD = 354;

  /** A group this small fits the socket's buffers, so it cannot deadlock (RFC 2920 §3.1). */
  private static final int PIPELINE_DEPTH = 16;

  private final Location.Remote server;
  private final Handshake handshake;
  private final InputStream in;
  private final OutputStream out;
  private boolean open = true;

  SmtpConnection(Location.Remote server, Handshake handshake) {
    this.server = server;
    this.handshake = handshake;
    in = handshake.channel().getInputStream();
    out = new BufferedOutputStream(handshake.channel().getOutputStream(), 1 << 15);
  }

  /** Whether a kept connection failed because the server had closed it, so a new one may work. */
  public static boolean wasClosedByServer(StoreException failure) {
    return failure.kind() == StoreException.Kind.TEMPORARY
        && !(failure.getCause() instanceof SocketTimeoutException);
  }

  public Extensions extensions() {
    return handshake.extensions();
  }

  public boolean isOpen() {
    return open;
  }

  public Reply ask(String command) throws IOException {
    send(command);
    return answer();
  }

  /** One reply for each command, in one round trip where the server allows it. */
  public List<Reply> ask(List<String> commands) throws IOException {
    int depth = extensions().has(Extensions.PIPELINING) ? PIPELINE_DEPTH : 1;
    List<Reply> replies = new ArrayList<>();
    while (replies.size() < commands.size()) {
      int end = Math.min(replies.size() + depth, commands.size());
      for (String command : commands.subList(replies.size(), end)) {
        send(command);
      }
      while (replies.size() < end) {
        replies.add(answer());
      }
    }
    return replies;
  }

  /**
   * Sends DATA and the message, which ends the transaction. If the content cannot be read, the
   * connection is cut, so that the server discards the part that it has.
   *
   * @param recipients how many the server accepted
   * @param crEndsLines whether the message has CR alone as its line end
   * @return the verdict for each of them: LMTP gives one each, SMTP one for all
   */
  public List<Reply> data(Content content, int recipients, boolean crEndsLines) throws IOException {
    Reply reply = ask("DATA");
    boolean sent = reply.code() == GO_AHEAD;
    if (sent) {
      transmit(content, crEndsLines);
    } else if (reply.accepted()) {
      throw lost("it answered DATA with " + reply);
    } else {
      reset();
    }
    List<Reply> verdicts = new ArrayList<>();
    for (int i = 0; i < recipients; i++) {
      if (sent && (i == 0 || server.provider() == SmtpProvider.LMTP)) {
        reply = answer();
      }
      verdicts.add(reply);
    }
    return verdicts;
  }

  /** Aborts the transaction with RSET, or by closing the connection if the server refuses that. */
  void reset() {
    try {
      if (!ask("RSET").accepted()) {
        close();
      }
    } catch (IOException e) {
      cut();
    }
  }

  /** Says QUIT, and does not wait for the answer: all that was sent has its verdict. */
  @Override
  public void close() {
    try {
      if (open) {
        send("QUIT");
        out.flush();
      }
    } catch (IOException goneAlready) {
      // It is cut below in any case.
    }
    cut();
  }

  private void transmit(Content content, boolean crEndsLines) throws IOException {
    boolean whole = false;
    try {
      DataWriter writer = new DataWriter(out, crEndsLines);
      content.writeTo(writer);
      writer.finish();
      whole = true;
    } finally {
      if (!whole) {
        cut();
      }
    }
  }

  private void send(String command) throws IOException {
    if (command.indexOf('\r') >= 0 || command.indexOf('\n') >= 0) {
      throw new IllegalArgumentException("a line break in an SMTP command");
    }
    out.write((command + "\r\n").getBytes(UTF_8));
  }

  private Reply answer() throws IOException {
    Reply reply;
    try {
      out.flush();
      reply = Reply.read(in);
    } catch (ProtocolException e) {
      throw lost(Failures.describe(e));
    } catch (IOException e) {
      cut();
      throw e;
    }
    if (reply.code() == Reply.CLOSING) {
      throw lost(reply.toString());
    }
    return reply;
  }

  private StoreException lost(String reason) {
    cut();
    return new StoreException(
        StoreException.Kind.TEMPORARY, "the connection to " + server + " failed: " + reason);
  }

  private void cut() {
    open = false;
    handshake.channel().close();
  }
}
