package dev.mailmend.store.disk;

import dev.mailmend.store.Folder;
import dev.mailmend.store.Source;
import dev.mailmend.store.Source.UnreadFile;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A local source that reads each folder through an editor, which then stays open until released.
 */
public final class EditableSource implements Source {
  private final Source source;
  private final Opener opener;
  private final Map<List<String>, FolderEditor> editors = new ConcurrentHashMap<>();

  /** Opens a folder's editor, and finishes what a killed one began. */
  @FunctionalInterface
  public interface Opener {
    FolderEditor edit(Folder folder) throws IOException;
  }

  public EditableSource(Source source, Opener opener) {
    this.source = source;
    this.opener = opener;
  }

  @Override
  public List<Folder> folders() throws IOException {
    return source.folders();
  }

  @Override
  public List<UnreadFile> unreadFiles() throws IOException {
    return source.unreadFiles();
  }

  @Override
  public OptionalLong totalSize() throws IOException {
    return source.totalSize();
  }

  @Override
  public long read(Folder folder, Visitor visitor) throws IOException {
    release(folder);
    FolderEditor editor = opener.edit(folder);
    editors.put(folder.path(), editor);
    return editor.read(visitor);
  }

  /** Returns the underlying source, which reads the same mail without opening editors. */
  public Source plain() {
    return source;
  }

  /** The editor of a folder that is being read, or has just been. */
  public FolderEditor editor(Folder folder) {
    return Objects.requireNonNull(editors.get(folder.path()));
  }

  public void release(Folder folder) throws IOException {
    close(folder.path());
  }

  @Override
  public void close() throws IOException {
    try (source) {
      for (List<String> folder : editors.keySet()) {
        close(folder);
      }
    }
  }

  private void close(List<String> folder) throws IOException {
    FolderEditor editor = editors.remove(folder);
    if (editor != null) {
      editor.close();
    }
  }
}
