package dev.mailmend.store;

import dev.mailmend.io.StoreException;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A place that mail is delivered to. It never overwrites mail. Several threads may each write a
 * different folder at once. After a {@link StoreException.Kind#TEMPORARY} failure the writer is
 * closed and {@link #open} is called again.
 */
public interface Sink extends Closeable {
  /**
   * Opens the folder, and creates it if it is missing. Whatever a killed writer left half-written
   * is gone when this returns; whole messages may remain.
   */
  FolderWriter open(Folder folder) throws IOException;

  /**
   * Shows the visitor what the folder that {@link #open} would write to holds, with the ids that
   * {@link Outcome.Stored} gave. It creates nothing, shows nothing of a missing folder, and works
   * while that folder's writer is open and idle.
   *
   * @return the store's own count, as for {@link Source#read}
   */
  long read(Folder folder, Source.Visitor visitor) throws IOException;

  /**
   * Names the mailbox, directory or file that {@link #open} would write the folder to. Folders that
   * share one get the same text, in every run.
   */
  default String placeOf(Folder folder) throws IOException {
    return folder.key();
  }

  /** Whether an id is never given to a second message while a folder's validity is the same. */
  default boolean hasLastingIds() {
    return false;
  }

  /**
   * Whether a write that failed, or whose process was killed, may still be carried out afterwards.
   * Such a store has ids that are rising numbers.
   */
  default boolean writesLate() {
    return false;
  }

  /**
   * The other form in which this store may keep the message: an IMAP server may turn binary parts
   * into base64. Whoever looks for a copy by its content must look for both.
   *
   * @return null if there is none, as for nearly all mail; else the caller closes it
   */
  default @Nullable TemporaryFile recoded(Content message) throws IOException {
    return null;
  }

  /** Logs in, where a store has an account to look at, and changes nothing. */
  default void tryLogin() throws IOException {}

  /** False for SMTP and LMTP, where {@link #read} shows nothing. */
  default boolean listable() {
    return true;
  }

  /** Whether it takes the files of {@link Source.Visitor#notMail}. */
  default boolean keepsFiles() {
    return false;
  }
}
