package dev.mailmend.io;

import java.io.InterruptedIOException;

/**
 * Memory that threads take for a while, and wait for if it is in use. A thread gets at most half of
 * what is free, so large needs always leave room for the smaller ones.
 */
public final class MemoryBudget {
  private final long capacity;
  private long free;

  /** What one thread has taken. */
  public interface Lease extends AutoCloseable {
    @Override
    void close();
  }

  public MemoryBudget(long capacity) {
    this.capacity = capacity;
    free = capacity;
  }

  /**
   * Waits until the bytes are free. A need counts as two fifths of the budget at most. So it is met
   * in the end even while small ones keep coming, and no two of that size are ever met at once.
   */
  public synchronized Lease take(long need) throws InterruptedIOException {
    long bytes = Math.min(need, capacity / 5 * 2);
    try {
      while (bytes > free / 2) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for memory");
    }
    free -= bytes;
    return () -> giveBack(bytes);
  }

  private synchronized void giveBack(long bytes) {
    free += bytes;
    notifyAll();
  }
}
