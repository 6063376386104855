package dev.mailmend.store.maildir;

import dev.mailmend.store.Folder;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.Sink;
import dev.mailmend.store.StoreTrait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** A Maildir with its subfolders. */
public enum MaildirProvider implements LocalProvider {
  MAILDIR;

  @Override
  public String scheme() {
    return "maildir";
  }

  @Override
  public String syntax() {
    return "maildir:DIR";
  }

  @Override
  public Set<StoreTrait> traits() {
    return Set.of(StoreTrait.FINAL_DELIVERY);
  }

  @Override
  public String noun() {
    return "Maildir";
  }

  @Override
  public boolean ownsDirectory(Path directory) {
    return MaildirLayout.isMaildir(directory);
  }

  @Override
  public Path arrivals(Path store) {
    return store.resolve("new");
  }

  @Override
  public void requireOwnKind(Path path, Detector detector) throws IOException {
    if (!Files.isDirectory(path) || !detector.holds(path, MAILDIR)) {
      throw detector.mistaken(
          path, Files.isDirectory(path) ? "it has no cur or new directory" : "it is a file");
    }
  }

  @Override
  public Sink sink(Path path, List<Folder> folders) {
    return new MaildirSink(path, folders);
  }
}
