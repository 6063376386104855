package dev.mailmend.io.net;

import dev.mailmend.io.BulkOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/**
 * A Unix-domain connection as a {@link Socket}. The JDK offers it only as a channel, whose reads
 * cannot time out. One thread reads and writes; any may close it.
 */
@SuppressWarnings("UnsynchronizedOverridesSynchronized") // They are no longer so in later JDKs.
final class UnixSocket extends Socket {
  private final SocketChannel channel;
  private final Selector selector;
  private final ByteBuffer input = ByteBuffer.allocate(1024).flip();
  private int timeoutMillis;

  private UnixSocket(SocketChannel channel) throws IOException {
    this.channel = channel;
    selector = Selector.open();
  }

  static UnixSocket connect(Path path) throws IOException {
    SocketChannel channel = SocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      // A blocking connect would wait without end for a server whose backlog is full.
      channel.configureBlocking(false);
      channel.connect(UnixDomainSocketAddress.of(path));
      return new UnixSocket(channel);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  @Override
  public void setSoTimeout(int millis) {
    timeoutMillis = millis;
  }

  @Override
  public InputStream getInputStream() {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
      }

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(timeoutMillis);
        int count;
        while ((count = Math.min(length, fill())) == 0 && length > 0) {
          long left = TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime());
          if (left <= 0) {
            throw new SocketTimeoutException();
          }
          await(SelectionKey.OP_READ, left);
        }
        input.get(bytes, offset, Math.max(count, 0));
        return count;
      }

      @Override
      public int available() throws IOException {
        return Math.max(fill(), 0);
      }
    };
  }

  /** Returns how many bytes are at hand, or -1 at the end of the stream. */
  private synchronized int fill() throws IOException {
    if (input.hasRemaining()) {
      return input.remaining();
    }
    try {
      return channel.read(input.clear());
    } finally {
      input.flip();
    }
  }

  @Override
  public OutputStream getOutputStream() {
    return new BulkOutputStream() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        ByteBuffer rest = ByteBuffer.wrap(bytes, offset, length);
        while (rest.hasRemaining()) {
          if (channel.write(rest) == 0) {
            await(SelectionKey.OP_WRITE, 0);
          }
        }
      }
    };
  }

  private void await(int operation, long millis) throws IOException {
    if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException("interrupted");
    }
    try {
      channel.register(selector, operation);
      selector.select(ready -> {}, millis);
    } catch (ClosedSelectorException | CancelledKeyException e) {
      throw new SocketException("Socket closed");
    }
  }

  @Override
  public void shutdownOutput() throws IOException {
    channel.shutdownOutput();
    selector.wakeup();
  }

  @Override
  public void close() throws IOException {
    try (selector) {
      channel.close();
    }
  }
}
