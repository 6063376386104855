package dev.mailmend.gateway;

import dev.mailmend.io.BulkInputStream;
import dev.mailmend.store.smtp.Reply;
import dev.mailmend.store.smtp.SmtpText;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/**
 * One client's connection, by TCP or a Unix socket. Neither a write nor a Unix socket has a
 * time-out of its own, so the server's timer calls {@link #dismissIfSilent}.
 */
final class ClientLink implements Closeable {
  /** Twice Postfix's line_length_limit. */
  static final int MAX_COMMAND = 4096;

  private static final long NOT_WAITING = Long.MIN_VALUE;
  private static final Reply TIMEOUT = new Reply(Reply.CLOSING, "4.4.2 Timeout: silent too long");

  private final SocketChannel channel;
  private final @Nullable InetAddress address;
  private InputStream in;
  private OutputStream out;
  private @Nullable SSLSocket secured;
  private volatile long waitingSince = NOT_WAITING;
  private volatile @Nullable Reply dismissal;

  ClientLink(SocketChannel channel) throws IOException {
    this.channel = channel;
    address = channel.getRemoteAddress() instanceof InetSocketAddress tcp ? tcp.getAddress() : null;
    if (address != null) {
      channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
    }
    in = watched(Channels.newInputStream(channel));
    out = Channels.newOutputStream(channel);
  }

  /** Null on a Unix socket. */
  @Nullable InetAddress address() {
    return address;
  }

  /** The client, as the log names it. */
  String name() {
    return address == null ? "local" : address.getHostAddress();
  }

  boolean isOpen() {
    return channel.isOpen();
  }

  boolean isSecure() {
    return secured != null;
  }

  /** What the client has sent ahead in the clear is dropped with the buffer (RFC 3207 §4.2). */
  void startTls(SSLContext context) throws IOException {
    var socket = (SSLSocket) context.getSocketFactory().createSocket(channel.socket(), null, false);
    in = watched(socket.getInputStream());
    out = socket.getOutputStream();
    waitingSince = System.nanoTime();
    socket.startHandshake();
    waitingSince = NOT_WAITING;
    secured = socket;
  }

  /** The client's bytes. The stream supports marks. */
  InputStream input() {
    return in;
  }

  /**
   * Returns the next command as {@link SmtpText}, or null if it is over the limit. As for Postfix,
   * any LF ends it, a CR is a blank, and nothing counts from a NUL on. So none of these can reach
   * the next hop inside a command.
   */
  @Nullable String readCommand() throws IOException {
    var line = new ByteArrayOutputStream();
    boolean whole = true;
    boolean counts = true;
    for (int b = in.read(); b != '\n'; b = in.read()) {
      counts &= b != 0;
      if (b < 0) {
        throw new EOFException();
      } else if (counts && line.size() < MAX_COMMAND) {
        line.write(b == '\r' ? ' ' : b);
      } else if (counts) {
        whole &= b <= ' ';
      }
    }
    return whole ? SmtpText.decode(line.toByteArray()).trim() : null;
  }

  void write(Reply reply) throws IOException {
    waitingSince = System.nanoTime();
    out.write(reply.toBytes());
    waitingSince = NOT_WAITING;
  }

  /** From any thread: ends the input, so that the session stops and can still say goodbye. */
  void dismiss(Reply goodbye) {
    dismissal = goodbye;
    try {
      channel.shutdownInput();
    } catch (IOException closedAlready) {
      // The session is ending by itself.
    }
  }

  /** The goodbye of {@link #dismiss}, if that was called. */
  @Nullable Reply dismissal() {
    return dismissal;
  }

  /** A session that still waits after its dismissal is stuck in a write, so it is cut off. */
  void dismissIfSilent(Duration limit) {
    long since = waitingSince;
    if (since == NOT_WAITING || Duration.ofNanos(System.nanoTime() - since).compareTo(limit) < 0) {
      return;
    } else if (dismissal == null) {
      dismiss(TIMEOUT);
    } else {
      cut();
    }
  }

  /** From any thread: drops the connection at once. */
  void cut() {
    try {
      channel.close();
    } catch (IOException e) {
      // Nothing more is expected of it.
    }
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      if (secured != null) {
        waitingSince = System.nanoTime();
        secured.shutdownOutput();
      }
    }
  }

  private InputStream watched(InputStream source) {
    return new BufferedInputStream(
        new BulkInputStream() {
          @Override
          protected int readSome(byte[] bytes, int offset, int length) throws IOException {
            waitingSince = System.nanoTime();
            int count = source.read(bytes, offset, length);
            waitingSince = NOT_WAITING;
            return count;
          }
        },
        DataReader.CHUNK);
  }
}
