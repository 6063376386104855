package dev.mailmend.io.file;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A file's next version, written beside it and put in its place in one step. */
public final class Replacement implements Closeable {
  private final Path file;
  private final Path draft;
  private final FileChannel channel;

  /** The caller holds the file's lock, since each file has one name for its draft. */
  public Replacement(Path file) throws IOException {
    this.file = file;
    this.draft = draft(file);
    Files.deleteIfExists(draft);
    this.channel = Durable.open(draft, CREATE_NEW, StandardOpenOption.READ, WRITE);
  }

  /** Deletes the draft that a killed process left. */
  public static void discard(Path file) throws IOException {
    Files.deleteIfExists(draft(file));
  }

  /** Gives a file the owner, mode, times and user attributes of the one that it will replace. */
  public static void copyAttributes(Path old, Path file) throws IOException {
    copyAttributes(old, userAttributes(old), file);
  }

  private static void copyAttributes(Path old, Map<String, byte[]> user, Path file)
      throws IOException {
    PosixFileAttributes attributes = Files.readAttributes(old, PosixFileAttributes.class);
    for (Map.Entry<String, byte[]> attribute : user.entrySet()) {
      Files.setAttribute(file, "user:" + attribute.getKey(), attribute.getValue());
    }
    Files.getFileAttributeView(file, BasicFileAttributeView.class)
        .setTimes(attributes.lastModifiedTime(), attributes.lastAccessTime(), null);
    Durable.copyOwner(old, file);
    Files.setAttribute(file, "unix:mode", Files.getAttribute(old, "unix:mode"));
  }

  public FileChannel channel() {
    return channel;
  }

  /** Gives the draft the file's attributes, and syncs it. */
  public void prepare(Map<String, byte[]> userAttributes) throws IOException {
    copyAttributes(file, userAttributes, draft);
    channel.force(true);
  }

  /** Puts the prepared draft in the file's place. */
  public void commit() throws IOException {
    Files.move(draft, file, ATOMIC_MOVE);
    Durable.sync(Durable.parent(file));
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      Files.deleteIfExists(draft);
    }
  }

  private static Path draft(Path file) {
    return FileNames.companion(file, "new");
  }

  /** Reading these opens and closes the file, so it must come before an fcntl lock is taken. */
  public static Map<String, byte[]> userAttributes(Path old) throws IOException {
    UserDefinedFileAttributeView from =
        Files.getFileAttributeView(old, UserDefinedFileAttributeView.class);
    List<String> names;
    try {
      names = from == null ? List.of() : from.list();
    } catch (FileSystemException unsupported) {
      return Map.of();
    }
    Map<String, byte[]> attributes = new HashMap<>();
    for (String name : names) {
      attributes.put(name, (byte[]) Files.getAttribute(old, "user:" + name));
    }
    return attributes;
  }
}
