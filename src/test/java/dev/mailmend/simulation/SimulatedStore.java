package dev.mailmend.simulation;

import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/** A source or destination, as its owner and their mail programs see and change it. */
interface SimulatedStore extends Closeable {
  /** The folder that is the location itself. */
  String TOP = "INBOX";

  /** As it is written on the command line. */
  String location();

  /** Empty for a folder that is missing. The order depends on the seed alone. */
  List<StoredMail> list(String folder) throws IOException;

  /** How many messages there are in all folders, also in those that should not exist. */
  int total() throws IOException;

  /** Creates the folder too if it is missing. */
  void add(String folder, String text, Set<String> flags) throws IOException;

  void delete(String folder, String id) throws IOException;

  /** Does nothing where the store keeps no flags. */
  void setFlags(String folder, String id, Set<String> flags) throws IOException;

  /** Gives the same mail other keys, and says how. */
  String renumber(String folder) throws IOException;

  /** Puts other mail under a message's key, or returns false if keys are never used twice. */
  default boolean reuseKey(String folder, String id, String text) throws IOException {
    return false;
  }

  void remove(String folder) throws IOException;

  /** How often a mail program has put a new file in the folder's place, only to change it. */
  default int timesWrittenAnew(String folder) {
    return 0;
  }

  /** Whether a mail program would have to wait for the job before it changes the folder. */
  default boolean isLocked(String folder) throws IOException {
    return false;
  }

  @Override
  default void close() throws IOException {}

  /** A different arrival time for each message that a store is given. */
  static Instant arrival(int serial) {
    return Instant.parse("2020-01-06T10:00:00Z").plusSeconds(61L * serial);
  }
}
