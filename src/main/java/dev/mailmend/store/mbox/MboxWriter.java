package dev.mailmend.store.mbox;

import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.disk.DiskErrors;
import dev.mailmend.store.disk.Durable;
import dev.mailmend.store.disk.FileIdentity;
import dev.mailmend.store.disk.FileNames;
import dev.mailmend.store.disk.Gzip;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Appends to one mbox, which it locks only while it writes a group. */
final class MboxWriter implements FolderWriter {
  private static final int BUFFER = 1 << 19;

  private final Path file;
  private final boolean created;
  private final boolean wasEmpty;
  private final String validity;
  private final Set<String> dropped = new HashSet<>();
  private final boolean gzip;
  private @Nullable ByteBuffer buffer;
  private Tail tail = new Tail();

  /** The size at which {@link #tail} was true of the file. */
  private long knownSize;

  MboxWriter(Path path) throws IOException {
    this.created = !Files.exists(path);
    this.file = created ? path : path.toRealPath();
    Durable.createDirectories(Durable.parent(file));
    try (MboxLock lock = MboxLock.acquire(file);
        MboxScanner scanner = new MboxScanner(path, lock.channel())) {
      boolean named = FileNames.extension(FileNames.name(path)).equals(MboxLayout.GZIP);
      this.wasEmpty = lock.channel().size() == 0;
      this.gzip = wasEmpty ? named : scanner.isGzip();
    }
    this.validity = FileIdentity.of(file);
    Durable.sync(Durable.parent(file));
  }

  @Override
  public String validity() {
    return validity;
  }

  @Override
  public boolean wasEmpty() {
    return wasEmpty;
  }

  @Override
  public boolean compactedByReplacing() {
    return true;
  }

  @Override
  public Set<String> droppedFlags() {
    return Set.copyOf(dropped);
  }

  @Override
  public boolean created() {
    return created;
  }

  @Override
  public List<Outcome> write(List<Mail> group, Guard guard) throws IOException {

    try (MboxLock lock = MboxLock.acquire(file)) {
      FileChannel channel = lock.channel();
      boolean empty = channel.size() == 0;
      updateTail(channel);
      guard.check();
      group.forEach(mail -> dropped.addAll(StatusFlags.unwritable(mail.entry().flags())));
      knownSize = -1;
      if (buffer == null) {
        buffer = ByteBuffer.allocateDirect(BUFFER);
      }
      List<Outcome> outcomes = new ArrayList<>(group.size());
      try (Journal journal = new Journal(file, channel, buffer)) {
        if (gzip) {
          // Each group is a gzip member of its own, and whole only as one.
          Gzip.pack(
              out -> {
                for (Mail mail : group) {
                  outcomes.add(tail.append(mail, empty, out));
                }
              },
              journal);
          journal.markWhole();
        } else {
          for (Mail mail : group) {
            outcomes.add(tail.append(mail, empty, journal));
            journal.markWhole();
          }
        }
        journal.finish();
      }
      knownSize = channel.size();
      return outcomes;
    } catch (IOException e) {
      throw DiskErrors.cannot("write to", file, e);
    }
  }

  @Override
  public void close() {}

  private void updateTail(FileChannel channel) throws IOException {
    if (channel.size() == knownSize) {
      return;
    }
    try (MboxScanner scanner = new MboxScanner(file, channel)) {
      tail = Tail.of(scanner);
      String damage = scanner.damage();
      if (damage != null) {
        throw new IOException(damage);
      }
    }
    knownSize = channel.size();
  }
}
