package dev.mailmend.store.mbox;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.FileVersion;
import dev.mailmend.io.file.FreeSpace;
import dev.mailmend.io.file.Gzip;
import dev.mailmend.io.file.Replacement;
import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.disk.TextForm;
import dev.mailmend.store.mbox.format.EntryFormat;
import dev.mailmend.store.mbox.format.MboxOrigin;
import dev.mailmend.store.mbox.format.MboxScanner;
import dev.mailmend.store.mbox.format.MboxText;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Objects;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites a locked mbox beside itself, from the first changed entry on copying the bytes between
 * such entries unread.
 */
final class MboxEditor implements FolderEditor {
  private final Folder folder;
  private final Path path;
  private final Path file;
  private final MboxLock lock;
  private Source.Visitor visitor = mail -> {};
  private FileVersion version = new FileVersion(0, Instant.EPOCH);
  private MboxText text = new MboxText(false, TextForm.PLAIN);
  private @Nullable Rewrite rewrite;

  MboxEditor(Folder folder, Path path) throws IOException {
    this.folder = folder;
    this.path = path;
    try {
      this.file = path.toRealPath();
      this.lock = MboxLock.acquire(file, MboxLock.Purpose.REWRITE);
    } catch (NoSuchFileException e) {
      throw DiskErrors.vanished(path);
    } catch (IOException e) {
      throw DiskErrors.cannot("lock", path, e);
    }
  }

  @Override
  public long read(Source.Visitor reader) throws IOException {
    visitor = reader;
    visitor.begin(MboxReader.VALIDITY);
    Replacement.discard(file);
    version = FileVersion.of(file);
    MboxScanner scanner;
    try {
      scanner = new MboxScanner(path, lock.channel());
    } catch (StoreException noMbox) {
      visitor.unreadable(FileNames.name(path), DiskErrors.reason(noMbox));
      return 1;
    }
    try (scanner) {
      text = scanner.text();
      return MboxReader.read(scanner, folder, MessageChoice.ALL, visitor);
    }
  }

  @Override
  public Outcome replace(Mail original, Content replacement) throws IOException {
    try {
      Rewrite draft = draft();
      draft.skip(original);
      EntryFormat.write(original.with(replacement), draft.out);
      return new Outcome.Stored(original.entry().id());
    } catch (IOException e) {
      throw DiskErrors.cannot("replace", path, e);
    }
  }

  /** Leaves the message that is being visited out of the new file. */
  void drop(Mail mail) throws IOException {
    try {
      draft().skip(mail);
    } catch (IOException e) {
      throw DiskErrors.cannot("replace", path, e);
    }
  }

  MboxState state() throws IOException {
    return MboxState.of(file, lock.channel());
  }

  private Rewrite draft() throws IOException {
    if (rewrite == null) {
      // Mended headers are a little longer, as a rule.
      new FreeSpace(file).require(version.size() + version.size() / 50);
      rewrite = new Rewrite();
    }
    return rewrite;
  }

  @Override
  public boolean commitDue() {
    return false;
  }

  @Override
  public void commit() throws IOException {
    if (rewrite == null) {
      return;
    }
    try {
      rewrite.copyRest();
      version.require(file);
      retireIndex();
      lock.rewrite(rewrite.replacement);
    } catch (IOException e) {
      throw DiskErrors.cannot("replace", path, e);
    }
  }

  @Override
  public void close() throws IOException {
    try (lock) {
      if (rewrite != null) {
        rewrite.replacement.close();
      }
    }
  }

  /** Thunderbird trusts the offsets in its index while the file's size and time are the same. */
  private void retireIndex() throws IOException {
    Path index = FileNames.withSuffix(path, MboxLayout.INDEX);
    if (Files.isRegularFile(index)) {
      Path retired = FileNames.companion(index, "stale");
      Files.move(index, retired, ATOMIC_MOVE);
      visitor.notice(
          FileNames.name(index),
          "this index is stale now and was renamed to "
              + FileNames.name(retired)
              + "; Thunderbird builds a new one");
    }
  }

  private final class Rewrite {
    private final byte[] buffer = new byte[1 << 18];
    private final InputStream old;
    private final OutputStream saved;
    private final OutputStream out;
    final Replacement replacement;
    private long position;

    Rewrite() throws IOException {
      InputStream stored = Bytes.of(lock.channel(), version.size()).stream(0, version.size());
      old = text.load(stored);
      replacement = new Replacement(file);
      OutputStream draft =
          new BufferedOutputStream(Channels.newOutputStream(replacement.channel()), buffer.length);
      saved = text.gzip() ? new GZIPOutputStream(draft, Gzip.BUFFER) : draft;
      out = text.form().saving(saved);
    }

    /** Copies what comes before the message, and moves past it. */
    void skip(Mail mail) throws IOException {
      MboxOrigin origin = (MboxOrigin) Objects.requireNonNull(mail.origin());
      copyUpTo(origin.start(), out);
      copyUpTo(origin.end(), OutputStream.nullOutputStream());
    }

    void copyRest() throws IOException {
      copyUpTo(Long.MAX_VALUE, out);
      if (saved instanceof GZIPOutputStream packed) {
        packed.finish();
      }
      saved.flush();
    }

    private void copyUpTo(long end, OutputStream to) throws IOException {
      while (position < end) {
        int count = old.read(buffer, 0, (int) Math.min(buffer.length, end - position));
        if (count < 0) {
          return;
        }
        to.write(buffer, 0, count);
        position += count;
      }
    }
  }
}
