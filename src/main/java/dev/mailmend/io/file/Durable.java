package dev.mailmend.io.file;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes files and directories that only their owner can read, and that survive a power cut. */
public final class Durable {
  private static final FileAttribute<?> PRIVATE_FILE =
      PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"));
  private static final FileAttribute<?> PRIVATE_DIRECTORY =
      PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"));

  private Durable() {}

  /** Opens a file, which is private if the options create it. */
  public static FileChannel open(Path file, OpenOption... options) throws IOException {
    return FileChannel.open(file, Set.of(options), PRIVATE_FILE);
  }

  /** Opens a private temporary file, which has no name and so outlives no kill. */
  public static FileChannel nameless() throws IOException {
    Path directory = Path.of(System.getProperty("java.io.tmpdir"));
    try {
      return FileChannel.open(
          Files.createTempFile(directory, "mailmend", null),
          StandardOpenOption.READ,
          StandardOpenOption.WRITE,
          StandardOpenOption.DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw DiskErrors.cannot("make a temporary file in", directory, e);
    }
  }

  /** Creates a directory and its missing parents, and tells whether it was missing. */
  public static boolean createDirectories(Path directory) throws IOException {
    if (Files.isDirectory(directory)) {
      return false;
    }
    Path parent = parent(directory);
    createDirectories(parent);
    try {
      Files.createDirectory(directory, PRIVATE_DIRECTORY);
    } catch (FileAlreadyExistsException e) {
      if (!Files.isDirectory(directory)) {
        throw e;
      }
    }
    sync(parent);
    return true;
  }

  /** Syncs a file, or the names in a directory. */
  public static void sync(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      channel.force(true);
    }
  }

  /** The directory that holds the file. */
  public static Path parent(Path file) {
    Path absolute = file.toAbsolutePath();
    return Objects.requireNonNullElse(absolute.getParent(), absolute);
  }

  /** Gives a file a new name, unless that is taken. */
  public static boolean moveIfFree(Path file, Path target) throws IOException {
    try {
      try {
        Files.createLink(target, file);
      } catch (FileSystemException noLinksHere) {
        // Without hard links, another program could take the name between the check and the rename.
        Files.move(file, target);
        return true;
      }
    } catch (FileAlreadyExistsException taken) {
      return false;
    }
    Files.deleteIfExists(file);
    return true;
  }

  /** Sets the time of a file's last change, if there is one to set. */
  public static void setModified(Path file, @Nullable Instant modified) throws IOException {
    if (modified != null) {
      FileTime time = FileTime.from(modified);
      Files.getFileAttributeView(file, BasicFileAttributeView.class).setTimes(time, time, null);
    }
  }

  /** Gives a file the model's owner and group. */
  public static void copyOwner(Path model, Path file) throws IOException {
    for (String id : List.of("unix:gid", "unix:uid")) {
      Object wanted = Files.getAttribute(model, id);
      if (!wanted.equals(Files.getAttribute(file, id))) {
        Files.setAttribute(file, id, wanted);
      }
    }
  }
}
