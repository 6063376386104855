package dev.mailmend.store.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import dev.mailmend.store.StoreException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.util.regex.Pattern;

/** The lock that mail programs take on a file by creating FILE.lock with their process id in it. */
public final class DotLock implements Closeable {
  public static final String SUFFIX = ".lock";

  /** After this time a lock that names no process of this machine is stale, as in liblockfile. */
  private static final Duration STALE = Duration.ofMinutes(5);

  private static final Duration PATIENCE = Duration.ofSeconds(3);
  private static final Pattern PID = Pattern.compile("[1-9]\\d{0,9}");

  private final Path lock;

  private DotLock(Path lock) {
    this.lock = lock;
  }

  /** One try at taking a lock. */
  @FunctionalInterface
  public interface Attempt {
    boolean succeeds() throws IOException;
  }

  public static DotLock acquire(Path file) throws IOException {
    Path lock = FileNames.withSuffix(file, SUFFIX);
    // The lock appears with its content, or a kill could leave one that nobody can judge.
    Path draft = FileNames.companion(file, "lock");
    await(
        file,
        FileNames.name(lock) + " exists",
        () -> {
          deleteIfStale(lock);
          try {
            Files.deleteIfExists(draft);
            Files.writeString(draft, Processes.SELF + "\n", CREATE_NEW);
            return Durable.moveIfFree(draft, lock);
          } catch (FileAlreadyExistsException | NoSuchFileException anotherJobWasQuicker) {
            return false;
          } finally {
            Files.deleteIfExists(draft);
          }
        });
    return new DotLock(lock);
  }

  /** Tries for a few seconds, then gives up with a temporary failure. */
  public static void await(Path file, String obstacle, Attempt attempt) throws IOException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!attempt.succeeds()) {
      if (System.nanoTime() - deadline > 0) {
        throw new StoreException(
            StoreException.Kind.TEMPORARY,
            "cannot lock %s: %s; close the mail program that uses it, and run again"
                .formatted(FileNames.text(file), obstacle));
      }
      Processes.sleep(50);
    }
  }

  @Override
  public void close() throws IOException {
    Files.deleteIfExists(lock);
  }

  private static void deleteIfStale(Path lock) throws IOException {
    try {
      BasicFileAttributes attributes = Files.readAttributes(lock, BasicFileAttributes.class);
      // Anything larger is not a lock, whatever its name.
      if (!attributes.isRegularFile() || attributes.size() > 100) {
        return;
      }
      Instant taken = attributes.lastModifiedTime().toInstant();
      String holder = Files.isReadable(lock) ? Files.readString(lock, ISO_8859_1).strip() : "";
      if (PID.matcher(holder).matches()
          ? !Processes.runsSince(Long.parseLong(holder), taken)
          : taken.plus(STALE).isBefore(Instant.now())) {
        Files.delete(lock);
      }
    } catch (NoSuchFileException free) {
      // Nobody holds it.
    }
  }
}
