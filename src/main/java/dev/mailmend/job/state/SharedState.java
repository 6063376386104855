package dev.mailmend.job.state;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.UserPaths;
import dev.mailmend.job.state.changes.ChangeRecord;
import dev.mailmend.job.state.ledger.Ledger;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * The ledgers and change records that are open in this process. A ledger is locked and a record is
 * appended to through one handle, so jobs that have the same destination must share them.
 */
public final class SharedState {
  private final Map<Path, Users<Ledger>> ledgers = new HashMap<>();
  private final Map<Path, Users<ChangeRecord>> records = new HashMap<>();

  /** One user's access to a file. The last to close it closes the file. */
  public record Share<T>(T get, Closeable release) implements Closeable {
    @Override
    public void close() throws IOException {
      release.close();
    }
  }

  private record Users<T extends Closeable>(T file, Set<Object> users) {}

  public synchronized Share<Ledger> ledger(Path file, JobNames job) throws IOException {
    Path real = UserPaths.real(file);
    Users<Ledger> open = ledgers.get(real);
    if (open == null) {
      open = new Users<>(Ledger.open(file, job), new HashSet<>());
      ledgers.put(real, open);
    }
    if (!open.users().add(job.normal())) {
      throw new StoreException(
          StoreException.Kind.TEMPORARY,
          "another route takes the same source to the same destination, and is using the ledger "
              + file
              + "; make the two one route");
    }
    return new Share<>(open.file().forJob(job), () -> leave(ledgers, real, job.normal()));
  }

  /** Asks a ledger, open or not, and leaves it as it is. */
  public synchronized boolean begunByFirstRelease(Path file, JobNames job) throws IOException {
    Users<Ledger> open = ledgers.get(UserPaths.real(file));
    if (open != null) {
      return open.file().forJob(job).begunByFirstRelease();
    } else if (!Files.exists(file)) {
      return false;
    }
    try (Ledger ledger = Ledger.preview(file, job)) {
      return ledger.begunByFirstRelease();
    }
  }

  public synchronized Share<ChangeRecord> changes(Path file) throws IOException {
    Path real = UserPaths.real(file);
    Users<ChangeRecord> open = records.get(real);
    if (open == null) {
      open = new Users<>(ChangeRecord.open(file), new HashSet<>());
      records.put(real, open);
    }
    Object user = new Object();
    open.users().add(user);
    return new Share<>(open.file(), () -> leave(records, real, user));
  }

  private synchronized <T extends Closeable> void leave(
      Map<Path, Users<T>> files, Path path, Object user) throws IOException {
    Users<T> open = files.get(path);
    if (open != null && open.users().remove(user) && open.users().isEmpty()) {
      files.remove(path);
      open.file().close();
    }
  }
}
