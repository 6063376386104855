package dev.mailmend.store;

import dev.mailmend.io.StoreException;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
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

  /**
   * Tells a store that can choose among places where earlier runs put each folder, so that it
   * chooses the same again. It is called before any folder is asked about.
   */
  default void recall(KnownPlaces places) {}

  /**
   * Gives a sink that sends to several recipients a lasting record, before any folder is opened.
   *
   * @param partial is to be asked anew for each pass over a folder
   */
  default void remember(Supplier<PartialDeliveries> partial) {}

  /**
   * Returns what the folder is called here, or would be once it is opened. It creates nothing.
   *
   * @return null if the store has no folders
   */
  default @Nullable DestinationName nameOf(Folder folder) throws IOException {
    return listable()
        ? new DestinationName((placeOf(folder).isEmpty() ? Folder.TOP : folder).name(), null)
        : null;
  }

  /**
   * Returns a folder that {@link #open} would write to this place, for one whose source is gone.
   *
   * @param place as {@link #placeOf} named it
   * @return null if there is nothing at that place
   */
  default @Nullable Folder folderAt(String place) throws IOException {
    return null;
  }

  /**
   * Removes a folder that holds neither mail nor other folders, unless it is the top one or has a
   * role, and tells whether it did.
   */
  default boolean removeIfEmpty(Folder folder) throws IOException {
    return false;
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
   * The other forms in which this store may keep the message: an IMAP server may turn binary parts
   * into base64. Whoever looks for a copy by its content must look for each. Nearly all mail has
   * none.
   */
  default List<TemporaryFile.Writer> recodings(Content message) throws IOException {
    return List.of();
  }

  /** Whether a copy may differ from what was written; see {@link FolderWriter#readBack}. */
  default boolean mayAlter() {
    return false;
  }

  /** Like {@link #recodings}, for the known forms in which a copy has lost something. */
  default List<TemporaryFile.Writer> alterations(Content message) throws IOException {
    return List.of();
  }

  /** Logs in, where a store has an account to look at, and changes nothing. */
  default void tryLogin() throws IOException {}

  /** False for SMTP and LMTP, where {@link #read} shows nothing. */
  default boolean listable() {
    return true;
  }

  /**
   * Whether it writes unchanged mail of its own kind as quickly from the source as from memory, so
   * that such mail may be {@linkplain Content#release released} before it is written.
   */
  default boolean copiesRanges() {
    return false;
  }

  /** Whether it takes the files of {@link Source.Visitor#notMail}. */
  default boolean keepsFiles() {
    return false;
  }

  /**
   * What a folder is called at the destination.
   *
   * @param reason why that is not the name that the user would expect, or null if it is
   */
  record DestinationName(String text, @Nullable String reason) {}

  /**
   * Where earlier runs of a job put its source's folders, which are given by {@link Folder#key}.
   *
   * @param places as {@link #placeOf} named them
   * @param unrecorded the folders that were copied by a version that recorded no place
   */
  record KnownPlaces(Map<String, Set<String>> places, Set<String> unrecorded) {
    public static final KnownPlaces NONE = new KnownPlaces(Map.of(), Set.of());

    public boolean wentTo(Folder folder, String place) {
      return places.getOrDefault(folder.key(), Set.of()).contains(place);
    }

    public boolean wentOnlyElsewhere(Folder folder, String place) {
      return places.containsKey(folder.key()) && !wentTo(folder, place);
    }

    public boolean isUnrecorded(Folder folder) {
      return unrecorded.contains(folder.key());
    }
  }

  /**
   * The recipients who have a message that others still lack, so that a later try leaves them out.
   * Any thread may call.
   */
  interface PartialDeliveries {
    /**
     * Returns those who have a message.
     *
     * @param label the same in every run, and for twins
     * @param id tells twins apart within a pass
     */
    List<String> reached(String label, String id) throws IOException;

    /** Notes who has the message. An empty list forgets it. */
    void record(String label, String id, List<String> reached) throws IOException;
  }
}
