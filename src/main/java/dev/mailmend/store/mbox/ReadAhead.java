package dev.mailmend.store.mbox;

import dev.mailmend.io.Failures;
import dev.mailmend.store.Content;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the next batch of messages on a second thread while the caller works on this one. It
 * never goes past a message whose content does not last, since that is read through the same
 * buffer.
 */
final class ReadAhead<T> implements Closeable {
  private static final int BATCH_BYTES = 512 << 10;
  private static final int BATCH_SIZE = 500;

  private final Fetch<T> fetch;
  private final Function<T, Content> content;
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(task -> new Thread(task, "mailmend-reader"));
  private Batch batch = new Batch();
  private @Nullable CompletableFuture<Batch> coming;

  /** Gives the next message, or null at the end. */
  @FunctionalInterface
  interface Fetch<T> {
    @Nullable T next() throws IOException;
  }

  private final class Batch {
    final Deque<T> messages = new ArrayDeque<>();
    boolean full;
    boolean last;

    /** A failure to read, which is thrown only after the messages that came before it. */
    @Nullable IOException failure;
  }

  ReadAhead(Fetch<T> fetch, Function<T, Content> content) {
    this.fetch = fetch;
    this.content = content;
  }

  @Nullable T next() throws IOException {
    if (batch.messages.isEmpty() && !batch.last) {
      try {
        batch = coming == null ? fill() : coming.join();
      } catch (CompletionException e) {
        throw Failures.classify(e);
      }
      coming = batch.full ? CompletableFuture.supplyAsync(this::fill, thread) : null;
    }
    if (batch.messages.isEmpty() && batch.failure != null) {
      throw batch.failure;
    }
    return batch.messages.poll();
  }

  /** Returns once nothing reads the file any more. */
  @Override
  public void close() {
    thread.shutdown();
    if (coming != null) {
      coming.exceptionally(failure -> batch).join();
    }
  }

  private Batch fill() {
    Batch next = new Batch();
    try {
      long bytes = 0;
      for (T message = fetch.next(); message != null; message = fetch.next()) {
        next.messages.add(message);
        Content bytesOfMessage = content.apply(message);
        if (!bytesOfMessage.lasts()) {
          return next;
        }
        bytes += bytesOfMessage.size();
        if (bytes >= BATCH_BYTES || next.messages.size() == BATCH_SIZE) {
          next.full = true;
          return next;
        }
      }
    } catch (IOException e) {
      next.failure = e;
    }
    next.last = true;
    return next;
  }
}
