package dev.mailmend.store.disk;

import dev.mailmend.store.Content;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Source;
import java.io.Closeable;
import java.io.IOException;

/**
 * Replaces messages of one local folder where they lie. At any moment each file is wholly old or
 * wholly new, and closing drops what was not committed.
 */
public interface FolderEditor extends Closeable {
  /** As {@link Source#read}, under whatever locks the store has. */
  long read(Source.Visitor visitor) throws IOException;

  /** Writes the new content beside the message that is being visited. */
  Outcome replace(Mail original, Content replacement) throws IOException;

  /** Whether so much is waiting that it should be committed before the reading goes on. */
  boolean commitDue();

  /** Puts all that is waiting in place, durably. */
  void commit() throws IOException;
}
