package dev.mailmend.store.mbox;

import dev.mailmend.io.file.DotLock;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.disk.FolderNames;
import dev.mailmend.store.disk.FolderPlace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Which file of a tree is which folder. It reads Thunderbird's {@code A.sbd/B}, Apple Mail's {@code
 * A.mbox/mbox} and plain {@code A/B.mbox}, and writes Thunderbird's.
 */
final class MboxLayout {
  static final String GZIP = ".gz";
  static final String INDEX = ".msf";

  private static final String CHILDREN = ".sbd";
  private static final String APPLE_FILE = "mbox";
  private static final Set<String> EXTENSIONS = Set.of(".mbox", ".mbx");
  private static final Set<String> RESERVED_EXTENSIONS =
      Set.of(".mbox", ".mbx", GZIP, INDEX, CHILDREN, DotLock.SUFFIX, ".dat");
  private static final FolderNames NAMES =
      new FolderNames("", name -> RESERVED_EXTENSIONS.contains(FileNames.extension(name)));

  private MboxLayout() {}

  static List<String> folderPath(List<String> place) {
    List<String> levels = new ArrayList<>(place);
    int last = levels.size() - 1;
    if (last > 0 && levels.get(last).equals(APPLE_FILE) && hasExtension(levels.get(last - 1))) {
      levels.remove(last);
    }
    return levels.stream().map(MboxLayout::withoutExtensions).map(NAMES::decode).toList();
  }

  /** Where a folder is written in a tree. The top is INBOX, which no other folder may then be. */
  static Path placeFor(Folder folder, boolean topTaken) {
    Optional<Path> known = FolderPlace.of(folder, MboxProvider.MBOX);
    if (known.isPresent() && !known.get().equals(FolderPlace.TOP)) {
      return known.get();
    } else if (folder.path().isEmpty()) {
      return Path.of(folder.name());
    } else if (topTaken && folder.name().equals(Folder.TOP.name())) {
      return Path.of("%49NBOX");
    }
    return FileNames.path(
        folder.path().stream()
            .map(level -> FolderNames.fit(NAMES.encode(level)))
            .collect(Collectors.joining(CHILDREN + "/")));
  }

  static boolean namesOneFile(String name) {
    return hasExtension(name) || FileNames.extension(name).equals(GZIP);
  }

  static boolean hasExtension(String name) {
    return EXTENSIONS.contains(FileNames.extension(name));
  }

  private static String withoutExtensions(String name) {
    String extension = FileNames.extension(name);
    String rest =
        extension.equals(GZIP) || extension.equals(CHILDREN) ? FileNames.stem(name) : name;
    return hasExtension(rest) ? FileNames.stem(rest) : rest;
  }
}
