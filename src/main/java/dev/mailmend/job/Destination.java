package dev.mailmend.job;

import dev.mailmend.job.state.manifest.FolderManifest;
import dev.mailmend.job.summary.Tally;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What a job does with mended mail: copy it, only count it, compare it, or put it back in place.
 * Several folders may be open at once, each on its own thread.
 */
public interface Destination extends Closeable {
  /**
   * Called once the source is known to exist, and before any folder is opened.
   *
   * @param targets the chosen folders, under the names that they get
   */
  default void begin(List<Folder> targets) throws IOException {}

  /** What the user should know of the job as a whole, once it has begun. */
  default List<String> notices() {
    return List.of();
  }

  /** Names where the folder's mail ends up. Folders that share a place are never open at once. */
  default String placeOf(Folder target) throws IOException {
    return target.key();
  }

  /** See {@link Source.Visitor#memory}. */
  default Source.@Nullable Memory memoryOf(Folder source) throws IOException {
    return null;
  }

  /** Starts a pass over a folder. After a temporary failure the whole pass is made again. */
  FolderPass open(FolderPair pair) throws IOException;

  /** Whether a message may reach its pass after the source has gone on to many others. */
  default boolean takesMailLate() {
    return false;
  }

  /** Whether a delivery can neither be taken back nor be found again by a later pass. */
  default boolean deliversForGood() {
    return false;
  }

  /**
   * Does ahead of time, on any thread, the work on a message that needs no other message.
   *
   * @param lastReader whether nothing but this destination will read the message any more
   */
  default void prepare(Mending mending, boolean lastReader) throws IOException {}

  /** Keeps a message that failed on its way, and returns the reason as the summary gives it. */
  default String setAside(Mail original, String reason) throws IOException {
    return reason;
  }

  /** Whether what leaves the source is to leave the destination too. */
  default boolean mirrors() {
    return false;
  }

  /** Removes what has left the source, once each folder has had its pass. It may be repeated. */
  default void mirror(Round round) throws IOException {}

  @Override
  default void close() throws IOException {}

  /**
   * One folder's way from source to destination.
   *
   * @param target the name that it gets
   * @param validity the source's, see {@link dev.mailmend.store.Source.Visitor#begin}
   * @param failures how many earlier passes over it failed in this run
   * @param resumed whether it goes on where a pass over the same listing of the source stopped
   * @param tally where the pass notes what the summary should name
   * @param threads for work behind the caller's back
   * @param store the source, which can be asked about its other mail; null for a dropped file,
   *     which is new mail whatever it holds
   */
  record FolderPair(
      Folder source,
      Folder target,
      String validity,
      int failures,
      boolean resumed,
      Tally tally,
      FolderManifest manifest,
      Executor threads,
      @Nullable Source store) {}

  /** One pass over each chosen folder of a job. A job that watches makes many rounds. */
  final class Round {
    private final Job job;
    private final List<Folder> folders;
    private final Selection selection;

    Round(Job job, List<Folder> folders, Selection selection) {
      this.job = job;
      this.folders = folders;
      this.selection = selection;
    }

    /** All that the source has listed, chosen or not. */
    public List<Folder> folders() {
      return folders;
    }

    public Source source() {
      return job.source();
    }

    public Selection selection() {
      return selection;
    }

    public Tally tally(Folder source) {
      return job.tally(source);
    }

    public void checkStop() throws Job.Stopped {
      job.checkStop();
    }
  }

  /** A failure that is one folder's alone, so that the job goes on with the others. */
  final class FolderFailure extends IOException {
    public FolderFailure(String message) {
      super(message);
    }
  }
}
