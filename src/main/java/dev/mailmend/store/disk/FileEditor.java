package dev.mailmend.store.disk;

import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FreeSpace;
import dev.mailmend.io.file.Replacement;
import dev.mailmend.io.file.Staging;
import dev.mailmend.store.Content;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Edits a folder that has a file for each message: new versions are staged, and put in place in
 * groups.
 *
 * @param <T> what the store must remember of each until then
 */
public abstract class FileEditor<T> implements FolderEditor {
  private static final int GROUP_FILES = 500;
  private static final long GROUP_BYTES = 16 << 20;

  private final Path directory;
  private final Path stagingDirectory;
  private final Map<Path, T> waiting = new LinkedHashMap<>();
  private long waitingBytes;
  private @Nullable Staging staging;
  private @Nullable FreeSpace space;

  /** The staging directory is left alone until there is something to replace, or to clear away. */
  protected FileEditor(Path directory, Path stagingDirectory) throws IOException {
    this.directory = directory;
    this.stagingDirectory = stagingDirectory;
    if (Files.isWritable(stagingDirectory)) {
      staging();
    }
  }

  /** The file that holds the message. */
  protected abstract Path fileOf(Mail mail) throws IOException;

  /** Writes the file's new version, and answers what {@link #putInPlace} needs. */
  protected abstract T write(Mail original, Content replacement, OutputStream out)
      throws IOException;

  /** The id that the message will have. */
  protected abstract String idOf(T version);

  /** Moves the synced files, and syncs their directories. */
  protected abstract void putInPlace(Map<Path, T> versions, Staging staged) throws IOException;

  @Override
  public final Outcome replace(Mail original, Content replacement) throws IOException {
    Path file = fileOf(original);
    if (Files.isSymbolicLink(file)) {
      return new Outcome.Refused(
          "it is a link, and is left as it is; mend the file that it leads to");
    }
    try {
      if (space == null) {
        space = new FreeSpace(directory);
      }
      space.require(replacement.size());
      List<T> version = new ArrayList<>(1);
      Path staged =
          staging()
              .stage(
                  out -> version.add(write(original, replacement, out)),
                  draft -> Replacement.copyAttributes(file, draft));
      waiting.put(staged, version.get(0));
      waitingBytes += replacement.size();
      return new Outcome.Stored(idOf(version.get(0)));
    } catch (IOException e) {
      throw DiskErrors.cannot("replace", file, e);
    }
  }

  @Override
  public final boolean commitDue() {
    return waiting.size() >= GROUP_FILES || waitingBytes >= GROUP_BYTES;
  }

  @Override
  public final void commit() throws IOException {
    if (waiting.isEmpty()) {
      return;
    }
    try {
      staging().sync();
      putInPlace(waiting, staging());
      staging().discard();
    } catch (IOException e) {
      throw DiskErrors.cannot("replace files in", directory, e);
    }
    waiting.clear();
    waitingBytes = 0;
  }

  @Override
  public final void close() throws IOException {
    if (staging != null) {
      staging.close();
    }
  }

  private Staging staging() throws IOException {
    if (staging == null) {
      staging = new Staging(stagingDirectory);
    }
    return staging;
  }
}
