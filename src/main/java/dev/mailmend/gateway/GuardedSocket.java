package dev.mailmend.gateway;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * A socket whose writes time out too, so that a peer that stops reading holds no thread for good.
 * One timer looks in now and then, which costs less than a timer for each write.
 */
final class GuardedSocket extends Socket {
  private static final long NOT_WRITING = Long.MIN_VALUE;

  private final long timeoutNanos;
  private volatile long writingSince = NOT_WRITING;
  private volatile boolean timedOut;
  private volatile CompletableFuture<Boolean> timer = CompletableFuture.completedFuture(false);

  GuardedSocket(Duration timeout) {
    timeoutNanos = timeout.toNanos();
  }

  @Override
  public OutputStream getOutputStream() throws IOException {
    return new FilterOutputStream(super.getOutputStream()) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        writingSince = System.nanoTime();
        if (timer.isDone()) {
          scheduleCheck(timeoutNanos);
        }
        try {
          out.write(bytes, offset, length);
        } catch (IOException e) {
          throw timedOut ? new SocketTimeoutException("Write timed out") : e;
        } finally {
          writingSince = NOT_WRITING;
        }
      }
    };
  }

  private void scheduleCheck(long nanos) {
    CompletableFuture<Boolean> next = new CompletableFuture<>();
    timer = next;
    var unused = next.completeOnTimeout(true, nanos, TimeUnit.NANOSECONDS).thenRun(this::check);
  }

  private void check() {
    long since = writingSince;
    if (since == NOT_WRITING) {
      return;
    }
    long left = timeoutNanos - (System.nanoTime() - since);
    if (left > 0) {
      scheduleCheck(left);
      return;
    }
    timedOut = true;
    try {
      close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // It is no longer so in later JDKs.
  public void close() throws IOException {
    timer.cancel(false);
    super.close();
  }
}
