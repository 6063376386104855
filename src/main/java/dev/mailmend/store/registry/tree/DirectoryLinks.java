package dev.mailmend.store.registry.tree;

import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.DiskDirectory.DiskFile;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Judges the links to directories in the tree with this real path, which are mostly not followed.
 */
record DirectoryLinks(Path top, TreeRules rules) {
  private static final int SAMPLE = 200;

  /** Where the file leads, if it is a link to a directory that the scan does not come to. */
  @Nullable TreeDirectory outside(TreeFile file) throws IOException {
    if (!(file instanceof DiskFile link)
        || link.whyNotRead() == null
        || !Files.isDirectory(link.path())) {
      return null;
    }
    Path target = link.path().toRealPath();
    return target.startsWith(top) || top.startsWith(target) ? null : new DiskDirectory(link.path());
  }

  /** Only a link within the tree is ever followed, so that no two can lead to each other. */
  boolean isInside(TreeDirectory directory) throws IOException {
    return Objects.requireNonNull(directory.onDisk()).toRealPath().startsWith(top);
  }

  /** Whether there is mail among the first files in or below the directory. */
  boolean showsMail(TreeDirectory start) throws IOException {
    Deque<TreeDirectory> directories = new ArrayDeque<>(List.of(start));
    for (int seen = 0; seen < SAMPLE && !directories.isEmpty(); ) {
      for (TreeFile file : directories.remove().sample()) {
        seen++;
        if (file instanceof DiskFile child && child.isDirectory()) {
          directories.add(new DiskDirectory(child.path()));
        } else if (rules.shape(file).isMail()) {
          return true;
        }
      }
    }
    return false;
  }
}
