package dev.mailmend.store.mbox;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.FolderPlace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes a lone folder as one mbox file, and several as a tree of them. */
public final class MboxSink implements Sink {
  private final Path top;
  private final List<Folder> folders;
  private final Set<Path> keptDirectories = new HashSet<>();
  private @Nullable List<String> loneFolder;

  /** The folders are those that will be opened; if none is given, the first one opened decides. */
  public MboxSink(Path top, List<Folder> folders) throws StoreException {
    this.top = top;
    this.folders = List.copyOf(folders);
    if (folders.size() > 1 && Files.isRegularFile(top)) {
      throw severalFolders();
    }
    for (Folder folder : folders) {
      Path place = FolderPlace.of(folder, MboxProvider.MBOX).orElse(FolderPlace.TOP);
      for (Path up = place.getParent(); up != null; up = up.getParent()) {
        keptDirectories.add(top.resolve(up));
      }
    }
  }

  @Override
  public FolderWriter open(Folder folder) throws IOException {
    try {
      return new MboxWriter(claim(folder));
    } catch (IOException e) {
      throw DiskErrors.cannot("write to", file(folder), e);
    }
  }

  @Override
  public long read(Folder folder, Source.Visitor visitor) throws IOException {
    visitor.begin(MboxReader.VALIDITY);
    Path file = file(folder);
    return Files.isRegularFile(file)
        ? MboxFolder.read(file, folder, MessageChoice.ALL, visitor)
        : 0;
  }

  @Override
  public String placeOf(Folder folder) {
    return FileNames.text(top.relativize(file(folder)));
  }

  @Override
  public @Nullable Folder folderAt(String place) {
    Path relative = FileNames.path(place);
    if (!Files.isRegularFile(top.resolve(relative))) {
      return null;
    }
    return place.isEmpty()
        ? Folder.of(Objects.requireNonNullElse(loneFolder, List.of()))
        : FolderPlace.folder(
            MboxProvider.MBOX, MboxLayout.folderPath(FolderPlace.levels(relative)), relative);
  }

  @Override
  public boolean removeIfEmpty(Folder folder) throws IOException {
    Path file = file(folder);
    return !file.equals(top)
        && !folder.name().equals(Folder.TOP.name())
        && MboxRemoval.removeIfEmpty(file);
  }

  @Override
  public boolean copiesRanges() {
    return true;
  }

  @Override
  public void close() {}

  private synchronized Path claim(Folder folder) throws IOException {
    Path file = file(folder);
    if (file.equals(top)) {
      if (loneFolder != null && !loneFolder.equals(folder.path())) {
        throw severalFolders();
      }
      loneFolder = folder.path();
    }
    return file;
  }

  private Path file(Folder folder) {
    boolean tree;
    if (Files.exists(top)) {
      tree = Files.isDirectory(top);
    } else if (folders.size() == 1) {
      tree =
          !folder.path().isEmpty()
              && FolderPlace.of(folder, MboxProvider.MBOX).isPresent()
              && !MboxLayout.namesOneFile(FileNames.name(top));
    } else {
      tree = !folders.isEmpty() || !folder.path().isEmpty();
    }
    boolean topTaken = folders.stream().anyMatch(other -> other.path().isEmpty());
    return tree ? besideDirectory(top.resolve(MboxLayout.placeFor(folder, topTaken))) : top;
  }

  /**
   * A folder of another kind may have the name of a directory in which mboxes keep their places.
   */
  private Path besideDirectory(Path file) {
    boolean taken =
        keptDirectories.contains(file) ? !Files.isRegularFile(file) : Files.isDirectory(file);
    return taken ? FileNames.withSuffix(file, ".mbox") : file;
  }

  private StoreException severalFolders() {
    return DiskErrors.unsuitable(
        top,
        "it is one mbox file, but the source has several folders; name a directory, or choose one with --include");
  }
}
