package dev.mailmend.job.state.ledger;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.Processes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sqlite.SQLiteJDBCLoader;
import org.sqlite.util.LibraryLoaderUtil;

/**
 * Loads SQLite's native library. That must be a file, which the driver would unpack slowly, and
 * leave in the temporary directory until a clean exit. Here it goes to a private directory in the
 * first place that lets programs run, and is deleted as soon as it is loaded.
 */
final class NativeLibrary {
  private static final String DIRECTORY_PROPERTY = "org.sqlite.tmpdir";
  private static final String INSTALLED_PROPERTY = "org.sqlite.lib.path";
  private static final String PREFIX = "mailmend-sqlite-";
  private static final Pattern UNPACKED = Pattern.compile(PREFIX + "(\\d{1,18})-\\d+");
  private static final int WRITABLE_BY_ALL = 0b10;
  private static final int STICKY = 1 << 9;

  /** Held while a copy is on the disk. A library is loaded once for the whole process. */
  private static final Semaphore UNPACKING = new Semaphore(1);

  private static boolean loaded;

  private NativeLibrary() {}

  static synchronized void load() throws StoreException {
    if (loaded) {
      return;
    }
    // An early exit waits for the copy to be deleted.
    Thread exit = new Thread(UNPACKING::acquireUninterruptibly, "mailmend-sqlite-exit");
    boolean held = UNPACKING.tryAcquire();
    try {
      changeHook(() -> Runtime.getRuntime().addShutdownHook(exit));
      loadInFirstOf(places());
      loaded = true;
    } finally {
      UNPACKING.release(held ? 1 : 0);
      changeHook(() -> Runtime.getRuntime().removeShutdownHook(exit));
    }
  }

  static void loadInFirstOf(List<Path> places) throws StoreException {
    List<String> failures = new ArrayList<>();
    String installed = System.getProperty(INSTALLED_PROPERTY);
    if (installed != null
        && Files.exists(Path.of(installed, LibraryLoaderUtil.getNativeLibName()))) {
      try {
        initialize();
        return;
      } catch (IOException e) {
        failures.add(installed + ": " + DiskErrors.reason(e));
      }
    }
    for (Path place : places) {
      try {
        loadIn(place);
        return;
      } catch (IOException e) {
        failures.add(place + ": " + DiskErrors.reason(e));
      }
    }
    throw new StoreException(
        StoreException.Kind.IO,
        "cannot load SQLite's native library (%s); set TMPDIR, or the Java property %s, to a writable directory that is not mounted noexec"
            .formatted(String.join("; ", failures), DIRECTORY_PROPERTY));
  }

  private static List<Path> places() {
    return Stream.of(
            System.getProperty(DIRECTORY_PROPERTY),
            System.getenv("TMPDIR"),
            System.getProperty("java.io.tmpdir"),
            System.getenv("XDG_RUNTIME_DIR"),
            System.getenv("XDG_CACHE_HOME"),
            System.getenv("HOME"),
            System.getProperty("user.home"),
            "/var/tmp")
        .filter(place -> place != null && !place.isEmpty())
        .map(Path::of)
        .distinct()
        .toList();
  }

  private static void loadIn(Path place) throws IOException {
    int mode = (Integer) Files.getAttribute(place, "unix:mode");
    if ((mode & (WRITABLE_BY_ALL | STICKY)) == WRITABLE_BY_ALL) {
      throw new IOException("any user may replace files in it");
    }
    Path directory = Files.createTempDirectory(place, PREFIX + Processes.SELF + "-");
    Properties properties = System.getProperties();
    // If this copy does not load, the driver tries one of its own, which must go here too.
    Object before = properties.setProperty(DIRECTORY_PROPERTY, directory.toString());
    Object installed = properties.setProperty(INSTALLED_PROPERTY, directory.toString());
    try {
      sweep(place, Files.getOwner(directory));
      unpack(Files.createFile(directory.resolve(LibraryLoaderUtil.getNativeLibName())));
      initialize();
    } finally {
      properties.compute(DIRECTORY_PROPERTY, (name, ours) -> before);
      properties.compute(INSTALLED_PROPERTY, (name, ours) -> installed);
      delete(directory);
    }
  }

  private static void unpack(Path library) throws IOException {
    Files.setPosixFilePermissions(library, PosixFilePermissions.fromString("rwx------"));
    if (!Files.isExecutable(library)) {
      throw new IOException("it is mounted noexec");
    }
    String resource = LibraryLoaderUtil.getNativeLibResourcePath() + "/" + library.getFileName();
    try (InputStream packed = SQLiteJDBCLoader.class.getResourceAsStream(resource)) {
      if (packed == null) {
        // The driver has none for this machine, and looks among the system's libraries.
        Files.delete(library);
      } else {
        try (OutputStream out = Files.newOutputStream(library)) {
          packed.transferTo(out);
        }
      }
    }
  }

  private static void initialize() throws IOException {
    try {
      SQLiteJDBCLoader.initialize();
    } catch (Exception | UnsatisfiedLinkError e) {
      throw new IOException("it could not be unpacked and loaded there", e);
    }
  }

  /** Deletes what this user's processes left that were killed in the moment of loading. */
  private static void sweep(Path place, UserPrincipal user) throws IOException {
    Directories.each(
        place,
        child -> {
          Matcher name = UNPACKED.matcher(FileNames.name(child));
          try {
            if (name.matches()
                && Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)
                && Files.getOwner(child, LinkOption.NOFOLLOW_LINKS).equals(user)
                && !Processes.runsSince(
                    Long.parseLong(name.group(1)), Files.getLastModifiedTime(child).toInstant())) {
              delete(child);
            }
          } catch (NoSuchFileException anotherWasQuicker) {
            // It is gone either way.
          }
        });
  }

  private static void delete(Path directory) {
    try {
      Directories.each(directory, Files::deleteIfExists);
      Files.deleteIfExists(directory);
    } catch (IOException inUse) {
      // NFS keeps a name for a file that is loaded; the next start sweeps it away.
    }
  }

  private static void changeHook(Runnable change) {
    try {
      change.run();
    } catch (IllegalStateException exiting) {
      // Hooks cannot be changed once the exit has begun.
    }
  }
}
