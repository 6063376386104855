package dev.mailmend.store.maildir;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Origin;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.FolderPlace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a Maildir++ that Dovecot can serve at once. */
public final class MaildirSink implements Sink {
  private final Path top;
  private final boolean topTaken;
  private final Subscriptions subscriptions;

  /** Whether the top was made along with another folder, and has not been opened since. */
  private boolean topCreated;

  /** The directory that an earlier run wrote to, which the folder's name may no longer lead to. */
  private record KnownPlace(Path relative) implements Origin {}

  /** The folders are those that will be opened, as far as they are known. */
  public MaildirSink(Path top, List<Folder> folders) {
    this.top = top.toAbsolutePath();
    this.topTaken = folders.stream().anyMatch(folder -> folder.path().isEmpty());
    this.subscriptions = new Subscriptions(this.top);
  }

  @Override
  public FolderWriter open(Folder folder) throws IOException {
    Path place = place(folder);
    Path directory = top.resolve(place);
    try {
      boolean created = create(directory);
      subscriptions.note(place, folder.subscribed());
      return new MaildirWriter(top, directory, created);
    } catch (IOException e) {
      throw DiskErrors.cannot("write to", directory, e);
    }
  }

  @Override
  public long read(Folder folder, Source.Visitor visitor) throws IOException {
    Path directory = top.resolve(place(folder));
    if (MaildirReader.mailDirectories(directory).stream().allMatch(Files::notExists)) {
      visitor.begin(MaildirReader.VALIDITY);
      return 0;
    }
    return new MaildirReader(folder, new DiskDirectory(directory), visitor).read(directory);
  }

  @Override
  public String placeOf(Folder folder) {
    return FileNames.text(place(folder));
  }

  @Override
  public @Nullable Folder folderAt(String place) {
    Path relative = FileNames.path(place);
    Folder folder =
        new Folder(
            MaildirLayout.folderPath(FolderPlace.levels(relative)),
            null,
            false,
            new KnownPlace(relative));
    return Files.isDirectory(top.resolve(relative)) ? folder : null;
  }

  @Override
  public boolean removeIfEmpty(Folder folder) throws IOException {
    Path place = place(folder);
    if (place.equals(FolderPlace.TOP) || !MaildirRemoval.removeIfEmpty(top.resolve(place))) {
      return false;
    }
    subscriptions.drop(place);
    return true;
  }

  @Override
  public boolean hasLastingIds() {
    return true;
  }

  @Override
  public void close() {}

  private Path place(Folder folder) {
    return folder.origin() instanceof KnownPlace known
        ? known.relative()
        : MaildirLayout.placeFor(folder, topTaken);
  }

  private synchronized boolean create(Path directory) throws IOException {
    boolean missing = !Files.isDirectory(directory.resolve("cur"));
    topCreated |= !Files.isDirectory(top.resolve("cur"));
    if (directory.equals(top)) {
      missing = topCreated;
      topCreated = false;
    }
    Durable.createDirectories(top);
    MaildirOwner owner = new MaildirOwner(top);
    for (Path folder : List.of(top, directory)) {
      for (Path part :
          Stream.concat(Stream.of(folder), MaildirLayout.PARTS.stream().map(folder::resolve))
              .toList()) {
        if (Durable.createDirectories(part)) {
          owner.giveToOwner(part);
        }
      }
    }
    Path marker = directory.resolve("maildirfolder");
    if (!directory.equals(top) && !Files.exists(marker)) {
      Durable.open(marker, CREATE, WRITE).close();
      owner.giveToOwner(marker);
    }
    return missing;
  }
}
