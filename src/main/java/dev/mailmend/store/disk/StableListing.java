package dev.mailmend.store.disk;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DirectoryStamp;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Shows each file of a folder exactly once, while other programs rename, add and remove files.
 *
 * <p>It first takes a census, by an identity that renaming leaves alone. Then it goes through the
 * directories until each file of the census was shown or is gone. Files that came after the census
 * are left to the next reading, so deliveries cannot keep it busy.
 */
public final class StableListing {
  private static final int MOST_ROUNDS = 200;

  /** What a file turned out to be. */
  public enum Seen {
    /** A message, readable or not. */
    MAIL,
    OTHER,
    /** Nothing has this name any more. */
    NOTHING
  }

  /** Shows a file to the visitor. */
  @FunctionalInterface
  public interface Reader {
    Seen read(Directories.Child file) throws IOException;
  }

  private final Path folder;
  private final List<Path> directories;
  private final @Nullable UnaryOperator<String> lastingName;
  private final Source.Visitor visitor;
  private final Reader reader;
  private long unlistable;
  private long others;

  /** Whether a file that may never have been shown was renamed during this round. */
  private boolean escaped;

  /**
   * Prepares one reading.
   *
   * @param directories those of the folder; at least one must be there
   * @param lastingName the part of a name that renaming keeps, or null to go by inodes
   */
  public StableListing(
      Path folder,
      List<Path> directories,
      @Nullable UnaryOperator<String> lastingName,
      Source.Visitor visitor,
      Reader reader) {
    this.folder = folder;
    this.directories = new ArrayList<>(directories);
    this.lastingName = lastingName;
    this.visitor = visitor;
    this.reader = reader;
  }

  /** Answers the number of messages, in which a directory that cannot be listed counts as one. */
  public long read() throws IOException {
    List<Path> all = List.copyOf(directories);
    List<Object> inodes = inodes(all);
    dropUnlistable();
    try (FileCensus census = new FileCensus()) {
      count(census);
      Directories.sorted(directories, file -> show(census, file));
      int calm = 0;
      for (int round = 0; census.missing() > 0 && calm < DirectoryStamp.BUSY_LISTINGS; round++) {
        if (round == MOST_ROUNDS) {
          throw DiskErrors.inUse(
              "list",
              folder,
              "another program keeps renaming its files; stop that program, and run again");
        }
        DirectoryStamp.pause();
        DirectoryStamp stamp = new DirectoryStamp(directories);
        escaped = false;
        Directories.unsorted(directories, file -> show(census, file));
        calm = escaped ? 0 : stamp.holds() ? DirectoryStamp.BUSY_LISTINGS : calm + 1;
      }
      long gone = census.missing();
      if (gone > 0 && !inodes.equals(inodes(all))) {
        // The files may have left with their directory, or for one that was not there before.
        throw DiskErrors.replaced(folder);
      }
      return census.files() - gone - others + unlistable;
    }
  }

  private static List<Object> inodes(List<Path> directories) {
    List<Object> inodes = new ArrayList<>();
    for (Path directory : directories) {
      try {
        inodes.add(Files.getAttribute(directory, "unix:ino"));
      } catch (IOException notThere) {
        inodes.add(directory);
      }
    }
    return inodes;
  }

  private void dropUnlistable() throws IOException {
    for (Path directory : List.copyOf(directories)) {
      IOException failure = Directories.whyNotListed(directory);
      if (failure != null) {
        directories.remove(directory);
        if (!(failure instanceof NoSuchFileException) || Files.isSymbolicLink(directory)) {
          visitor.unreadable(FileNames.name(directory) + "/", DiskErrors.reason(failure));
          unlistable++;
        }
      }
    }
    if (directories.isEmpty() && unlistable == 0) {
      throw DiskErrors.vanished(folder);
    }
  }

  private void count(FileCensus census) throws IOException {
    for (int i = 1; i <= DirectoryStamp.BUSY_LISTINGS; i++) {
      int listing = i;
      DirectoryStamp stamp = new DirectoryStamp(directories);
      Directories.unsorted(
          directories,
          file -> {
            String identity = identity(file);
            if (identity != null) {
              census.count(identity, listing);
            }
            if (lastingName == null) {
              census.note("listed/" + file.name());
            }
          });
      if (stamp.holds()) {
        return;
      }
      DirectoryStamp.pause();
    }
  }

  private void show(FileCensus census, Directories.Child file) throws IOException {
    String identity = identity(file);
    if (identity == null) {
      return;
    }
    FileCensus.Member member = census.member(identity);
    boolean due =
        member.expected() == 0 ? isNewVersion(census, file) : member.shown() < member.expected();
    if (!due) {
      return;
    }
    // Two entries of one identity are two files, or one that was listed under two names.
    boolean shared = member.expected() > 1;
    String inode = shared ? inode(file) : identity;
    String namesake = shared ? "namesake/" + identity + "/" + inode : null;
    if (namesake != null && census.noted(namesake)) {
      return;
    }
    Seen seen = inode == null ? Seen.NOTHING : reader.read(file);
    if (seen == Seen.NOTHING) {
      escaped |= member.shown() == 0;
      return;
    }
    census.markShown(identity, member);
    others += seen == Seen.OTHER ? 1 : 0;
    if (namesake != null) {
      census.note(namesake);
    }
    if (lastingName == null) {
      census.note("shown/" + file.name());
    }
  }

  /** Whether a file of the census was saved anew under its name before its turn came. */
  private boolean isNewVersion(FileCensus census, Directories.Child file) throws IOException {
    return lastingName == null
        && census.noted("listed/" + file.name())
        && !census.noted("shown/" + file.name());
  }

  private @Nullable String identity(Directories.Child file) {
    return lastingName == null ? inode(file) : lastingName.apply(file.name());
  }

  /** Tells a file from all others whatever its name, where that can be done; null if it is gone. */
  private @Nullable String inode(Directories.Child file) {
    try {
      Map<String, Object> stat =
          Files.readAttributes(
              file.path(), "unix:ino,nlink,size,lastModifiedTime", LinkOption.NOFOLLOW_LINKS);
      long inode = (Long) Objects.requireNonNull(stat.get("ino"));
      // Where names mean nothing, each link to a file is a message of its own.
      boolean linked = lastingName == null && !Integer.valueOf(1).equals(stat.get("nlink"));
      FileTime modified = (FileTime) Objects.requireNonNull(stat.get("lastModifiedTime"));
      return inode == 0 || linked
          ? file.name()
          : inode + "/" + stat.get("size") + "/" + modified.toMillis();
    } catch (NoSuchFileException gone) {
      return null;
    } catch (IOException readingItTellsWhy) {
      return file.name();
    }
  }
}
