package dev.mailmend.job;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Mail;
import java.io.Closeable;
import java.io.IOException;

/** One pass over one folder, at the end of the route. Calls come one at a time, in source order. */
public interface FolderPass extends Closeable {
  /** Whether the message must be fetched at all. */
  default boolean wants(Entry entry) throws IOException {
    return true;
  }

  /** Whether a fetched message is known by its content, and so counted and kept from the route. */
  default boolean knows(Mail original) throws IOException {
    return false;
  }

  /** Takes a message. Content that is not in memory is used up before this returns. */
  void deliver(Delivery delivery) throws IOException;

  /** Takes a file that is no mail, and tells whether it is copied. */
  default boolean copy(Mail file) throws IOException {
    return false;
  }

  /** Keeps a message that failed on its way, and returns the reason as the summary gives it. */
  default String setAside(Mail original, String reason) throws IOException {
    return reason;
  }

  /** Called only if the whole folder was read. All that was delivered is durable afterwards. */
  default void finish() throws IOException {}

  @Override
  default void close() throws IOException {}
}
