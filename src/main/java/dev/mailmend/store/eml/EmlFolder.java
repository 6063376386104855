package dev.mailmend.store.eml;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.disk.LocalFolder;
import dev.mailmend.store.disk.StableListing;
import dev.mailmend.store.disk.StableListing.Seen;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import dev.mailmend.store.eml.EmlReader.Role;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The message files of one directory, or of all directories of an Apple mailbox. */
public final class EmlFolder implements LocalFolder {
  static final String VALIDITY = "eml";

  private final TreeDirectory home;
  private final Set<String> claimed;
  private final boolean keepsFiles;
  private final @Nullable Path onlyFile;

  /**
   * @param claimed the files and directories that belong to other folders, by their paths from here
   * @param keepsFiles see {@link ReadingRules#keepsFiles}
   */
  public EmlFolder(TreeDirectory home, Set<String> claimed, boolean keepsFiles) {
    this(home, claimed, keepsFiles, null);
  }

  private EmlFolder(
      TreeDirectory home, Set<String> claimed, boolean keepsFiles, @Nullable Path onlyFile) {
    this.home = home;
    this.claimed = claimed;
    this.keepsFiles = keepsFiles;
    this.onlyFile = onlyFile;
  }

  public static EmlFolder ofOneFile(Path file, boolean keepsFiles) {
    return new EmlFolder(
        new DiskDirectory(Durable.parent(file)), Set.of(), keepsFiles, file.toAbsolutePath());
  }

  /** The folder that these names of directories stand for. */
  public static List<String> path(List<String> levels) {
    return EmlLayout.folderPath(levels);
  }

  /** Why a file that starts with these bytes is no message. */
  public static Optional<String> whyNoMessage(String name, byte[] head) {
    try {
      return EmlFile.parse(name, Content.of(head)) instanceof EmlFile.Other other
          ? Optional.of(other.reason())
          : Optional.empty();
    } catch (IOException damagedMessage) {
      return Optional.empty();
    }
  }

  /** Whether all directories below one of this name belong to it, but for other mailboxes. */
  public static boolean isAppleMailbox(String name) {
    return name.endsWith(Emlx.MAILBOX);
  }

  /** Whether Apple Mail keeps the attachments of one message there. */
  public static boolean holdsAttachments(TreeDirectory directory) throws IOException {
    return AppleAttachments.lieIn(directory);
  }

  public static boolean isMh(TreeDirectory directory) throws IOException {
    return directory.file(MhSequences.FILE) != null;
  }

  @Override
  public long read(Folder folder, Source.Visitor visitor) throws IOException {
    visitor.begin(VALIDITY);
    if (onlyFile != null) {
      Seen seen =
          new EmlReader(folder, home, "", Role.of(keepsFiles), visitor)
              .read(DiskDirectory.DiskFile.at(onlyFile));
      if (seen == Seen.NOTHING) {
        throw DiskErrors.vanished(onlyFile);
      }
      return seen == Seen.MAIL ? 1 : 0;
    }
    Deque<Part> parts = new ArrayDeque<>(List.of(new Part(home, "", Role.of(keepsFiles))));
    long count = 0;
    for (Part part = parts.poll(); part != null; part = parts.poll()) {
      count += read(folder, part, parts, visitor);
    }
    return count;
  }

  /** A directory of the folder, with its path from the first. */
  private record Part(TreeDirectory directory, String prefix, Role role) {}

  private long read(Folder folder, Part part, Deque<Part> parts, Source.Visitor visitor)
      throws IOException {
    EmlReader reader = new EmlReader(folder, part.directory, part.prefix, part.role, visitor);
    IoConsumer<TreeDirectory> enter =
        child -> {
          String path = part.prefix + child.name();
          if (isAppleMailbox(home.name())
              && !isAppleMailbox(child.name())
              && !claimed.contains(path)) {
            boolean attachments = part.role == Role.ATTACHMENTS || holdsAttachments(child);
            if (keepsFiles || !attachments) {
              parts.add(new Part(child, path + "/", attachments ? Role.ATTACHMENTS : part.role));
            }
          }
        };
    Path onDisk = part.directory.onDisk();
    AtomicLong count = new AtomicLong();
    if (onDisk == null) {
      part.directory.list(
          file -> {
            if (!isClaimed(part, file) && reader.read(file) == Seen.MAIL) {
              count.incrementAndGet();
            }
          },
          enter);
    } else {
      StableListing.Reader child =
          listed -> {
            DiskDirectory.DiskFile file = DiskDirectory.DiskFile.at(listed.path());
            if (file.isDirectory()) {
              enter.accept(new DiskDirectory(listed.path()));
              return Seen.OTHER;
            }
            return isClaimed(part, file) ? Seen.OTHER : reader.read(file);
          };
      count.set(new StableListing(onDisk, List.of(onDisk), null, visitor, child).read());
    }
    return count.get() + reader.losses();
  }

  /** An mbox's lock goes with the mbox, which may be being read at this moment. */
  private boolean isClaimed(Part part, TreeFile file) throws IOException {
    return !claimed.isEmpty()
        && (claimed.contains(part.prefix + file.name())
            || (claimed.contains(part.prefix + FileNames.stem(file.name()))
                && part.directory.isLock(file)));
  }

  @Override
  public boolean stillHas(String key) {
    // The key is the id, the size and the time, with a slash between them.
    String id = key.substring(0, Math.max(0, key.lastIndexOf('/', key.lastIndexOf('/') - 1)));
    try {
      TreeFile file = home.file(id);
      return file != null && key.equals(EmlReader.key(id, file));
    } catch (IOException | IllegalArgumentException noSuchFile) {
      return false;
    }
  }

  @Override
  public boolean areTwins(String id, String otherId) {
    try {
      TreeFile one = home.file(id);
      TreeFile other = home.file(otherId);
      if (one == null || other == null || one.size() != other.size()) {
        return false;
      }
      try (InputStream first = one.open();
          InputStream second = other.open()) {
        for (byte[] some = first.readNBytes(8192); some.length > 0; some = first.readNBytes(8192)) {
          if (!Arrays.equals(some, second.readNBytes(some.length))) {
            return false;
          }
        }
        return true;
      }
    } catch (IOException | IllegalArgumentException noSuchFile) {
      return false;
    }
  }

  @Override
  public @Nullable FolderEditor edit(Folder folder) throws IOException {
    Path directory = home.onDisk();
    return directory == null ? null : new EmlEditor(this, folder, directory);
  }
}
