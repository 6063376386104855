package dev.mailmend.store.mbox;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.DotLock;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Origin;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.disk.FolderPlace;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.mbox.format.MboxFiles;
import dev.mailmend.store.mbox.format.MboxScanner;
import dev.mailmend.store.status.GmailLabels;
import dev.mailmend.store.status.StoreFields;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Reads an mbox file, or a tree of them. */
public final class MboxSource implements Source, FolderEditor.Opener {
  /** A lock holds a process id at most, which is shorter than any mbox entry. */
  private static final int LOCK_BYTES = 12;

  private final Path top;
  private final boolean labelsAsFolders;
  private final List<Path> files = new ArrayList<>();
  private final Map<String, String> otherFiles = new TreeMap<>();
  private List<Folder> folders = List.of();

  /** The messages with one Gmail label, and the files that hold some, each with its folder. */
  private record Label(String name, Map<Path, Folder> files) implements Origin {}

  /** Lists the files, and refuses a lone one that is no mbox. */
  public MboxSource(Path top, boolean labelsAsFolders) throws IOException {
    this.top = top;
    this.labelsAsFolders = labelsAsFolders;
    if (Files.isDirectory(top)) {
      for (Path directory : Directories.walk(top, this::classify)) {
        if (Directories.whyNotListed(directory) != null) {
          files.add(top.relativize(directory));
        }
      }
      return;
    }
    Optional<String> fault = MboxFiles.whyNoMbox(top, FileSignatures.head(top));
    if (fault.isPresent()) {
      throw DiskErrors.unsuitable(top, fault.get());
    }
    files.add(FolderPlace.TOP);
  }

  /** Whether the tree holds no mbox at all. */
  public boolean isEmpty() {
    return files.isEmpty();
  }

  @Override
  public synchronized List<Folder> folders() throws IOException {
    if (folders.isEmpty()) {
      List<Folder> ofFiles = FolderPlace.folders(MboxProvider.MBOX, files, MboxLayout::folderPath);
      folders = labelsAsFolders ? byLabel(ofFiles) : ofFiles;
    }
    return folders;
  }

  @Override
  public long read(Folder folder, Visitor visitor) throws IOException {
    begin(folder, visitor);
    long count = 0;
    if (folder.origin() instanceof Label label) {
      for (Map.Entry<Path, Folder> file : label.files().entrySet()) {
        count +=
            read(
                file.getKey(),
                folder,
                fields -> labels(fields, file.getValue()).contains(label.name()),
                visitor);
      }
    } else if (folder.origin() instanceof FolderPlace place) {
      count = read(top.resolve(place.relative()), folder, fields -> true, visitor);
    }
    return count;
  }

  @Override
  public OptionalLong totalSize() {
    return labelsAsFolders
            || files.stream()
                .map(top::resolve)
                .anyMatch(f -> f.toString().endsWith(MboxLayout.GZIP))
        ? OptionalLong.empty()
        : OptionalLong.of(files.stream().map(top::resolve).mapToLong(Directories::sizeOf).sum());
  }

  /** Locks the folder's file for editing. */
  @Override
  public FolderEditor edit(Folder folder) throws IOException {
    Path file = top.resolve(FolderPlace.of(folder, MboxProvider.MBOX).orElseThrow());
    return new MboxEditor(folder, file, visitor -> begin(folder, visitor));
  }

  @Override
  public void close() {}

  /** Files that are no mbox belong to no folder, so they are reported with the first folder. */
  private void begin(Folder folder, Visitor visitor) throws IOException {
    visitor.begin(MboxReader.VALIDITY);
    if (folder.path().equals(folders().get(0).path())) {
      for (Map.Entry<String, String> other : otherFiles.entrySet()) {
        visitor.outsideFolders(other.getKey(), other.getValue());
      }
    }
  }

  /**
   * A file that cannot be read as an mbox counts as unreadable mail, not as a failure of the job.
   */
  static long read(Path file, Folder folder, Predicate<StoreFields> chosen, Visitor visitor)
      throws IOException {
    boolean opened = false;
    try (MboxSnapshot snapshot = new MboxSnapshot(file);
        MboxScanner scanner = new MboxScanner(file, snapshot, snapshot.size())) {
      opened = true;
      String unreachable = snapshot.unreachable();
      if (unreachable != null) {
        visitor.unreadable(FileNames.name(file), unreachable);
      }
      return MboxReader.read(scanner, folder, chosen, visitor) + (unreachable == null ? 0 : 1);
    } catch (IOException e) {
      if (opened
          || e instanceof InterruptedIOException
          || (e instanceof StoreException worded
              && worded.kind() == StoreException.Kind.TEMPORARY)) {
        throw e;
      }
      if (e instanceof NoSuchFileException) {
        throw DiskErrors.vanished(file);
      }
      visitor.unreadable(FileNames.name(file), DiskErrors.reason(e));
      return 1;
    }
  }

  private void classify(Path file) {
    Path place = top.relativize(file);
    String name = FileNames.text(place);
    if (isLock(file)) {
      return;
    }
    if (!Files.isRegularFile(file) && Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      otherFiles.put(name, Directories.whyNotRead(file));
      return;
    }
    try {
      byte[] head = FileSignatures.head(file);
      if (FromLine.startsText(head)) {
        files.add(place);
      } else {
        Optional<String> fault = MboxFiles.whyNoMbox(file, head);
        if (fault.isEmpty() && MboxLayout.mayBeFolder(FileNames.name(file))) {
          files.add(place);
        } else {
          otherFiles.put(name, fault.orElse("it is empty"));
        }
      }
    } catch (IOException unreadable) {
      // It may be mail; reading its folder tells the user why it cannot be had.
      files.add(place);
    }
  }

  /** Lock files are not reported, since they come and go, also by this job's doing. */
  private static boolean isLock(Path file) {
    String name = FileNames.name(file);
    return FileNames.extension(name).equals(DotLock.SUFFIX)
        && Directories.sizeOf(file) < LOCK_BYTES
        && Files.exists(file.resolveSibling(FileNames.path(FileNames.stem(name))));
  }

  private List<Folder> byLabel(List<Folder> ofFiles) throws IOException {
    Map<String, Label> labels = new TreeMap<>();
    for (Folder folder : ofFiles) {
      Path file = top.resolve(FolderPlace.of(folder, MboxProvider.MBOX).orElseThrow());
      Set<String> names = new HashSet<>();
      read(
          file,
          folder,
          fields -> {
            names.addAll(labels(fields, folder));
            return false;
          },
          mail -> {});
      for (String name : names.isEmpty() ? Set.of(folder.name()) : names) {
        labels.computeIfAbsent(name, n -> new Label(n, new TreeMap<>())).files().put(file, folder);
      }
    }
    return labels.values().stream()
        .map(label -> new Folder(List.of(label.name().split("/", -1)), null, true, label))
        .toList();
  }

  /** Mail without labels stays in its file's folder. */
  private static List<String> labels(StoreFields fields, Folder ofFile) {
    List<String> labels = GmailLabels.folders(fields);
    return labels.isEmpty() ? List.of(ofFile.name()) : labels;
  }
}
