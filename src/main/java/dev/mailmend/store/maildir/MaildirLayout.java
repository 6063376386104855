package dev.mailmend.store.maildir;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.ModifiedUtf7;
import dev.mailmend.store.disk.FolderNames;
import dev.mailmend.store.disk.FolderPlace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Which directory of a Maildir is which folder. */
final class MaildirLayout {
  static final List<String> PARTS = List.of("new", "tmp", "cur");

  private static final FolderNames NAMES = new FolderNames(".~", name -> false);

  private MaildirLayout() {}

  /** Whether the directory has a Maildir's own directories. */
  static boolean isMaildir(Path directory) {
    Path cur = directory.resolve("cur");
    try (Stream<Path> files = Files.list(cur)) {
      return Files.isDirectory(directory.resolve("new"))
          || files.limit(10).anyMatch(f -> MaildirName.parse(FileNames.name(f)).letters() != null);
    } catch (IOException | UncheckedIOException e) {
      return Files.isDirectory(cur);
    }
  }

  static List<String> folderPath(List<String> levels) {
    List<String> path = new ArrayList<>();
    for (String level : levels) {
      for (String name :
          level.startsWith(".") ? level.substring(1).split("\\.", -1) : new String[] {level}) {
        path.add(NAMES.decode(ModifiedUtf7.decode(name)));
      }
    }
    return path;
  }

  /**
   * Where a folder is written. A folder called Inbox is the top, since servers show no other by
   * that name, unless the top is taken.
   */
  static Path placeFor(Folder folder, boolean topTaken) {
    List<String> path = new ArrayList<>(folder.path().stream().map(NAMES::encode).toList());
    if (path.size() == 1 && path.get(0).equalsIgnoreCase(Folder.TOP.name())) {
      if (!topTaken) {
        return FolderPlace.TOP;
      }
      path.set(0, String.format("%%%02X", (int) path.get(0).charAt(0)) + path.get(0).substring(1));
    }
    if (path.isEmpty()) {
      return FolderPlace.TOP;
    }
    String name = "." + String.join(".", path);
    String encoded = ModifiedUtf7.encode(name);
    if (!FolderNames.fit(encoded).equals(encoded)) {
      // Cutting must not leave half a base64 run, or a dot before the digest.
      String fitted = FolderNames.fit(encoded);
      String start = ModifiedUtf7.encode(FileNames.shorten(name, 40));
      return Path.of(start + "-" + fitted.substring(fitted.lastIndexOf('~') + 1));
    }
    return Path.of(encoded);
  }
}
