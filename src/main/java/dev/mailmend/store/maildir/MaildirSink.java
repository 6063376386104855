package dev.mailmend.store.maildir;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.DiskErrors;
import dev.mailmend.store.disk.Durable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Writes a Maildir++ that Dovecot can serve at once. */
public final class MaildirSink implements Sink {
  private final Path top;
  private final boolean topTaken;
  private final Subscriptions subscriptions;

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
    new MaildirReader(folder, top.resolve(place(folder)), visitor).read();
    return -1;
  }

  @Override
  public void close() {}

  private Path place(Folder folder) {
    return MaildirLayout.placeFor(folder, topTaken);
  }

  private synchronized boolean create(Path directory) throws IOException {
    boolean missing = !Files.isDirectory(directory.resolve("cur"));
    Durable.createDirectories(top);
    Owner owner = new Owner(top);
    for (Path folder : List.of(top, directory)) {
      for (Path part :
          Stream.concat(Stream.of(folder), MaildirLayout.PARTS.stream().map(folder::resolve))
              .toList()) {
        if (Durable.createDirectories(part)) {
          owner.adopt(part);
        }
      }
    }
    Path marker = directory.resolve("maildirfolder");
    if (!directory.equals(top) && !Files.exists(marker)) {
      Durable.open(marker, CREATE, WRITE).close();
      owner.adopt(marker);
    }
    return missing;
  }
}
