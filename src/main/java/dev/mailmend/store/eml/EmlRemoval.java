package dev.mailmend.store.eml;

import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Removes message files from a directory, and the directory once it is empty. */
final class EmlRemoval {
  private EmlRemoval() {}

  static boolean removeFiles(Path directory, List<String> names) throws IOException {
    try {
      Set<Path> changed = new HashSet<>();
      for (String name : names) {
        Path file = directory.resolve(FileNames.path(name));
        if (Files.deleteIfExists(file)) {
          changed.add(Durable.parent(file));
        }
      }
      for (Path parent : changed) {
        Durable.sync(parent);
      }
      return true;
    } catch (IOException e) {
      throw DiskErrors.cannot("remove mail from", directory, e);
    }
  }

  static boolean removeIfEmpty(Path directory) throws IOException {
    if (Files.isSymbolicLink(directory)) {
      return false;
    }
    try {
      Files.delete(directory);
      Durable.sync(Durable.parent(directory));
      return true;
    } catch (DirectoryNotEmptyException inUse) {
      return false;
    } catch (IOException e) {
      throw DiskErrors.cannot("remove", directory, e);
    }
  }
}
