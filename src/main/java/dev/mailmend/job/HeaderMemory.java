package dev.mailmend.job;

import dev.mailmend.io.BulkInputStream;
import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.MemoryBudget;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * One message's share of the memory for large headers. A usual header needs none, and so never
 * waits. A thread must not ask for a second share while it holds one.
 */
final class HeaderMemory implements Closeable {
  /** There is one heap, so all jobs and gateways of a process have one budget. */
  private static final MemoryBudget BUDGET =
      new MemoryBudget(Math.min(96 << 20, Runtime.getRuntime().maxMemory() / 2));

  /** Mending a header takes up to so many times its size. */
  private static final int COST = 24;

  /** A usual header is smaller, even with what the scanner reads beyond it. */
  private static final int USUAL = 128 << 10;

  private final long size;
  private MemoryBudget.@Nullable Lease lease;
  private long pending;

  /** Takes nothing yet; no header of the message is larger than {@code size}. */
  HeaderMemory(long size) {
    this.size = size;
  }

  /** Waits for the share now, for work whose reading cannot be watched. */
  void take() throws IOException {
    if (lease == null && size > USUAL) {
      lease = BUDGET.take(COST * size);
    }
  }

  /**
   * Returns the message as a stream that waits for the share once more than a usual header has been
   * read since the last write to {@link #drain}. Closing it closes {@code in}.
   */
  InputStream watch(InputStream in) {
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] bytes, int offset, int length) throws IOException {
        if (pending > USUAL) {
          take();
        }
        int count = in.read(bytes, offset, length);
        pending += count;
        return count;
      }

      @Override
      public long skip(long count) throws IOException {
        return in.skip(count);
      }

      @Override
      public void close() throws IOException {
        in.close();
      }
    };
  }

  /**
   * Returns a stream that drops a mender's output, which shows that it is done with what it read.
   */
  OutputStream drain() {
    return new BulkOutputStream() {
      @Override
      public void write(byte[] bytes, int offset, int length) {
        pending = 0;
      }
    };
  }

  @Override
  public void close() {
    if (lease != null) {
      lease.close();
      lease = null;
    }
  }
}
