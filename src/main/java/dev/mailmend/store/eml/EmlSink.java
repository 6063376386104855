package dev.mailmend.store.eml;

import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.DiskErrors;
import java.io.IOException;
import java.nio.file.Path;

/** Writes a tree of message files. A file from another such tree keeps its name and wrapping. */
public final class EmlSink implements Sink {
  private final Path top;

  public EmlSink(Path top) {
    this.top = top;
  }

  @Override
  public FolderWriter open(Folder folder) throws IOException {
    Path directory = EmlLayout.directory(top, folder);
    try {
      return new EmlWriter(directory);
    } catch (IOException e) {
      throw DiskErrors.cannot("write to", directory, e);
    }
  }

  @Override
  public long read(Folder folder, Source.Visitor visitor) throws IOException {
    new EmlSource(top).read(folder, visitor);
    return -1;
  }

  @Override
  public boolean keepsFiles() {
    return true;
  }

  @Override
  public void close() {}
}
