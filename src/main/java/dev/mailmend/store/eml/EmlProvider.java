package dev.mailmend.store.eml;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.Sink;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Message files: one, or a tree of them in which each directory is a folder. */
public enum EmlProvider implements LocalProvider {
  EML;

  @Override
  public String scheme() {
    return "eml";
  }

  @Override
  public String syntax() {
    return "eml:DIR";
  }

  @Override
  public Set<StoreTrait> traits() {
    return Set.of(
        StoreTrait.KEEPS_FILE_NAMES,
        StoreTrait.NO_FLAGS,
        StoreTrait.STRIPS_WRAPPING,
        StoreTrait.DROP_DIRECTORY);
  }

  @Override
  public boolean holdsMail(String name, byte[] head, boolean alone) throws IOException {
    String extension = FileNames.extension(name);
    return (!extension.equals(".eml") && FromLine.startsText(head))
        || extension.equals(Emlx.EXTENSION)
        || EmlFile.parse(name, Content.of(head)) instanceof EmlFile.Message;
  }

  @Override
  public void requireOwnKind(Path path, Detector detector) throws IOException {
    if (Files.isRegularFile(path)
        && !detector.detect(path).equals(Optional.of(EML))
        && FromLine.followsIn(FileSignatures.head(path), 1)) {
      throw detector.mistaken(path, "it holds several messages");
    }
  }

  @Override
  public Sink sink(Path path, List<Folder> folders) {
    return new EmlSink(path);
  }
}
