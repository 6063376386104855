package dev.mailmend.job.state.manifest;

import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Mail;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Hears what becomes of each message in one pass over a folder. Any thread may call. */
public interface FolderManifest {
  /** That of a job without a manifest. */
  FolderManifest NONE = new FolderManifest() {};

  default void delivered(Mail original, Content copy, String copyId) throws IOException {}

  /** The same for a change in place, which counts only once the pass has {@link #finish}ed. */
  default void replaced(Mail original, Content copy, String copyId) throws IOException {}

  /**
   * The destination holds a copy already.
   *
   * @param copy null if what is there differs from what this run would have written
   */
  default void adopted(Mail original, @Nullable Content copy, String copyId) throws IOException {}

  /** The ledger knows the message. The id of its copy may be empty. */
  default void alreadyThere(Entry entry, String copyId) throws IOException {}

  /** Whether the row of a message that is there already still lacks what its bytes tell. */
  default boolean awaits(Entry entry) throws IOException {
    return false;
  }

  /** Completes the row of a message that is there already. */
  default void describe(Mail original) throws IOException {}

  default void leftOut(Entry entry) throws IOException {}

  default void setAside(Mail original) throws IOException {}

  default void unreadable(String id) throws IOException {}

  /** Makes the rows so far durable. */
  default void sync() throws IOException {}

  /** Called after a whole pass. */
  default void finish() throws IOException {}
}
