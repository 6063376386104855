package dev.mailmend.store.registry.tree;

import dev.mailmend.store.disk.TreeDirectory;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A directory and the way to it.
 *
 * @param levels as folders are named, where a container has the name of its directory
 * @param shown as unread files are named
 * @param mailbox the mailbox of Apple Mail that it is a part of
 * @param account the outermost Maildir that it lies in
 */
record TreePosition(
    TreeDirectory directory,
    List<String> levels,
    List<String> shown,
    @Nullable LooseFiles mailbox,
    @Nullable TreePosition account) {

  static TreePosition top(TreeDirectory directory, List<String> levels, List<String> shown) {
    return new TreePosition(directory, levels, shown, null, null);
  }

  List<String> levelsOf(String name) {
    return plus(levels, name);
  }

  List<String> shownOf(String name) {
    return plus(shown, name);
  }

  static List<String> plus(List<String> path, String name) {
    return Stream.concat(path.stream(), Stream.of(name)).toList();
  }
}
