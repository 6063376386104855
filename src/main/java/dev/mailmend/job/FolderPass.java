package dev.mailmend.job;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** One pass over one folder, at the end of the route. Calls come one at a time, in source order. */
public interface FolderPass extends Closeable {
  /** Whether the message must be fetched at all. If not, it counts as there already. */
  default boolean wants(Entry entry) throws IOException {
    return true;
  }

  /** Tells a destination that mirrors of a message that is left out, but is in the source. */
  default void spare(Entry entry) throws IOException {}

  /** Whether a fetched message is there already, as its content shows. */
  default boolean knows(Mail original, MessageIdentity identity) throws IOException {
    return false;
  }

  /** See {@link Source.Visitor#firstRelease}. */
  default Source.FirstRelease firstRelease() throws IOException {
    return Source.FirstRelease.NOTHING;
  }

  /** See {@link Source.Visitor#deliveredByFirstRelease}. */
  default boolean deliveredByFirstRelease(Entry former) throws IOException {
    return false;
  }

  /**
   * Takes a message, and answers its receipt now or later. Content that does not last is used up
   * before this returns. If the pass fails, receipts may stay unanswered.
   */
  void deliver(Delivery delivery) throws IOException;

  /**
   * Starts on all that it holds back, and returns what completes once their receipts are answered.
   */
  default CompletableFuture<?> flush() throws IOException {
    return CompletableFuture.completedFuture(true);
  }

  /** Hears, on any thread, that a message which it wanted has come to a good end anywhere. */
  default void ended(Entry entry) {}

  /** Takes a file that is no mail, and tells whether it is copied. */
  default boolean copy(Mail file) throws IOException {
    return false;
  }

  /** Called only if the whole folder was read. All that was delivered is durable afterwards. */
  default void finish() throws IOException {}

  @Override
  default void close() throws IOException {}
}
