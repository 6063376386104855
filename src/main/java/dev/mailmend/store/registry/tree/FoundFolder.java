package dev.mailmend.store.registry.tree;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.disk.FolderPlace;
import dev.mailmend.store.disk.LocalFolder;
import java.nio.file.Path;
import java.util.List;

/**
 * A folder as a scan has found it. Two may still have one path.
 *
 * @param levels the names of the directories, containers and file that lead to it
 * @param kept whether a destination of its kind lays it out by these levels
 * @param order 0 on disk; else it rises with the folder's place in its container
 */
record FoundFolder(
    LocalProvider kind,
    List<String> path,
    List<String> levels,
    boolean kept,
    int order,
    boolean subscribed,
    LocalFolder files) {

  Path place() {
    return levels.isEmpty() ? FolderPlace.TOP : FileNames.path(String.join("/", levels));
  }
}
