package dev.mailmend.store.disk;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.io.file.DotLock;
import dev.mailmend.io.file.FileNames;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A directory on disk or in a container. */
public interface TreeDirectory {
  String name();

  /** Where it lies, or null if that is in a container. */
  @Nullable Path onDisk();

  @Nullable TreeDirectory parent();

  @Nullable TreeDirectory directory(String name);

  @Nullable TreeFile file(String name) throws IOException;

  /** Shows what it holds, in flat memory. A link to a directory counts as a file. */
  void list(IoConsumer<TreeFile> files, IoConsumer<TreeDirectory> directories) throws IOException;

  boolean isEmpty() throws IOException;

  /** Some of its files, which tell what kind of directory it is. */
  List<TreeFile> sample() throws IOException;

  /**
   * Lock files are neither reported nor copied, since they come and go, also by this job's doing.
   */
  default boolean isLock(TreeFile file) throws IOException {
    int shorterThanAnyEntry = 12;
    return FileNames.extension(file.name()).equals(DotLock.SUFFIX)
        && file.size() < shorterThanAnyEntry
        && file(FileNames.stem(file.name())) != null;
  }
}
