package dev.mailmend.store.imap.gmail;

import dev.mailmend.io.file.NameTable;
import java.io.Closeable;
import java.io.IOException;
import java.util.BitSet;

/** The one folder that answers for each message, in flat memory. Folders are numbered from 1. */
final class MessageHomes implements Closeable {
  /** For each key its folder, negated once that folder has shown the message. */
  private final NameTable homes = new NameTable();

  private final BitSet finished = new BitSet();

  MessageHomes() throws IOException {}

  /** The first folder that is offered for a message becomes its home. */
  synchronized void offer(String key, int folder) throws IOException {
    if (homes.get(key) == 0) {
      homes.put(key, folder);
    }
  }

  /**
   * Whether the folder, which is being read and holds the message, answers for it. It also takes a
   * message that is new, or that lost its label before its home was read.
   */
  synchronized boolean claim(String key, int folder) throws IOException {
    int home = homes.get(key);
    boolean free = home == 0 || Math.abs(home) == folder || (home > 0 && finished.get(home));
    if (free) {
      homes.put(key, -folder);
    }
    return free;
  }

  synchronized void finish(int folder) {
    finished.set(folder);
  }

  @Override
  public synchronized void close() throws IOException {
    homes.close();
  }
}
