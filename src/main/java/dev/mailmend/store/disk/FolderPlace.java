package dev.mailmend.store.disk;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.Origin;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Where a folder lay in a local store, so that a store of the same kind lays it out alike.
 *
 * @param path the folder's path at that time; a folder renamed since is laid out anew
 * @param relative from the store's top; empty for the top itself
 */
public record FolderPlace(LocalProvider provider, List<String> path, Path relative)
    implements Origin {
  /** The place of the store's top folder. */
  public static final Path TOP = Path.of("");

  /** The folder's place, if it came from this kind of store and still has its name. */
  public static Optional<Path> of(Folder folder, LocalProvider provider) {
    return folder.origin() instanceof FolderPlace place
            && place.provider.equals(provider)
            && place.path.equals(folder.path())
        ? Optional.of(place.relative)
        : Optional.empty();
  }

  /** The folder that lies at a place. */
  public static Folder folder(LocalProvider provider, List<String> path, Path relative) {
    return new Folder(path, null, true, new FolderPlace(provider, path, relative));
  }

  /** The names along a relative path. */
  public static List<String> levels(Path relative) {
    return relative.equals(TOP) ? List.of() : List.of(FileNames.text(relative).split("/"));
  }
}
