package dev.mailmend.store;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.UserPaths;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** A kind of store that lies in files. One source reads them all, since a tree may mix them. */
public non-sealed interface LocalProvider extends StoreProvider {
  /** Tells which kind of store a path holds, among all kinds. */
  interface Detector {
    /** Empty for a missing path, or a directory without files. */
    Optional<LocalProvider> detect(Path path);

    /** Whether the tree has a folder of this kind. */
    boolean holds(Path directory, LocalProvider kind) throws IOException;

    /** The error for a path that was named as the wrong kind, with the right one as a hint. */
    default StoreException mistaken(Path path, String reason) {
      String hint =
          detect(path)
              .map(kind -> "; did you mean " + new Location.Local(kind, path) + "?")
              .orElse("");
      return DiskErrors.unsuitable(path, reason + hint);
    }
  }

  /** Says why a readable file or directory is no store of this kind, if it is none. */
  default void requireOwnKind(Path path, Detector detector) throws IOException {}

  /**
   * Opens the store for writing, and creates nothing yet.
   *
   * @param folders those that will be written, or none if they are not known beforehand
   */
  Sink sink(Path path, List<Folder> folders) throws IOException;

  /** What a sentence calls it. */
  default String noun() {
    return scheme();
  }

  /** The extensions, without their dot, that ask for this kind in the name of a new destination. */
  default List<String> extensions() {
    return List.of(scheme());
  }

  /** Whether the directory's layout shows this kind, so that no other kind may read or write it. */
  default boolean ownsDirectory(Path directory) {
    return false;
  }

  /**
   * Whether a file with this name and these first bytes holds mail of this kind.
   *
   * @param alone whether the user named the file itself, rather than a tree that it lies in
   */
  default boolean holdsMail(String name, byte[] head, boolean alone) throws IOException {
    return false;
  }

  /** Whether a file's name and size suggest this kind. It counts only where no mail is found. */
  default boolean suggests(Path file, boolean alone) {
    return false;
  }

  /** The directory in which new mail appears, which the gateway's health check looks at. */
  default Path arrivals(Path store) {
    return store;
  }

  @Override
  default String separator() {
    return ":";
  }

  @Override
  default Location locate(String scheme, String rest) throws StoreException {
    return new Location.Local(
        this, UserPaths.of(rest.startsWith("///") ? rest.substring(2) : rest));
  }
}
