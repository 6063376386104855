package dev.mailmend.io.net;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/**
 * One TCP connection, on which writes time out as reads do. Its streams are unbuffered, follow it
 * into TLS, and fail with a {@link StoreException}.
 */
public final class Link implements Closeable {
  private final Tls tls;
  private final Socket plain;
  private final int timeoutMillis;
  private final @Nullable ConnectionTrace trace;
  private Socket socket;
  private volatile boolean stalled;

  private Link(Tls tls, Socket plain, int timeoutMillis, @Nullable ConnectionTrace trace) {
    this.tls = tls;
    this.plain = plain;
    this.socket = plain;
    this.timeoutMillis = timeoutMillis;
    this.trace = trace;
  }

  /** Connects to the first of the host's addresses that answers, with TLS if it is implicit. */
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
      trace.connected(server, link.plain.getLocalPort());
    }
    if (server.implicitTls()) {
      link.startTls();
    }
    return link;
  }

  private static Socket connect(ServerAddress server, int millis) throws IOException {
    InetAddress[] addresses = InetAddress.getAllByName(server.host());
    for (int i = 0; ; i++) {
      var socket = new Socket();
      try {
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(millis);
        socket.connect(new InetSocketAddress(addresses[i], server.port()), millis);
        return socket;
      } catch (IOException e) {
        socket.close();
        if (i == addresses.length - 1) {
          throw e;
        }
      }
    }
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

  /** Reads at least one byte; the end of the stream is a failure. */
  public int read(byte[] bytes, int offset, int length) throws StoreException {
    int count = poll(bytes, offset, length, timeoutMillis);
    if (count == 0) {
      throw failure(new SocketTimeoutException());
    }
    return count;
  }

  /** Like {@link #read}, but gives 0 if nothing comes in time. */
  public int poll(byte[] bytes, int offset, int length, int millis) throws StoreException {
    try {
      socket.setSoTimeout(millis);
      InputStream in = socket.getInputStream();
      int count = in.read(bytes, offset, length);
      if (count < 0) {
        throw new IOException("the server closed it");
      }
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
    var written = new CompletableFuture<Boolean>();
    var unused =
        written.completeOnTimeout(false, timeoutMillis, MILLISECONDS).thenAccept(this::endIfLate);
    try {
      socket.getOutputStream().write(bytes, offset, length);
    } catch (IOException e) {
      throw failure(e);
    } finally {
      written.complete(true);
    }
  }

  private void endIfLate(boolean inTime) {
    if (!inTime) {
      stalled = true;
      close();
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
