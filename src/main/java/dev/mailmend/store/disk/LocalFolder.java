package dev.mailmend.store.disk;

import dev.mailmend.store.Folder;
import dev.mailmend.store.Source;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The files of one folder of a local source. {@link Source} has the contract of its methods. */
public interface LocalFolder {
  long read(Folder folder, Source.Visitor visitor) throws IOException;

  /** Opens the folder's editor, and finishes what a killed one began. Null in a container. */
  @Nullable FolderEditor edit(Folder folder) throws IOException;

  default boolean stillHas(String key) {
    return false;
  }

  default boolean areTwins(String id, String otherId) {
    return false;
  }
}
