package dev.mailmend.store;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Writes to one folder of a {@link Sink}. Calls may come from any thread, one at a time. */
public interface FolderWriter extends Closeable {
  /** Lets the job stop a write just before its mail becomes visible in the store. */
  @FunctionalInterface
  interface Guard {
    Guard NONE = () -> {};

    /** Throws if nothing more may be written. It may wait. */
    void check() throws IOException;
  }

  /**
   * Tells this mailbox, directory or file from one that takes its place later, as IMAP's
   * UIDVALIDITY does.
   */
  String validity();

  /** Whether mail programs replace the folder just to compact it, which changes its validity. */
  default boolean compactedByReplacing() {
    return false;
  }

  /** Whether this sink had to create the folder since it was last opened. */
  boolean created();

  /** Whether the store said that the folder held no mail when it was opened. */
  default boolean wasEmpty() {
    return false;
  }

  /**
   * Delivers a group of messages in order, with their flags and arrival times, and returns once all
   * are durable. If it throws, any of them may have arrived, but only whole.
   *
   * @param guard asked as late as the store allows before each step that makes mail visible
   * @return one outcome for each message
   */
  List<Outcome> write(List<Mail> group, Guard guard) throws IOException;

  default List<Outcome> write(List<Mail> group) throws IOException {
    return write(group, Guard.NONE);
  }

  /** Shows those copies of the last {@link #write} that the store may have altered. */
  default void readBack(Source.Visitor visitor) throws IOException {}

  /** Writes a message that {@link #write} found to be present, if that copy is a twin's. */
  default Outcome writeBesideTwin(Mail mail, Guard guard) throws IOException {
    return write(List.of(mail), guard).get(0);
  }

  /**
   * Keeps other processes from finishing writes that they have prepared for this folder. It is for
   * a job that takes over from a worker which may only be frozen.
   */
  default void fence() throws IOException {}

  /**
   * In a sink that {@linkplain Sink#writesLate writes late}, waits a limited time for the end of
   * this process's failed writes to the folder.
   *
   * @return false if the server has neither answered one of them nor hung up
   */
  default boolean awaitLateWrites() throws IOException {
    return true;
  }

  /**
   * Durably removes exactly these messages, whose ids {@link Sink#read} has shown since this writer
   * was opened. After a kill, any of them may be left.
   *
   * @return false if they could at most be marked deleted
   */
  default boolean remove(List<String> ids) throws IOException {
    return false;
  }

  /** The flags and keywords that this writer was given and the store does not keep. */
  default Set<String> droppedFlags() {
    return Set.of();
  }

  /**
   * Changes the flags of messages written earlier, by id, and skips those that are gone.
   *
   * @return false if this store cannot change flags without rewriting mail
   */
  default boolean changeFlags(Map<String, FlagChange> changes) throws IOException {
    return false;
  }

  /** Only the difference is applied, so that flags set at the destination since then stay. */
  record FlagChange(Flags before, Flags after) {}
}
