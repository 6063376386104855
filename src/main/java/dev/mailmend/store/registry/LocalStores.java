package dev.mailmend.store.registry;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Folder;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.disk.EditableSource;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.registry.tree.ContainerKind;
import dev.mailmend.store.registry.tree.TreeSource;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Opens the stores on this machine, after the checks that all kinds share. */
public final class LocalStores {
  private static final LocalProvider.Detector DETECTOR =
      new LocalProvider.Detector() {
        @Override
        public Optional<LocalProvider> detect(Path path) {
          return Detection.of(path);
        }

        @Override
        public boolean holds(Path directory, LocalProvider kind) throws IOException {
          if (detect(directory).equals(Optional.of(kind))) {
            return true;
          }
          try (TreeSource tree =
              new TreeSource(
                  new Location.Local(kind, directory), OptionValues.NONE, ReadingRules.USUAL)) {
            return tree.holds(kind);
          }
        }
      };

  private LocalStores() {}

  /** Opens a store for reading, or says why the path is not such a store. */
  public static TreeSource source(Location.Local location, OptionValues options, ReadingRules rules)
      throws IOException {
    Path path = location.path();
    try {
      Files.readAttributes(path, BasicFileAttributes.class);
      if (!Files.isReadable(path)) {
        throw new AccessDeniedException(path.toString());
      }
      requireFileOrDirectory(path);
      refuseOtherOwner(location);
      if ((location.named() || Files.isRegularFile(path)) && !ContainerKind.isContainer(path)) {
        location.provider().requireOwnKind(path, DETECTOR);
      }
      return new TreeSource(location, options, rules);
    } catch (NoSuchFileException e) {
      throw new StoreException(
          StoreException.Kind.MISSING,
          "cannot open " + FileNames.text(path) + ": no such file or directory",
          e);
    } catch (IOException e) {
      throw DiskErrors.cannot("open", path, e);
    }
  }

  /** Opens a store for replacing its messages where they lie. */
  public static EditableSource editable(Location.Local location) throws IOException {
    Path path = location.path();
    Path real = Files.isSymbolicLink(path) && Files.exists(path) ? path.toRealPath() : path;
    if (ContainerKind.isContainer(real)) {
      throw StoreException.usage(
          "--in-place cannot change a container such as "
              + FileNames.text(path)
              + "; name a DEST instead");
    }
    TreeSource source =
        source(
            new Location.Local(location.provider(), real, location.named()),
            OptionValues.NONE,
            ReadingRules.KEEPING_FILES);
    return new EditableSource(source, source::edit);
  }

  /** Opens a store for writing these folders. It creates nothing yet. */
  public static Sink sink(Location.Local location, List<Folder> folders) throws IOException {
    Path path = location.path();
    if (Files.exists(path)) {
      requireFileOrDirectory(path);
      if (!location.is(StoreTrait.ONE_FILE) && !Files.isDirectory(path)) {
        String reason = "it is a file, not a directory";
        throw Detection.of(path)
                .filter(kind -> kind.traits().contains(StoreTrait.ONE_FILE))
                .isPresent()
            ? DETECTOR.mistaken(path, reason)
            : DiskErrors.unsuitable(path, reason);
      }
      refuseOtherOwner(location);
    }
    return location.provider().sink(path, folders);
  }

  /**
   * Opens a destination for reading if it holds one of these folders in a form that its sink does
   * not write, as a mixed tree does that was mended in place. Returns null for any other.
   *
   * @param named whether the user named the source's kind, so that both trees are read alike
   */
  public static @Nullable Source mixedTree(
      Location.Local location, boolean named, List<Folder> folders, boolean keepsFiles)
      throws IOException {
    if (folders.size() < 2 || !Files.isDirectory(location.path())) {
      return null;
    }
    TreeSource tree =
        new TreeSource(
            new Location.Local(location.provider(), location.path(), named),
            OptionValues.NONE,
            keepsFiles ? ReadingRules.KEEPING_FILES : ReadingRules.USUAL);
    for (Folder folder : folders) {
      if (tree.hasInOtherForm(folder)) {
        return tree;
      }
    }
    tree.close();
    return null;
  }

  private static void requireFileOrDirectory(Path path) throws StoreException {
    if (!Files.isDirectory(path) && !Files.isRegularFile(path)) {
      throw DiskErrors.unsuitable(
          path, Directories.whyNotRead(path) + "; save the mail to a file first");
    }
  }

  private static void refuseOtherOwner(Location.Local location) throws StoreException {
    LocalProvider owner = Detection.owner(location.path()).orElse(location.provider());
    if (!owner.equals(location.provider())) {
      throw DETECTOR.mistaken(location.path(), "it is a directory that holds a " + owner.noun());
    }
  }
}
