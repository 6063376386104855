package dev.mailmend.store.maildir;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DirectoryStamp;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.ModifiedUtf7;
import dev.mailmend.store.disk.FolderNames;
import dev.mailmend.store.disk.FolderPlace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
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

  /**
   * The places of all folders: Maildir++'s {@code .A.B}, and {@code A/B} as mbsync and Dovecot's
   * LAYOUT=fs have it. A link is followed only if it leads out of the Maildir, to a folder.
   */
  static Set<Path> places(Path top) throws IOException {
    // A folder that is renamed during one search may be missed by it, but not by the next too.
    Set<Path> before = search(top);
    for (int round = 0; round < DirectoryStamp.BUSY_LISTINGS; round++) {
      Set<Path> after = search(top);
      if (after.equals(before)) {
        return after;
      }
      before = after;
    }
    throw DiskErrors.inUse(
        "list",
        top,
        "another program keeps changing its folders; stop that program, and run again");
  }

  private static Set<Path> search(Path top) throws IOException {
    Path real = top.toRealPath();
    Set<Path> places = new HashSet<>();
    Deque<Path> directories = new ArrayDeque<>(List.of(top));
    while (!directories.isEmpty()) {
      Path directory = directories.remove();
      boolean folder = holdsMail(directory) || Directories.whyNotListed(directory) != null;
      if (folder) {
        places.add(top.relativize(directory));
      }
      Directories.search(
          directory,
          child -> {
            if (Files.isDirectory(child, NOFOLLOW_LINKS)) {
              if (!folder || !PARTS.contains(FileNames.name(child))) {
                directories.add(child);
              }
            } else if (holdsMail(child) && !child.toRealPath().startsWith(real)) {
              places.add(top.relativize(child));
            }
          });
    }
    return places;
  }

  static List<String> folderPath(Path place) {
    List<String> path = new ArrayList<>();
    for (String level : FolderPlace.levels(place)) {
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

  private static boolean holdsMail(Path directory) {
    return Files.isDirectory(directory.resolve("cur"))
        || Files.isDirectory(directory.resolve("new"));
  }
}
