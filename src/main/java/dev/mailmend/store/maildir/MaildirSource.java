package dev.mailmend.store.maildir;

import dev.mailmend.io.file.Directories;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.disk.FolderPlace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** Reads a Maildir with its subfolders. */
public final class MaildirSource implements Source, FolderEditor.Opener {
  private final Path top;

  public MaildirSource(Path top) {
    this.top = top.toAbsolutePath();
  }

  @Override
  public List<Folder> folders() throws IOException {
    Predicate<Path> subscribed = new Subscriptions(top).read();
    Set<Path> places = MaildirLayout.places(top);
    return FolderPlace.folders(MaildirProvider.MAILDIR, places, MaildirLayout::folderPath).stream()
        .map(f -> new Folder(f.path(), f.role(), subscribed.test(place(f)), f.origin()))
        .toList();
  }

  @Override
  public long read(Folder folder, Visitor visitor) throws IOException {
    return new MaildirReader(folder, top.resolve(place(folder)), visitor).read();
  }

  @Override
  public OptionalLong totalSize() throws IOException {
    AtomicLong size = new AtomicLong();
    for (Path place : MaildirLayout.places(top)) {
      for (Path part : MaildirReader.mailDirectories(top.resolve(place))) {
        Directories.each(part, file -> size.addAndGet(Directories.sizeOf(file)));
      }
    }
    return OptionalLong.of(size.get());
  }

  @Override
  public FolderEditor edit(Folder folder) throws IOException {
    return new MaildirEditor(folder, top.resolve(place(folder)));
  }

  @Override
  public void close() {}

  private static Path place(Folder folder) {
    return FolderPlace.of(folder, MaildirProvider.MAILDIR)
        .orElseGet(() -> MaildirLayout.placeFor(folder, false));
  }
}
