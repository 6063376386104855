package dev.mailmend.store.eml;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Origin;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.Arrival;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.disk.FolderPlace;
import dev.mailmend.store.disk.OpenFile;
import dev.mailmend.store.disk.StableListing;
import dev.mailmend.store.disk.StableListing.Seen;
import dev.mailmend.store.disk.StreamedContent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;

/** Reads a tree of message files, where each directory is a folder, or one such file. */
public final class EmlSource implements Source, FolderEditor.Opener {
  static final String VALIDITY = "eml";

  private final Path top;
  private long totalSize = -1;

  public EmlSource(Path top) {
    this.top = top;
  }

  @Override
  public synchronized List<Folder> folders() throws IOException {
    Set<Path> places = new HashSet<>();
    totalSize = 0;
    if (Files.isDirectory(top)) {
      Set<Path> withFiles = new HashSet<>();
      List<Path> directories =
          Directories.walk(
              top,
              file -> {
                totalSize += Directories.sizeOf(file);
                withFiles.add(Durable.parent(file));
              });
      // The top is a folder only if it holds files, or nothing else does.
      Stream.concat(withFiles.stream(), directories.stream().skip(1))
          .map(this::placeOf)
          .forEach(places::add);
    } else {
      totalSize = Directories.sizeOf(top);
    }
    if (places.isEmpty()) {
      places.add(FolderPlace.TOP);
    }
    return FolderPlace.folders(EmlProvider.EML, places, EmlLayout::folderPath);
  }

  @Override
  public synchronized OptionalLong totalSize() throws IOException {
    if (totalSize < 0) {
      folders();
    }
    return OptionalLong.of(totalSize);
  }

  @Override
  public long read(Folder folder, Visitor visitor) throws IOException {
    visitor.begin(VALIDITY);
    if (Files.isRegularFile(top)) {
      Seen seen = readFile(folder, Durable.parent(top), top.toAbsolutePath(), visitor);
      if (seen == Seen.NOTHING) {
        throw DiskErrors.vanished(top);
      }
      return seen == Seen.MAIL ? 1 : 0;
    }
    Path home = EmlLayout.directory(top, folder);
    boolean appleMailbox = Emlx.isMailbox(home);
    Deque<Path> directories = new ArrayDeque<>(List.of(home));
    StableListing.Reader reader =
        child -> {
          Path path = child.path();
          if (appleMailbox
              && Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)
              && !Emlx.isMailbox(path)) {
            directories.add(path);
          }
          return readFile(folder, home, path, visitor);
        };
    long count = 0;
    while (!directories.isEmpty()) {
      Path directory = directories.remove();
      count += new StableListing(directory, List.of(directory), null, visitor, reader).read();
    }
    return count;
  }

  @Override
  public boolean stillHas(Folder folder, String key) {
    // The key is the id, the size and the time, with a slash between them.
    String id = key.substring(0, Math.max(0, key.lastIndexOf('/', key.lastIndexOf('/') - 1)));
    try {
      return key.equals(key(id, Files.readAttributes(file(folder, id), BasicFileAttributes.class)));
    } catch (IOException | IllegalArgumentException noSuchFile) {
      return false;
    }
  }

  @Override
  public boolean areTwins(Folder folder, String id, String otherId) {
    try {
      Path other = file(folder, otherId);
      return Files.isRegularFile(other) && Files.mismatch(file(folder, id), other) < 0;
    } catch (IOException | IllegalArgumentException noSuchFile) {
      return false;
    }
  }

  private Path file(Folder folder, String id) {
    return directory(folder).resolve(FileNames.path(id));
  }

  private Path directory(Folder folder) {
    return Files.isRegularFile(top) ? Durable.parent(top) : EmlLayout.directory(top, folder);
  }

  @Override
  public FolderEditor edit(Folder folder) throws IOException {
    return new EmlEditor(this, folder, directory(folder));
  }

  @Override
  public void close() {}

  /** The directory's own place, or that of the nearest Apple mailbox that it lies in. */
  private Path placeOf(Path directory) {
    Path base = top.toAbsolutePath();
    Path absolute = directory.toAbsolutePath();
    for (Path up = absolute; up != null && up.startsWith(base); up = up.getParent()) {
      if (Emlx.isMailbox(up)) {
        return base.relativize(up);
      }
    }
    return base.relativize(absolute);
  }

  private static String key(String id, BasicFileAttributes file) {
    return id + "/" + file.size() + "/" + file.lastModifiedTime().toInstant().toEpochMilli();
  }

  private static Seen readFile(Folder folder, Path home, Path path, Visitor visitor)
      throws IOException {
    Path name = path.subpath(home.getNameCount(), path.getNameCount());
    String id = FileNames.text(name);
    BasicFileAttributes attributes;
    try {
      attributes = Files.readAttributes(path, BasicFileAttributes.class);
    } catch (IOException e) {
      if (Files.isSymbolicLink(path)) {
        visitor.notMail(id, Directories.whyNotRead(path), null);
        return Seen.OTHER;
      }
      return report(id, e, visitor);
    }
    if (attributes.isDirectory() && !Files.isSymbolicLink(path)) {
      return Seen.OTHER;
    }
    if (!attributes.isRegularFile()) {
      visitor.notMail(id, Directories.whyNotRead(path), null);
      return Seen.OTHER;
    }
    Instant modified = attributes.lastModifiedTime().toInstant();
    Entry file = new Entry(id, key(id, attributes), attributes.size(), Flags.NONE, modified);
    try (OpenFile open = new OpenFile(path)) {
      Content whole;
      EmlFile parsed;
      try {
        whole = open.content();
        parsed = EmlFile.parse(id, whole);
      } catch (IOException e) {
        return report(id, e, visitor);
      }
      if (parsed instanceof EmlFile.Other other) {
        Origin origin = new EmlOrigin(name, modified, Wrapping.NONE);
        visitor.notMail(id, other.reason(), new Mail(folder, file, whole, null, origin));
        return Seen.OTHER;
      } else if (parsed instanceof EmlFile.Message message) {
        show(folder, file, message, new EmlOrigin(name, modified, message.wrapping()), visitor);
      }
    }
    return Seen.MAIL;
  }

  private static Seen report(String id, IOException failure, Visitor visitor) throws IOException {
    if (failure instanceof NoSuchFileException) {
      return Seen.NOTHING;
    }
    visitor.unreadable(id, DiskErrors.reason(failure));
    return Seen.MAIL;
  }

  private static void show(
      Folder folder, Entry file, EmlFile.Message message, EmlOrigin origin, Visitor visitor)
      throws IOException {
    Instant arrival =
        Arrival.isReal(message.arrival())
            ? message.arrival()
            : Arrival.ofFile(
                origin.modified(), Arrival.inHeader(StreamedContent.head(message.content())));
    Entry entry = new Entry(file.id(), file.key(), file.size(), message.flags(), arrival);
    if (visitor.wants(entry)) {
      if (message.notice() != null) {
        visitor.notice(entry.id(), message.notice());
      }
      visitor.accept(new Mail(folder, entry, message.content(), null, origin));
    }
  }
}
