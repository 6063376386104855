package dev.mailmend.job.inplace;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.Durable;
import dev.mailmend.job.Delivery;
import dev.mailmend.job.Destination;
import dev.mailmend.job.FolderPass;
import dev.mailmend.job.state.StateDirectory;
import dev.mailmend.job.state.changes.ChangeRecord;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.disk.EditableSource;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.registry.LocalStores;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The destination of {@code run --in-place}: it puts each changed message back where it was read.
 * The change record is synced before any mail is replaced, so all that happened can be undone.
 */
public final class InPlace implements Destination {
  private final EditableSource store;
  private final StateDirectory state;
  private final Path changes;
  private @Nullable FileChannel lock;
  private @Nullable ChangeRecord record;

  /**
   * Opens the store, and changes nothing yet. State and changes default to {@code PATH.mailmend}.
   */
  public InPlace(Location where, @Nullable Path state, @Nullable Path changes) throws IOException {
    if (!(where instanceof Location.Local local)) {
      throw StoreException.usage(
          "--in-place works on files only, not on " + where + "; name a DEST instead");
    }
    this.store = LocalStores.editable(local);
    this.state =
        state != null ? new StateDirectory(state) : StateDirectory.standard(where, where, Map.of());
    this.changes = changes != null ? changes : this.state.changes();
  }

  public StateDirectory state() {
    return state;
  }

  public Path changes() {
    return changes;
  }

  /** The source that the job must read: it holds the store's locks while it does. */
  public EditableSource source() {
    return store;
  }

  @Override
  public void begin(List<Folder> targets) throws IOException {
    state.create();
    lock = StateDirectory.openPrivate(state.path().resolve("in-place.lock"));
    if (lock.tryLock() == null) {
      throw new StoreException(
          StoreException.Kind.TEMPORARY,
          "another run is using " + state.path() + "; wait until it ends");
    }
    record = ChangeRecord.openInPlace(changes);
    // The record is worth nothing if a power cut takes its name.
    Durable.sync(Durable.parent(changes));
    Durable.sync(Durable.parent(state.path()));
  }

  @Override
  public FolderPass open(FolderPair pair) {
    return new Pass(pair, store.editor(pair.source()), Objects.requireNonNull(record));
  }

  @Override
  public void close() throws IOException {
    try (FileChannel held = lock;
        ChangeRecord written = record) {
      store.close();
    }
  }

  private final class Pass implements FolderPass {
    private final FolderPair pair;
    private final FolderEditor editor;
    private final ChangeRecord record;

    Pass(FolderPair pair, FolderEditor editor, ChangeRecord record) {
      this.pair = pair;
      this.editor = editor;
      this.record = record;
    }

    @Override
    public void deliver(Delivery delivery) throws IOException {
      String id = delivery.original().entry().id();
      if (delivery.mending().changed()) {
        Outcome outcome = editor.replace(delivery.original(), delivery.mending().content());
        if (outcome instanceof Outcome.Refused refused) {
          delivery.receipt().refused(refused.reason());
          return;
        }
        id = ((Outcome.Stored) outcome).id();
      }
      record.add(delivery.original(), delivery.mending(), pair.source(), id);
      pair.manifest().replaced(delivery.original(), delivery.mending().content(), id);
      delivery.stored();
      if (editor.commitDue()) {
        finish();
      }
    }

    @Override
    public void finish() throws IOException {
      record.sync();
      pair.manifest().sync();
      editor.commit();
    }

    @Override
    public void close() throws IOException {
      store.release(pair.source());
    }
  }
}
