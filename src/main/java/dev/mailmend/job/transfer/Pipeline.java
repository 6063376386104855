package dev.mailmend.job.transfer;

import dev.mailmend.io.Failures;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;

/**
 * Takes groups through three stages behind the caller's back, each stage in order. So one group is
 * read while those before it are announced, written and recorded. After a failure no later write
 * starts.
 */
final class Pipeline {

  private final Executor threads;
  private final int depth;
  private final Deque<CompletableFuture<?>> running = new ArrayDeque<>();
  private CompletableFuture<?> announced = CompletableFuture.completedFuture(true);
  private CompletableFuture<?> written = announced;
  private CompletableFuture<?> recorded = announced;
  private boolean reported;

  /** One stage of a group, which takes what the stage before it returned. */
  @FunctionalInterface
  interface Stage<T, R> {
    R run(T input) throws IOException;
  }

  /**
   * @param depth how many groups may be under way
   */
  Pipeline(Executor threads, int depth) {
    this.threads = threads;
    this.depth = depth;
  }

  /** Waits while too much is under way, and throws what an earlier step threw. */
  <G, A, W> void submit(G group, Stage<G, A> announce, Stage<A, W> write, Stage<W, ?> record)
      throws IOException {
    while (running.size() >= depth || (!running.isEmpty() && running.getFirst().isDone())) {
      await(running.removeFirst());
    }
    CompletableFuture<A> first =
        after(announced, CompletableFuture.completedFuture(group), announce);
    CompletableFuture<W> second = after(written, first, write);
    // A finished stage must not keep its group's mail alive.
    announced = first.thenApply(result -> true);
    written = second.thenApply(result -> true);
    recorded = after(recorded, second, record);
    running.addLast(recorded);
  }

  /** Completes when all that was submitted has ended. */
  CompletableFuture<?> end() {
    return recorded;
  }

  /** Waits for all steps to end. */
  void drain() throws IOException {
    running.clear();
    await(recorded);
  }

  /** Whether the caller has been told of a failure. */
  boolean reported() {
    return reported;
  }

  private <T, R> CompletableFuture<R> after(
      CompletableFuture<?> previous, CompletableFuture<T> input, Stage<T, R> stage) {
    return previous.thenCombineAsync(
        input,
        (unused, value) -> {
          try {
            return stage.run(value);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        threads);
  }

  private void await(CompletableFuture<?> step) throws IOException {
    try {
      step.join();
    } catch (CompletionException e) {
      // The caller closes the writer next, so nothing may still be using it.
      recorded.exceptionally(failure -> null).join();
      reported = true;
      throw Failures.classify(e);
    }
  }
}
