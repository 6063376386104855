package dev.mailmend.store.mbox;

import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileAppender;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.Gzip;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.mbox.format.MboxScanner;
import dev.mailmend.store.mbox.format.MboxTail;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Appends to one mbox, which it locks only while it writes a group. */
final class MboxWriter implements FolderWriter {
  private final Path file;
  private final boolean created;
  private final boolean wasEmpty;
  private final String validity;
  private final MboxState opened;
  private final MboxKeywords keywords = new MboxKeywords();
  private final boolean gzip;
  private final boolean pastCache;

  private MboxTail tail = new MboxTail();

  /** The state in which {@link #tail} was true of the file. */
  private @Nullable MboxState known;

  MboxWriter(Path path) throws IOException {
    this.created = !Files.exists(path);
    Durable.createDirectories(Durable.parent(path));
    this.file =
        created ? Durable.parent(path).toRealPath().resolve(path.getFileName()) : path.toRealPath();
    try (MboxLock lock = MboxLock.acquire(file, MboxLock.Purpose.CREATE);
        MboxScanner scanner = new MboxScanner(path, lock.channel())) {
      if (scanner.damagedStart() > 0) {
        throw DiskErrors.unsuitable(path, "it does not start with a From line, as an mbox does");
      }
      boolean named = FileNames.extension(FileNames.name(path)).equals(MboxLayout.GZIP);
      this.validity = lock.identity();
      this.opened = MboxState.of(file, lock.channel());
      this.wasEmpty = lock.channel().size() == 0;
      this.gzip = wasEmpty ? named : scanner.text().gzip();
    }

    Durable.sync(Durable.parent(file));
    this.pastCache = FileAppender.suitsPastCache(file);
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
    return keywords.dropped();
  }

  @Override
  public boolean created() {
    return created;
  }

  @Override
  public List<Outcome> write(List<Mail> mails, Guard guard) throws IOException {
    try (MboxLock lock = MboxLock.acquire(file, MboxLock.Purpose.APPEND)) {
      if (!lock.identity().equals(validity)) {
        throw DiskErrors.replaced(file);
      }
      FileChannel channel = lock.channel();

      updateTail(channel);
      guard.check();
      List<Mail> group = keywords.note(mails, channel.size() == 0);
      known = null;

      List<Outcome> outcomes = new ArrayList<>(group.size());
      try (Journal journal = new Journal(file, channel, sizeOf(group), pastCache)) {
        if (gzip) {
          // Each group is a gzip member of its own, and whole only as one.
          Gzip.pack(
              out -> {
                for (Mail mail : group) {
                  outcomes.add(tail.append(mail, out));
                }
              },
              journal);
          journal.markWhole();
        } else {
          try (RangeCopier out = new RangeCopier(journal)) {
            for (Mail mail : group) {
              outcomes.add(tail.append(mail, out));
              out.endEntry();
            }
            out.flush();
          }
        }
        journal.finish();
      }
      known = MboxState.of(file, channel);
      return outcomes;
    } catch (IOException e) {
      throw DiskErrors.cannotWrite(file, e);
    }
  }

  @Override
  public boolean remove(List<String> ids) throws IOException {
    return MboxRemoval.removeEntries(file, opened, ids);
  }

  @Override
  public void close() throws IOException {
    try {
      if (known != null) {
        keywords.declare(file);
      }
    } catch (IOException e) {
      throw DiskErrors.cannot("declare the keywords of", file, e);
    }
  }

  private static long sizeOf(List<Mail> group) throws IOException {
    long size = 0;
    for (Mail mail : group) {
      size += mail.content().size() + FromLine.MAX_LENGTH / 4;
    }
    return size;
  }

  private void updateTail(FileChannel channel) throws IOException {
    if (MboxState.of(file, channel).equals(known)) {
      return;
    }
    try (MboxScanner scanner = new MboxScanner(file, channel)) {
      tail = MboxTail.of(scanner, keywords::note);
      String damage = scanner.damage();
      if (damage != null) {
        throw new IOException(damage);
      }
    }
    known = MboxState.of(file, channel);
  }
}
