package dev.mailmend.store.mbox;

import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.Processes;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.mbox.format.MboxScanner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** Removes entries from an mbox by writing it anew without them, and the file once it is empty. */
final class MboxRemoval {
  private MboxRemoval() {}

  /**
   * @param listed the state in which the entries had these numbers
   */
  static boolean removeEntries(Path file, MboxState listed, List<String> numbers)
      throws IOException {
    Set<String> doomed = Set.copyOf(numbers);
    try (MboxEditor editor = new MboxEditor(Folder.TOP, file)) {
      if (!editor.state().equals(listed)) {
        throw DiskErrors.inUse("remove mail from", file, "another program has just changed it");
      }
      editor.read(
          new Source.Visitor() {
            @Override
            public boolean wants(Entry entry) {
              return doomed.contains(entry.id());
            }

            @Override
            public void accept(Mail mail) throws IOException {
              editor.drop(mail);
            }

            @Override
            public void unreadable(String id, String reason) throws IOException {
              throw DiskErrors.cannot("remove mail from", file, new IOException(reason));
            }
          });
      editor.commit();
      return true;
    }
  }

  /** A deliverer that waits for the lock would append to a file without a name, so that stays. */
  static boolean removeIfEmpty(Path file) throws IOException {
    if (Files.isSymbolicLink(file)) {
      return false;
    }
    try (MboxLock lock = MboxLock.acquire(file.toRealPath(), MboxLock.Purpose.REWRITE);
        MboxScanner scanner = new MboxScanner(file, lock.channel())) {
      if (scanner.next() != null || scanner.damage() != null || Processes.othersWrite(file)) {
        return false;
      }
      Files.delete(file);
      Durable.sync(Durable.parent(file));
      return true;
    } catch (IOException e) {
      throw DiskErrors.cannot("remove", file, e);
    }
  }
}
