package dev.mailmend.store.eml;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.NamedFile;
import dev.mailmend.store.disk.FolderNames;
import dev.mailmend.store.disk.FolderPlace;
import java.nio.file.Path;
import java.util.List;

/** Which directory of a tree is which folder. */
final class EmlLayout {
  /** Where files are written before they get their names. */
  static final String STAGING = ".staging" + Directories.OURS;

  private static final FolderNames NAMES =
      new FolderNames(
          "", name -> name.equals("cur") || name.endsWith(".eml") || name.endsWith(Emlx.MAILBOX));

  private EmlLayout() {}

  static Path directory(Path top, Folder folder) {
    return top.toAbsolutePath()
        .resolve(FolderPlace.of(folder, EmlProvider.EML).orElseGet(() -> placeFor(folder)));
  }

  static List<String> folderPath(List<String> levels) {
    return levels.stream()
        .map(level -> level.endsWith(Emlx.MAILBOX) ? FileNames.stem(level) : NAMES.decode(level))
        .toList();
  }

  /** A name for mail from another kind of store, after its id there; numbers sort in order. */
  static Path fileName(String id) {
    String safe = FileNames.shorten(id.replaceAll("[^A-Za-z0-9._=,-]|^\\.", "_"), 200);
    boolean number = safe.chars().allMatch(Character::isDigit);
    return Path.of((number ? "0".repeat(Math.max(0, 6 - safe.length())) : "") + safe + ".eml");
  }

  /**
   * The place of another program's file below its folder's directory. It keeps its directories and
   * its name, as far as they stay inside the tree and a reader of the tree would find them.
   */
  static Path fileName(NamedFile file) {
    List<String> parts = file.path().stream().filter(part -> !part.matches("\\.{0,2}")).toList();
    String name = parts.isEmpty() ? "" : parts.get(parts.size() - 1);
    boolean usable =
        name.matches("[^.\\p{Cntrl}\\\\][^\\p{Cntrl}\\\\]*")
            && !name.endsWith(Directories.OURS)
            && FileNames.shorten(name, FileNames.MAX_BYTES).equals(name);
    return placeFor(Folder.of(parts.subList(0, Math.max(0, parts.size() - 1))))
        .resolve(usable ? FileNames.path(name) : fileName(name));
  }

  /** The name to try when the one before it is taken: "a~2.eml" for "a.eml", and so on. */
  static Path numbered(Path file, int number) {
    String name = FileNames.name(file);
    String stem = FileNames.stem(name);
    String extension = FileNames.shorten(name.substring(stem.length()), 20);
    return file.resolveSibling(
        FileNames.path(FileNames.shorten(stem, 220) + "~" + number + extension));
  }

  private static Path placeFor(Folder folder) {
    Path place = FolderPlace.TOP;
    for (String level : folder.path()) {
      place = place.resolve(FileNames.path(FolderNames.fit(NAMES.encode(level))));
    }
    return place;
  }
}
