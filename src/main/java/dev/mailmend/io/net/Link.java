package dev.mailmend.io.net;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/**
 * One connection, on which writes time out as reads do. Its streams are unbuffered, follow it into
 * TLS and compression, and fail with a {@link StoreException}.
 */
public final class Link implements Closeable {
  /** How often a write that is stuck looks for the server's answer. */
  private static final int LOOK_MILLIS = 200;

  private static final Executor LATER =
      CompletableFuture.delayedExecutor(LOOK_MILLIS, MILLISECONDS, Runnable::run);

  private final Tls tls;
  private final Socket plain;
  private final int timeoutMillis;
  private final @Nullable ConnectionTrace trace;
  private Socket socket;
  private @Nullable Deflation deflation;
  private volatile boolean stalled;
  private volatile boolean yielding;
  private boolean greeted;
  private boolean writing;
  private boolean watched;
  private long writeBegan;

  private Link(Tls tls, Socket plain, int timeoutMillis, @Nullable ConnectionTrace trace) {
    this.tls = tls;
    this.plain = plain;
    this.socket = plain;
    this.timeoutMillis = timeoutMillis;
    this.trace = trace;
  }

  /** Connects, with TLS if it is implicit. */
  public static Link open(ServerAddress server, Tls tls, Access access) throws StoreException {
    int millis = (int) Math.min(access.timeout().toMillis(), Integer.MAX_VALUE);
    Path file = access.trace();
    ConnectionTrace trace = file == null ? null : new ConnectionTrace(file, access.side());
    Link link;
    try {
      link = new Link(tls, connect(server, millis), millis, trace);
    } catch (IOException e) {
      StoreException failure = tls.failure(e);
      if (trace != null) {
        trace.note(Failures.describe(failure));
        trace.close();
      }
      throw failure;
    }
    if (trace != null) {
      trace.connected(server, Math.max(link.plain.getLocalPort(), 0));
    }
    if (server.implicitTls()) {
      link.startTls();
    }
    return link;
  }

  private static Socket connect(ServerAddress server, int millis) throws IOException {
    Path path = server.socket();
    return path == null ? TcpSocket.connect(server, millis) : UnixSocket.connect(path);
  }

  /** The caller must drop what it has buffered, since that came unprotected. */
  public void startTls() throws StoreException {
    try {
      SSLSocket secured = tls.secure(plain);
      socket = secured;
      if (trace != null) {
        trace.note(
            secured.getSession().getProtocol() + " " + secured.getSession().getCipherSuite());
      }
    } catch (StoreException e) {
      note(e);
      close();
      throw e;
    }
  }

  /** Compresses all that follows, beginning with these bytes that the caller has read ahead. */
  public void compress(byte[] readAhead) {
    deflation = new Deflation(readAhead);
  }

  /** Reads at least one byte; the end of the stream is a failure. */
  public int read(byte[] bytes, int offset, int length) throws StoreException {
    return read(bytes, offset, length, 1);
  }

  /** Reads what may take the server several times as long as the time-out. */
  public int read(byte[] bytes, int offset, int length, int times) throws StoreException {
    int millis = (int) Math.min((long) timeoutMillis * times, Integer.MAX_VALUE);
    int count = poll(bytes, offset, length, millis);
    if (count == 0) {
      StoreException failure =
          tls.silence(Duration.ofMillis(millis), greeted, new SocketTimeoutException());
      note(failure);
      throw failure;
    }
    return count;
  }

  /** Whether the server has sent something that is still unread. */
  public boolean hasInput() {
    try {
      return plain.getInputStream().available() > 0;
    } catch (IOException closed) {
      return false;
    }
  }

  /** While this is on, writes fail once the server has spoken. Its words can still be read. */
  public void yieldToInput(boolean on) {
    yielding = on;
  }

  /** Like {@link #read}, but gives 0 if nothing comes in time. */
  public int poll(byte[] bytes, int offset, int length, int millis) throws StoreException {
    try {
      socket.setSoTimeout(millis);
      InputStream in = socket.getInputStream();
      int count =
          deflation == null
              ? in.read(bytes, offset, length)
              : deflation.inflate(bytes, offset, length, in);
      if (count < 0) {
        throw new IOException("the server closed it");
      }
      greeted = true;
      return count;
    } catch (SocketTimeoutException e) {
      return 0;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  public OutputStream output() {
    return new BulkOutputStream() {

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        // The time-out is for a slice, so that a slow line is not taken for a dead one.
        for (int done = 0; done < length; done += 1 << 16) {
          writeInTime(bytes, offset + done, Math.min(length - done, 1 << 16));
        }
      }
    };
  }

  private void writeInTime(byte[] bytes, int offset, int length) throws StoreException {
    beginWrite();
    try {
      if (yielding && hasInput()) {
        throw new IOException("the server spoke out of turn");
      }
      if (deflation == null) {
        socket.getOutputStream().write(bytes, offset, length);
      } else {
        socket.getOutputStream().write(deflation.deflate(bytes, offset, length));
      }
      if (plain instanceof TcpSocket tcp) {
        tcp.checkWrites();
      }
    } catch (IOException e) {
      throw failure(e);
    } finally {
      endWrite();
    }
  }

  /** One look serves many writes, since waking the timer costs about as much as a short write. */
  private synchronized void beginWrite() {
    writing = true;
    writeBegan = System.nanoTime();
    if (!watched) {
      watched = true;
      LATER.execute(this::look);
    }
  }

  private synchronized void endWrite() {
    writing = false;
  }

  /** Returns how long the present write has taken, and has it looked at again; 0 without one. */
  private synchronized long millisStuck() {
    watched = writing;
    if (!writing) {
      return 0;
    }
    LATER.execute(this::look);
    return NANOSECONDS.toMillis(System.nanoTime() - writeBegan);
  }

  private void look() {
    long stuck = millisStuck();
    if (stuck > timeoutMillis) {
      stalled = true;
      close();
    } else if (stuck >= LOOK_MILLIS && yielding && !plain.isOutputShutdown() && hasInput()) {
      try {
        plain.shutdownOutput();
      } catch (IOException e) {
        close();
      }
    }
  }

  private StoreException failure(IOException cause) {
    StoreException failure = tls.failure(stalled ? new SocketTimeoutException() : cause);
    note(failure);
    return failure;
  }

  private void note(StoreException failure) {
    if (trace != null) {
      trace.note(Failures.describe(failure));
    }
  }

  /** Where the protocol's lines go, if they are traced. */
  public @Nullable ConnectionTrace trace() {
    return trace;
  }

  /** Keeps a secret out of the trace, should the server repeat it. */
  public void hide(String secret) {
    if (trace != null) {
      trace.hide(secret);
    }
  }

  /** Drops the connection at once; any thread may call it. */
  @Override
  public void close() {
    try {
      plain.close();
    } catch (IOException e) {
      // Nothing more is expected of it.
    }
    if (trace != null) {
      trace.note("closed");
      trace.close();
    }
  }
}
