package dev.mailmend.store.eml;

import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.FolderPlace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes a tree of message files. A file from another such tree keeps its name and wrapping. */
public final class EmlSink implements Sink {
  private final Path top;

  /** The directories that were made, perhaps as parents, and have not been opened since. */
  private final Set<Path> made = new HashSet<>();

  public EmlSink(Path top) {
    this.top = top;
  }

  @Override
  public FolderWriter open(Folder folder) throws IOException {
    Path directory = EmlLayout.directory(top, folder);
    try {
      return new EmlWriter(directory, create(directory));
    } catch (IOException e) {
      throw DiskErrors.cannot("write to", directory, e);
    }
  }

  @Override
  public long read(Folder folder, Source.Visitor visitor) throws IOException {
    if (Files.notExists(EmlLayout.directory(top, folder))) {
      visitor.begin(EmlFolder.VALIDITY);
      return 0;
    }
    return new EmlFolder(new DiskDirectory(EmlLayout.directory(top, folder)), Set.of(), true)
        .read(folder, visitor);
  }

  @Override
  public String placeOf(Folder folder) {
    return FileNames.text(top.toAbsolutePath().relativize(EmlLayout.directory(top, folder)));
  }

  @Override
  public @Nullable Folder folderAt(String place) {
    Path relative = FileNames.path(place);
    return Files.isDirectory(top.resolve(relative))
        ? FolderPlace.folder(
            EmlProvider.EML, EmlLayout.folderPath(FolderPlace.levels(relative)), relative)
        : null;
  }

  @Override
  public boolean removeIfEmpty(Folder folder) throws IOException {
    return !folder.path().isEmpty() && EmlRemoval.removeIfEmpty(EmlLayout.directory(top, folder));
  }

  @Override
  public boolean keepsFiles() {
    return true;
  }

  @Override
  public void close() {}

  private synchronized boolean create(Path directory) throws IOException {
    for (Path up = directory; up != null && Files.notExists(up); up = up.getParent()) {
      made.add(up);
    }
    Durable.createDirectories(directory);
    return made.remove(directory);
  }
}
