package dev.mailmend.store.registry;

import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.registry.tree.TreeSource;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A destination that holds folders of several kinds, as a tree does that was mended in place. A
 * sink knows one kind only, so {@code verify} reads such a tree as it reads a source.
 */
public final class MixedTree implements Closeable {
  /** Has no folders. */
  public static final MixedTree NONE = new MixedTree(null, Set.of());

  private final @Nullable TreeSource tree;
  private final Set<List<String>> paths;

  private MixedTree(@Nullable TreeSource tree, Set<List<String>> paths) {
    this.tree = tree;
    this.paths = paths;
  }

  /** Returns {@link #NONE} unless one of the targets lies there in a form that no sink writes. */
  public static MixedTree at(Location.Local location, List<Folder> targets, boolean keepsFiles)
      throws IOException {
    if (targets.size() < 2 || !Files.isDirectory(location.path())) {
      return NONE;
    }
    TreeSource tree =
        new TreeSource(
            location,
            OptionValues.NONE,
            keepsFiles ? ReadingRules.KEEPING_FILES : ReadingRules.USUAL);
    for (Folder target : targets) {
      if (tree.hasInOtherForm(target)) {
        return new MixedTree(
            tree, tree.folders().stream().map(Folder::path).collect(Collectors.toSet()));
      }
    }
    tree.close();
    return NONE;
  }

  public boolean has(Folder folder) {
    return paths.contains(folder.path());
  }

  /** Reads a folder that it {@link #has}, as {@link Source#read} does. */
  public long read(Folder folder, Source.Visitor visitor) throws IOException {
    return Objects.requireNonNull(tree).read(folder, visitor);
  }

  @Override
  public void close() throws IOException {
    if (tree != null) {
      tree.close();
    }
  }
}
