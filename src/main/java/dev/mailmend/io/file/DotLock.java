package dev.mailmend.io.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import dev.mailmend.io.StoreException;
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
import org.jspecify.annotations.Nullable;

/** The lock that mail programs take on a file by creating FILE.lock with their process id in it. */
public final class DotLock implements Closeable {
  public static final String SUFFIX = ".lock";

  /** After this time a lock that names no process of this machine is stale, as in liblockfile. */
  private static final Duration STALE = Duration.ofMinutes(5);

  /** A writer waits only briefly, since its job tries again. */
  public static final Duration PATIENCE = Duration.ofSeconds(3);

  private static final Pattern PID = Pattern.compile("[1-9]\\d{0,9}");

  /** Null for a reader that could not make one. */
  private final @Nullable Path lock;

  private enum State {
    FREE,
    HELD,
    ABANDONED,
    OLD,
    NO_LOCK
  }

  private DotLock(@Nullable Path lock) {
    this.lock = lock;
  }

  /** One try at taking a lock, which throws {@link Busy} if another has it. */
  @FunctionalInterface
  public interface Attempt<T> {
    T take() throws IOException;
  }

  /** Says what is in the way of a lock. */
  public static final class Busy extends IOException {
    private static final long serialVersionUID = 1;

    public Busy(String obstacle) {
      super(obstacle);
    }
  }

  public static DotLock acquire(Path file) throws IOException {
    return await(file, PATIENCE, () -> take(file));
  }

  /** Tries once. */
  public static DotLock take(Path file) throws IOException {
    Path lock = FileNames.withSuffix(file, SUFFIX);
    State state = state(lock);
    if (state == State.ABANDONED || state == State.OLD) {
      Files.deleteIfExists(lock);
    } else if (state != State.FREE) {
      throw busy(lock);
    }
    // The lock appears with its content, or a kill could leave one that nobody can judge.
    Path draft = FileNames.companion(file, "lock");
    try {
      Files.deleteIfExists(draft);
      Files.writeString(draft, Processes.SELF + "\n", CREATE_NEW);
      if (!Durable.moveIfFree(draft, lock)) {
        throw busy(lock);
      }
      return new DotLock(lock);
    } catch (FileAlreadyExistsException | NoSuchFileException e) {
      throw Files.isDirectory(Durable.parent(file)) ? busy(lock) : e;
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /**
   * Tries once for a reader, which heeds another's lock but does without one that it cannot make.
   */
  public static DotLock takeIfPossible(Path file) throws Busy {
    Path lock = FileNames.withSuffix(file, SUFFIX);
    try {
      State state = state(lock);
      return state == State.OLD || state == State.NO_LOCK ? new DotLock(null) : take(file);
    } catch (Busy e) {
      throw e;
    } catch (IOException readOnly) {
      return new DotLock(null);
    }
  }

  /** Tries for so long, then gives up with a temporary failure. */
  public static <T> T await(Path file, Duration patience, Attempt<T> attempt) throws IOException {
    long deadline = System.nanoTime() + patience.toNanos();
    while (true) {
      try {
        return attempt.take();
      } catch (Busy busy) {
        if (System.nanoTime() - deadline > 0) {
          throw new StoreException(
              StoreException.Kind.TEMPORARY,
              "cannot lock %s: %s; close the mail program that uses it, and run again"
                  .formatted(FileNames.text(file), busy.getMessage()),
              busy);
        }
      }
      Processes.sleep(10);
    }
  }

  @Override
  public void close() throws IOException {
    if (lock != null) {
      Files.deleteIfExists(lock);
    }
  }

  private static Busy busy(Path lock) {
    return new Busy(FileNames.name(lock) + " exists");
  }

  private static State state(Path lock) throws IOException {
    try {
      BasicFileAttributes attributes = Files.readAttributes(lock, BasicFileAttributes.class);
      // Anything larger is not a lock, whatever its name.
      if (!attributes.isRegularFile() || attributes.size() > 100) {
        return State.NO_LOCK;
      }
      Instant taken = attributes.lastModifiedTime().toInstant();
      String holder = Files.isReadable(lock) ? Files.readString(lock, ISO_8859_1).strip() : "";
      if (PID.matcher(holder).matches()) {
        return Processes.runsSince(Long.parseLong(holder), taken) ? State.HELD : State.ABANDONED;
      }
      return taken.plus(STALE).isBefore(Instant.now()) ? State.OLD : State.HELD;
    } catch (NoSuchFileException free) {
      return State.FREE;
    }
  }
}
