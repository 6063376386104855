package dev.mailmend.io.file;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mailmend.io.IoConsumer;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A directory where files are written and synced before they get their names, so that each appears
 * whole or not at all.
 */
public final class Staging implements Closeable {
  private static final String PREFIX = "mailmend-";
  private static final Pattern STAGED = Pattern.compile(PREFIX + "(\\d{1,18})-(\\d{1,18})-\\d+");
  private static final String THIS_PROCESS =
      PREFIX + Processes.SELF + "-" + System.currentTimeMillis() + "-";
  private static final AtomicLong SERIAL = new AtomicLong();

  private final Path directory;
  private final GroupSync syncer;
  private final Set<Path> staged = new HashSet<>();

  /** Writes a file's bytes. */
  @FunctionalInterface
  public interface Filler {
    void writeTo(OutputStream out) throws IOException;
  }

  /** Creates the directory if it is missing, and clears it of what killed processes left. */
  public Staging(Path directory) throws IOException {
    this.directory = directory;
    this.syncer = new GroupSync(directory);
    Durable.createDirectories(directory);
    Directories.each(directory, Staging::deleteIfAbandoned);
  }

  /** Writes a file, and lets the caller set its attributes. */
  public Path stage(Filler filler, IoConsumer<Path> finish) throws IOException {
    Path file = directory.resolve(THIS_PROCESS + SERIAL.incrementAndGet());
    try (FileChannel channel = Durable.open(file, CREATE_NEW, WRITE)) {
      staged.add(file);
      filler.writeTo(Channels.newOutputStream(channel));
    }
    finish.accept(file);
    return file;
  }

  /** Returns once all staged files are on the disk. */
  public void sync() throws IOException {
    syncer.sync(staged);
  }

  /** Gives a synced file its name, in place of any file of that name. */
  public void move(Path file, Path target) throws IOException {
    Files.move(file, target, ATOMIC_MOVE);
    staged.remove(file);
  }

  /** Gives a synced file its name, unless that is taken. */
  public boolean moveIfFree(Path file, Path target) throws IOException {
    return Durable.moveIfFree(file, target) && staged.remove(file);
  }

  /** Deletes what other processes have staged here, so that they cannot give it a name. */
  public void fence() throws IOException {
    IOException failure =
        Directories.each(
            directory,
            file -> {
              String name = FileNames.name(file);
              if (STAGED.matcher(name).matches() && !name.startsWith(THIS_PROCESS)) {
                Files.deleteIfExists(file);
              }
            });
    if (failure != null && !(failure instanceof NoSuchFileException)) {
      throw DiskErrors.cannot("list", directory, failure);
    }
  }

  /** Deletes the staged files that got no name. */
  public void discard() throws IOException {
    for (Path file : staged) {
      Files.deleteIfExists(file);
    }
    staged.clear();
  }

  /** Removes the directory too if it is ours alone, and no other job is using it. */
  @Override
  public void close() throws IOException {
    syncer.close();
    discard();
    if (Directories.isOurs(directory.toString())) {
      try {
        Files.deleteIfExists(directory);
      } catch (DirectoryNotEmptyException inUse) {
        // The other job removes it.
      }
    }
  }

  private static void deleteIfAbandoned(Path file) throws IOException {
    String name = FileNames.name(file);
    Matcher owner = STAGED.matcher(name);
    if (owner.matches()
        && !name.startsWith(THIS_PROCESS)
        && !Processes.runsSince(
            Long.parseLong(owner.group(1)), Instant.ofEpochMilli(Long.parseLong(owner.group(2))))) {
      Files.deleteIfExists(file);
    }
  }
}
