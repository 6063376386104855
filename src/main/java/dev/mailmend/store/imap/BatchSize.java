package dev.mailmend.store.imap;

/** How much to ask for in one command: less after the link has broken, and more while it holds. */
final class BatchSize {
  private final long least;
  private final long most;
  private long size;

  BatchSize(long least, long most) {
    this.least = least;
    this.most = most;
    this.size = most;
  }

  long get() {
    return size;
  }

  /** Returns false if the amount that failed was already the least. */
  boolean shrinkBelow(long failed) {
    size = Math.max(least, Math.min(size, failed) / 4);
    return failed > least;
  }

  void grow() {
    size = Math.min(most, size * 2);
  }
}
