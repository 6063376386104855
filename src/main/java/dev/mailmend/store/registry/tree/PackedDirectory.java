package dev.mailmend.store.registry.tree;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import dev.mailmend.store.registry.tree.MemberTable.PackedFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A directory in a container, or in several that are the parts of one. */
final class PackedDirectory implements TreeDirectory {
  private static final int SAMPLE = 10;

  private final MemberTable table;
  private final int id;
  private final String name;
  private final @Nullable PackedDirectory parent;
  private final Map<String, PackedDirectory> children = new LinkedHashMap<>(0);
  private int first;
  private int last;

  /** The id tells it from all other directories of the table. */
  PackedDirectory(MemberTable table, int id, String name, @Nullable PackedDirectory parent) {
    this.table = table;
    this.id = id;
    this.name = name;
    this.parent = parent;
    if (parent != null) {
      parent.children.put(name, this);
    }
  }

  void add(PackedFile file) throws IOException {
    last = table.add(id + "/" + file.name(), file, last);
    first = first == 0 ? last : first;
  }

  /** Rises with the place of its first file in the container. It is 0 if there is none. */
  int order() {
    return first;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public @Nullable Path onDisk() {
    return null;
  }

  @Override
  public @Nullable PackedDirectory parent() {
    return parent;
  }

  @Override
  public @Nullable PackedDirectory directory(String child) {
    return children.get(child);
  }

  @Override
  public @Nullable PackedFile file(String child) throws IOException {
    return table.find(id + "/" + child);
  }

  @Override
  public void list(IoConsumer<TreeFile> files, IoConsumer<TreeDirectory> directories)
      throws IOException {
    files(Long.MAX_VALUE, files);
    for (PackedDirectory child : children.values()) {
      directories.accept(child);
    }
  }

  @Override
  public boolean isEmpty() {
    return first == 0 && children.isEmpty();
  }

  @Override
  public List<TreeFile> sample() throws IOException {
    List<TreeFile> sample = new ArrayList<>();
    files(SAMPLE, sample::add);
    return sample;
  }

  private void files(long most, IoConsumer<TreeFile> action) throws IOException {
    long shown = 0;
    for (int next = first; next != 0 && shown < most; shown++) {
      MemberTable.Row row = table.row(next);
      action.accept(row.file());
      next = row.next();
    }
  }
}
