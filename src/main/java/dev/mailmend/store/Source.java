package dev.mailmend.store;

import dev.mailmend.io.StoreException;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A place that mail is read from, and never changed by reading. Several threads may each read a
 * different folder at once. After a {@link StoreException.Kind#TEMPORARY} failure any call may be
 * made again, and reconnects if it must.
 */
public interface Source extends Closeable {
  /** Every folder, empty ones too: parents before children, or as they lie in a container. */
  List<Folder> folders() throws IOException;

  /** What the store holds outside its folders. */
  default List<UnreadFile> unreadFiles() throws IOException {
    return List.of();
  }

  /**
   * Shows the visitor every message of one of {@link #folders}, in order and in flat memory. Each
   * ends in exactly one way: the visitor does not want it, accepts it, or hears that it is
   * unreadable.
   *
   * @return the store's own count of the folder's messages, less those that it has since said are
   *     gone. It does not come from the calls to the visitor, since it is set against them.
   */
  long read(Folder folder, Visitor visitor) throws IOException;

  /** Hears which of the {@link #folders} will be read, before any is. */
  default void expect(List<Folder> chosen) {}

  /** What the user should know of the store as a whole, once its folders are listed. */
  default List<String> notices() throws IOException {
    return List.of();
  }

  /**
   * Whether it shows each message in just one of the folders that hold it. A key that differs from
   * the id then names the message in all of them.
   */
  default boolean showsMailOnce() {
    return false;
  }

  /** Whether there is a sign that a folder which {@link #folders} has not listed is still there. */
  default boolean mayHide(Folder unlisted) throws IOException {
    return false;
  }

  /** True only if the store can tell at little cost that a message with this key is still there. */
  default boolean stillHas(Folder folder, String key) {
    return false;
  }

  /** True only if the store can tell at little cost that two messages have the same bytes. */
  default boolean areTwins(Folder folder, String id, String otherId) {
    return false;
  }

  /** The bytes in all folders, where they are cheap to count; for the progress bar. */
  default OptionalLong totalSize() throws IOException {
    return OptionalLong.empty();
  }

  /** Returns when new mail may have come, after the time-out at the latest. */
  default void awaitChange(Duration timeout) throws IOException, InterruptedException {
    Thread.sleep(timeout.toMillis());
  }

  /** What a reading has to do with mailmend 0.1.0, which split some mboxes otherwise. */
  enum FirstRelease {
    NOTHING,
    /** It delivered some of the folder, and the visitor can tell what. */
    DELIVERED,
    /** The visitor wants the messages as it split them. */
    SPLITS
  }

  /**
   * Where a source may keep a folder's listing for the next pass, as a heading and pages of its own
   * text.
   */
  interface Memory {
    /** Null if no listing is kept. */
    @Nullable String heading() throws IOException;

    /** Pages count from 0, and after the last comes null. */
    @Nullable String page(int number) throws IOException;

    /** Adds a page to a new listing. The old one can still be read. */
    void draft(String page) throws IOException;

    /** Puts the new listing in the old one's place. */
    void keep(String heading) throws IOException;
  }

  /**
   * A file or directory of a local store that is read as part of no folder.
   *
   * @param path from the store's top, with the containers that it lies in
   * @param holdsMail whether mail is, or may be, lost with it
   */
  record UnreadFile(List<String> path, String reason, boolean holdsMail) {
    public String name() {
      return String.join("/", path);
    }
  }

  /** Takes a folder's messages. What it throws ends the reading and reaches the caller as it is. */
  interface Visitor {
    /** Called first. While the validity (IMAP's UIDVALIDITY) is the same, so are entries' keys. */
    default void begin(String validity) throws IOException {}

    /** Null if the store itself must be asked about every message. */
    default @Nullable Memory memory() throws IOException {
      return null;
    }

    /** Whether to fetch the message. A source may ask of many before it hands any over. */
    default boolean wants(Entry entry) throws IOException {
      return true;
    }

    void accept(Mail mail) throws IOException;

    default FirstRelease firstRelease() throws IOException {
      return FirstRelease.NOTHING;
    }

    /** Whether that release delivered an entry with this key. Each delivery answers once. */
    default boolean deliveredByFirstRelease(Entry former) throws IOException {
      return false;
    }

    /** Stands for {@link #wants} where the source has found that all of a message was delivered. */
    default void alreadyThere(Entry entry, String notice) throws IOException {}

    /**
     * A file that is no mail, such as an index.
     *
     * @param file the file as it is, from an eml tree, for a sink that {@link Sink#keepsFiles}
     */
    default void notMail(String name, String reason, @Nullable Mail file) throws IOException {}

    /** A message that is there but cannot be read. The reading goes on. */
    default void unreadable(String id, String reason) throws IOException {}

    /** Something the user should know of mail that is handed over all the same. */
    default void notice(String id, String text) throws IOException {}
  }
}
