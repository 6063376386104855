package dev.mailmend.store.registry.tree;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.disk.FolderPlace;
import dev.mailmend.store.disk.LocalFolder;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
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

  static FoundFolder top(LocalProvider kind, LocalFolder files) {
    return new FoundFolder(kind, List.of(), List.of(), true, 0, true, files);
  }

  static int orderOf(TreeFile file) {
    return file instanceof MemberTable.PackedFile packed ? packed.order() : 0;
  }

  static int orderOf(TreeDirectory directory) {
    return directory instanceof PackedDirectory packed ? packed.order() : 0;
  }

  Path place() {
    return levels.isEmpty() ? FolderPlace.TOP : FileNames.path(String.join("/", levels));
  }
}
