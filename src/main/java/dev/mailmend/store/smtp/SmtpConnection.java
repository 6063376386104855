package dev.mailmend.store.smtp;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.store.Content;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A connection to an SMTP or LMTP server, used a step at a time by one thread. A refusal is a
 * {@link Reply}; anything that ends the connection, 421 included, is a TEMPORARY failure. Commands
 * and replies are {@link SmtpText}.
 */
public final class SmtpConnection implements Closeable {
  /** Stands for each LMTP verdict that was still to come when the connection broke. */
  public static final Reply NO_VERDICT =
      new Reply(451, "4.4.2 The connection broke before the verdict for this recipient");

  /**
   * A client that gives up on a verdict sends the message twice. So RFC 5321 §4.5.3.2.6 has it wait
   * ten minutes, which is five times the default time-out.
   */
  private static final int VERDICT_PATIENCE = 5;

  /** A group this small fits the socket's buffers, so it cannot deadlock (RFC 2920 §3.1). */
  private static final int PIPELINE_DEPTH = 16;

  private final SmtpClient client;

  /** It must stay reachable, since Angus closes the socket when its transport is collected. */
  private final Handshake handshake;

  private final LinkSocket channel;
  private final InputStream in;
  private final OutputStream out;
  private boolean open = true;

  SmtpConnection(SmtpClient client, Handshake handshake) {
    this.client = client;
    this.handshake = handshake;
    channel = handshake.channel();
    in = channel.getInputStream();
    out = new BufferedOutputStream(channel.getOutputStream(), 1 << 15);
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
    return ask(List.of(command)).get(0);
  }

  /** One reply for each command, in one round trip where the server allows it. */
  public List<Reply> ask(List<String> commands) throws IOException {
    requireTurn();
    int depth = extensions().has(Extensions.PIPELINING) ? PIPELINE_DEPTH : 1;
    List<Reply> replies = new ArrayList<>();
    while (replies.size() < commands.size()) {
      int end = Math.min(replies.size() + depth, commands.size());
      for (String command : commands.subList(replies.size(), end)) {
        send(command);
      }
      while (replies.size() < end) {
        boolean recipient = commands.get(replies.size()).regionMatches(true, 0, "RCPT", 0, 4);
        Reply reply = completion();
        replies.add(recipient ? reply.toRecipient() : reply);
      }
    }
    return replies;
  }

  /** Sends DATA and the message, and returns the verdicts as {@link #sendData} does. */
  List<Reply> data(Content content, int recipients, boolean crEndsLines) throws IOException {
    Optional<Reply> refusal = openData();
    return refusal.isPresent()
        ? Collections.nCopies(recipients, refusal.get())
        : sendData(content, recipients, crEndsLines);
  }

  /** Sends DATA. Unless it is refused, which ends the transaction, the message may follow. */
  public Optional<Reply> openData() throws IOException {
    requireTurn();
    send("DATA");
    Reply reply = answer();
    if (reply.accepted()) {
      throw lost("it answered DATA with " + reply);
    } else if (reply.goesOn()) {
      return Optional.empty();
    }
    reset();
    return Optional.of(reply);
  }

  /**
   * Sends the message, which ends the transaction. If the content cannot be read, the connection is
   * cut, so that the server discards the part that it has. A refusal in the middle of the message
   * is its verdict, and ends the connection too.
   *
   * @param recipients how many the server accepted
   * @param crEndsLines whether the message has CR alone as its line end
   * @return the verdict for each of them: LMTP gives one each, SMTP one for all. If the connection
   *     breaks after the first, the missing ones are {@link #NO_VERDICT}.
   */
  public List<Reply> sendData(Content content, int recipients, boolean crEndsLines)
      throws IOException {
    Reply early = transmit(content, crEndsLines);
    if (early != null) {
      return Collections.nCopies(recipients, early);
    }
    channel.setPatience(VERDICT_PATIENCE);
    try {
      return client.isLmtp() ? verdicts(recipients) : Collections.nCopies(recipients, completion());
    } finally {
      channel.setPatience(1);
    }
  }

  /**
   * Verdicts that came before a cut stand (RFC 2033 §5), or those recipients would get it twice.
   */
  private List<Reply> verdicts(int recipients) throws IOException {
    List<Reply> verdicts = new ArrayList<>(List.of(completion()));
    try {
      while (verdicts.size() < recipients) {
        verdicts.add(completion());
      }
    } catch (IOException cut) {
      verdicts.addAll(Collections.nCopies(recipients - verdicts.size(), NO_VERDICT));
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

  /** Returns the refusal with which the server broke in, or null if the message went out whole. */
  private @Nullable Reply transmit(Content content, boolean crEndsLines) throws IOException {
    boolean whole = false;
    channel.yieldToInput(true);
    try {
      DataWriter writer = new DataWriter(out, crEndsLines);
      content.writeTo(writer);
      writer.finish();
      out.flush();
      whole = true;
      return null;
    } catch (StoreException e) {
      if (!channel.hasFailedWrite()) {
        throw e;
      }
      return lastWords(e);
    } finally {
      channel.yieldToInput(false);
      if (!whole) {
        cut();
      }
    }
  }

  private Reply lastWords(StoreException failedWrite) throws StoreException {
    Reply reply;
    try {
      reply = Reply.read(in);
    } catch (IOException none) {
      throw failedWrite;
    }
    if (reply.accepted() || reply.goesOn() || reply.code() == Reply.CLOSING) {
      throw lost("in the middle of the message it said " + reply);
    }
    return reply;
  }

  /** Words that nobody asked for would be taken for the answer to the next command. */
  private void requireTurn() throws IOException {
    if (channel.hasInput()) {
      throw lost("it said out of turn " + answer());
    }
  }

  /** Reads a reply that must accept or refuse. */
  private Reply completion() throws IOException {
    Reply reply = answer();
    if (reply.goesOn()) {
      throw lost("it said out of turn " + reply);
    }
    return reply;
  }

  private void send(String command) throws IOException {
    if (command.indexOf('\r') >= 0 || command.indexOf('\n') >= 0) {
      throw new IllegalArgumentException("a line break in an SMTP command");
    }
    out.write(SmtpText.encode(command + "\r\n"));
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
        StoreException.Kind.TEMPORARY,
        "the connection to " + client.server() + " failed: " + reason);
  }

  private void cut() {
    open = false;
    channel.close();
  }
}
