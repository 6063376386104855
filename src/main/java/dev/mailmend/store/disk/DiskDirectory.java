package dev.mailmend.store.disk;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.FileClaim;
import dev.mailmend.io.file.FileNames;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A directory on disk. */
public record DiskDirectory(Path onDisk) implements TreeDirectory {
  private static final int SAMPLE = 10;

  /**
   * A file on disk.
   *
   * @param attributes of the file that a link leads to, or null if they cannot be had
   */
  public record DiskFile(Path path, @Nullable BasicFileAttributes attributes) implements TreeFile {
    public static DiskFile at(Path path) {
      try {
        return new DiskFile(path, Files.readAttributes(path, BasicFileAttributes.class));
      } catch (IOException openingItTellsWhy) {
        return new DiskFile(path, null);
      }
    }

    /** Whether it is a directory after all, and no link to one. */
    public boolean isDirectory() {
      return attributes != null && attributes.isDirectory() && !Files.isSymbolicLink(path);
    }

    @Override
    public String name() {
      return FileNames.name(path);
    }

    @Override
    public long size() {
      return attributes == null ? 0 : attributes.size();
    }

    @Override
    public Instant modified() {
      return attributes == null ? Instant.EPOCH : attributes.lastModifiedTime().toInstant();
    }

    @Override
    public @Nullable String whyNotRead() {
      boolean special =
          attributes == null ? Files.isSymbolicLink(path) : !attributes.isRegularFile();
      return special ? Directories.whyNotRead(path) : null;
    }

    /** The file may be an mbox whose lock this process holds, which closing must not drop. */
    @Override
    public InputStream open() throws IOException {
      FileChannel channel = FileChannel.open(path);
      return new FilterInputStream(Channels.newInputStream(channel)) {
        @Override
        public void close() throws IOException {
          FileClaim.closeSafelyByAnyPath(path, channel);
        }
      };
    }
  }

  public DiskDirectory {
    onDisk = onDisk.toAbsolutePath();
  }

  @Override
  public String name() {
    return FileNames.name(onDisk);
  }

  @Override
  public @Nullable TreeDirectory parent() {
    Path parent = onDisk.getParent();
    return parent == null ? null : new DiskDirectory(parent);
  }

  @Override
  public @Nullable TreeDirectory directory(String name) {
    Path child = onDisk.resolve(FileNames.path(name));
    return Files.isDirectory(child) ? new DiskDirectory(child) : null;
  }

  @Override
  public @Nullable TreeFile file(String name) {
    Path child = onDisk.resolve(FileNames.path(name));
    return Files.isRegularFile(child) ? DiskFile.at(child) : null;
  }

  @Override
  public void list(IoConsumer<TreeFile> files, IoConsumer<TreeDirectory> directories)
      throws IOException {
    IOException failure =
        Directories.each(
            onDisk,
            child -> {
              DiskFile file = DiskFile.at(child);
              if (file.isDirectory()) {
                directories.accept(new DiskDirectory(child));
              } else {
                files.accept(file);
              }
            });
    if (failure != null) {
      throw failure;
    }
  }

  @Override
  public boolean isEmpty() throws IOException {
    return Directories.isEmpty(onDisk);
  }

  @Override
  public List<TreeFile> sample() {
    try (Stream<Path> children = Files.list(onDisk)) {
      return children.limit(SAMPLE).<TreeFile>map(DiskFile::at).toList();
    } catch (IOException | UncheckedIOException listingItTellsWhy) {
      return List.of();
    }
  }
}
