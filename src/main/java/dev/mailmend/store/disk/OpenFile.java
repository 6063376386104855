package dev.mailmend.store.disk;

import dev.mailmend.io.Bytes;
import dev.mailmend.store.Content;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A file whose content stays readable until this is closed, even if the file is renamed. */
public final class OpenFile implements Closeable {
  private final Path path;
  private @Nullable FileChannel channel;

  /** Opens nothing yet, so that a caller can tell a failure to read from its visitor's failures. */
  public OpenFile(Path path) {
    this.path = path;
  }

  /** Opens the file early. Any failure but that it is missing is left to {@link #content}. */
  public void hold() throws NoSuchFileException {
    try {
      channel = FileChannel.open(path);
    } catch (NoSuchFileException missing) {
      throw missing;
    } catch (IOException later) {
      // Only a caller that wants the content needs to know.
    }
  }

  /** Opens the file unless it is held, and answers its bytes. */
  public Content content() throws IOException {
    if (channel == null) {
      channel = FileChannel.open(path);
    }
    long size = channel.size();
    return StreamedContent.of(Bytes.of(channel, size), 0, size);
  }

  @Override
  public void close() throws IOException {
    if (channel != null) {
      channel.close();
    }
  }
}
