package dev.mailmend.store.mbox;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.disk.LocalFolder;
import dev.mailmend.store.disk.TreeFile;
import dev.mailmend.store.mbox.format.MboxScanner;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One mbox file, on disk or in a container. */
public final class MboxFolder implements LocalFolder {
  private final TreeFile file;

  private MboxFolder(TreeFile file) {
    this.file = file;
  }

  public static MboxFolder of(TreeFile file) {
    return new MboxFolder(file);
  }

  /** The folder that these names of directories and of a file stand for. */
  public static List<String> path(List<String> levels) {
    return MboxLayout.folderPath(levels);
  }

  /** Whether the name says that the file is an mbox. */
  public static boolean isNamedSo(String name) {
    return MboxLayout.hasExtension(name);
  }

  public static String withoutGzip(String name) {
    return FileNames.extension(name).equals(MboxLayout.GZIP) ? FileNames.stem(name) : name;
  }

  /** Whether the file has a second message. It takes no lock, since it may be no mbox at all. */
  public boolean holdsSeveral() {
    try (MboxScanner scanner = streamScanner()) {
      scanner.next();
      return scanner.next() != null;
    } catch (IOException readingItTellsWhy) {
      return false;
    }
  }

  @Override
  public long read(Folder folder, Source.Visitor visitor) throws IOException {
    visitor.begin(MboxReader.VALIDITY);
    return read(folder, MessageChoice.ALL, visitor);
  }

  /** Locks the file for editing. */
  @Override
  public @Nullable FolderEditor edit(Folder folder) throws IOException {
    return file instanceof DiskDirectory.DiskFile onDisk
        ? new MboxEditor(folder, onDisk.path())
        : null;
  }

  long read(Folder folder, MessageChoice chosen, Source.Visitor visitor) throws IOException {
    if (file instanceof DiskDirectory.DiskFile onDisk) {
      return read(onDisk.path(), folder, chosen, visitor);
    }
    MboxScanner scanner;
    try {
      scanner = streamScanner();
    } catch (StoreException noMbox) {
      visitor.unreadable(file.name(), DiskErrors.reason(noMbox));
      return 1;
    }
    try (scanner) {
      return MboxReader.read(scanner, folder, chosen, visitor);
    }
  }

  private MboxScanner streamScanner() throws IOException {
    return new MboxScanner(FileNames.path(file.name()), file::open);
  }

  /**
   * A file that cannot be read as an mbox counts as unreadable mail, not as a failure of the job.
   */
  static long read(Path file, Folder folder, MessageChoice chosen, Source.Visitor visitor)
      throws IOException {
    boolean opened = false;
    try (MboxSnapshot snapshot = new MboxSnapshot(file);
        MboxScanner scanner = new MboxScanner(file, snapshot, snapshot.size(), snapshot.file())) {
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
}
