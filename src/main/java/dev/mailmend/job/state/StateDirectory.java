package dev.mailmend.job.state;

import dev.mailmend.io.Failures;
import dev.mailmend.store.Location;
import dev.mailmend.store.content.Digests;
import dev.mailmend.store.registry.Locations;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Set;

/** Where a job keeps its ledger, change record and set-aside mail, for its owner's eyes only. */
public record StateDirectory(Path path) {
  /** {@code DEST.mailmend} beside a local destination, else a directory of the XDG state home. */
  public static StateDirectory standard(
      Location source, Location destination, Map<String, String> environment) throws IOException {
    if (destination instanceof Location.Local local) {
      Path place = local.path().toAbsolutePath().normalize();
      return new StateDirectory(place.resolveSibling(place.getFileName() + ".mailmend"));
    }
    String home = environment.getOrDefault("HOME", System.getProperty("user.home"));
    String xdg = environment.getOrDefault("XDG_STATE_HOME", "");
    Path base = xdg.startsWith("/") ? Path.of(xdg) : Path.of(home, ".local", "state");
    return new StateDirectory(
        JobNames.of(source, destination, StateDirectory::name)
            .directoryIn(base.resolve("mailmend")));
  }

  private static String name(Location source, Location destination) throws IOException {
    Location.Remote remote = (Location.Remote) destination;
    String readable =
        ((remote.user() == null ? "" : remote.user() + "@") + remote.host())
            .replaceAll("[^\\w@.-]", "_");
    String job = Digests.label(Locations.identity(source) + "\n" + Locations.identity(destination));
    return readable.substring(0, Math.min(100, readable.length())) + "-" + job;
  }

  public Path ledger() {
    return path.resolve("ledger.db");
  }

  public Path changes() {
    return path.resolve("changes.jsonl");
  }

  public Path manifest() {
    return path.resolve("manifest.db");
  }

  public Path setAside() {
    return path.resolve("set-aside");
  }

  public void create() throws IOException {
    try {
      createPrivate(path);
    } catch (IOException e) {
      throw Failures.cannot("create the state directory " + path, e);
    }
  }

  /** Creates a directory that only its owner can enter. Its parents get the usual mode. */
  public static void createPrivate(Path directory) throws IOException {
    if (Files.isDirectory(directory)) {
      return;
    }
    Path parent = directory.toAbsolutePath().getParent();
    if (parent != null && !Files.isDirectory(parent)) {
      Files.createDirectories(parent);
    }
    Files.createDirectories(directory, mode("rwx------"));
  }

  /** Opens a file for reading and writing. If it is new, only its owner can read it. */
  public static FileChannel openPrivate(Path file) throws IOException {
    Set<OpenOption> options =
        Set.of(StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
    return FileChannel.open(file, options, mode("rw-------"));
  }

  private static FileAttribute<?>[] mode(String permissions) {
    return FileSystems.getDefault().supportedFileAttributeViews().contains("posix")
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
        }
        : new FileAttribute<?>[0];
  }
}
