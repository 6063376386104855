package dev.mailmend.store.disk;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.Origin;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;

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

  /**
   * The folders at these places, parents first. Where two files spell one name, such as {@code a}
   * and {@code a.mbox}, the later is numbered.
   */
  public static List<Folder> folders(
      LocalProvider provider, Collection<Path> places, Function<Path, List<String>> naming) {
    Map<String, Folder> folders = new TreeMap<>();
    for (Path place : new TreeSet<>(places)) {
      List<String> spelled = naming.apply(place);
      List<String> path = spelled;
      for (int n = 2; folders.containsKey(sortKey(path)); n++) {
        path = new ArrayList<>(spelled);
        String last = path.isEmpty() ? Folder.TOP.name() : path.remove(path.size() - 1);
        path.add(last + " (" + n + ")");
      }
      FolderPlace origin = new FolderPlace(provider, List.copyOf(path), place);
      folders.put(sortKey(path), new Folder(path, null, true, origin));
    }
    return List.copyOf(folders.values());
  }

  /** The names along a relative path. */
  public static List<String> levels(Path relative) {
    return relative.equals(TOP) ? List.of() : List.of(FileNames.text(relative).split("/"));
  }

  private static String sortKey(List<String> path) {
    return path.stream().map(level -> level + "\0\0").collect(Collectors.joining());
  }
}
