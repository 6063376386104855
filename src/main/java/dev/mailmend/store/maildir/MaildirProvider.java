package dev.mailmend.store.maildir;

import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Folder;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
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
  public Source source(Path path, OptionValues options, Detector detector) throws IOException {
    Source source = new MaildirSource(path);
    if (!Files.isDirectory(path) || source.folders().isEmpty()) {
      throw detector.mistaken(
          path, Files.isDirectory(path) ? "it has no cur or new directory" : "it is a file");
    }
    return source;
  }

  @Override
  public Sink sink(Path path, List<Folder> folders) {
    return new MaildirSink(path, folders);
  }
}
