package dev.mailmend.store.mbox;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileClaim;
import dev.mailmend.io.file.Processes;
import dev.mailmend.io.file.Replacement;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;

/**
 * Gives a locked mbox new content. Its name must lead to a whole file at every moment, which takes
 * a rename, and a deliverer that has it open must still append to the mbox, which takes the same
 * inode. So the draft stands in under the name while the old inode is filled out of sight, and then
 * that is put back.
 *
 * <p>Whichever of the two does not have the name is a {@link RetiredFile}, from which mail is
 * fetched later. The stand-in stays for good if another program has begun to use it, if the old
 * inode has other names, such as in a backup, or if there is no room to fill it.
 */
final class MboxSwap {
  /** Postfix tries a lock once a second, with the file open. */
  static final Duration LONG_GRACE = Duration.ofMillis(1500);

  /** For a deliverer that opened the stand-in in the instant before it lost the name. */
  private static final Duration SHORT_GRACE = Duration.ofMillis(20);

  private final Path file;
  private final FileChannel old;

  MboxSwap(Path file, FileChannel old) {
    this.file = file;
    this.old = old;
  }

  /**
   * Puts the draft in place, and returns how long deliverers may take to append to the file that is
   * left retired.
   */
  Duration swap(Replacement draft, Map<String, byte[]> userAttributes) throws IOException {
    boolean onlyName = Files.getAttribute(file, "unix:nlink").equals(1);
    MboxState.Stat before = MboxState.Stat.of(file);
    long size = draft.channel().size();
    draft.prepare(userAttributes);
    RetiredFile original = RetiredFile.retire(file, before.size());
    if (original == null && Processes.othersWrite(file)) {
      throw DiskErrors.inUse(
          "replace", file, "another program has it open; close that program, and run again");
    }
    draft.commit();
    if (original == null) {
      return Duration.ZERO;
    }
    if (!onlyName) {
      return LONG_GRACE;
    }
    MboxState.Stat standIn = MboxState.Stat.of(file);
    try {
      fill(original, draft.channel(), size);
      try (FileLock lock = FileClaim.lock(draft.channel(), false)) {
        MboxState.Stat now = MboxState.Stat.of(file);
        if (now.inode() != standIn.inode()
            || now.size() != size
            || !now.modified().equals(standIn.modified())) {
          return LONG_GRACE;
        }
        // Postfix refuses an mbox that has two names, so the second comes at the last moment.
        RetiredFile.retire(file, size);
        // This drops the fcntl lock, which does no harm now that the file is whole.
        Durable.setModified(original.path(), before.modified());
        original.reinstate();
      }
    } catch (IOException standInStays) {
      return LONG_GRACE;
    }
    Durable.sync(Durable.parent(file));
    return SHORT_GRACE;
  }

  /**
   * After a kill at any step, a deliverer appends at the file's end. Only zeros ever lie between
   * the offset on record and that end.
   */
  private void fill(RetiredFile original, FileChannel draft, long size) throws IOException {
    long oldSize = old.size();
    if (size > oldSize) {
      old.write(ByteBuffer.allocate(1), size - 1);
      old.force(false);
      original.setEnd(size);
    }
    OutputStream out = Channels.newOutputStream(old.position(0));
    byte[] chunk = new byte[1 << 18];
    Bytes content = Bytes.of(draft, size);
    for (long done = 0, end = Math.max(size, oldSize); done < end; done += chunk.length) {
      int count = content.readFully(done, chunk, 0, chunk.length);
      if (count < Math.min(chunk.length, size - done)) {
        throw new EOFException("another program has shortened the mbox");
      }
      Arrays.fill(chunk, count, chunk.length, (byte) 0);
      out.write(chunk, 0, (int) Math.min(chunk.length, end - done));
    }

    if (size < oldSize) {
      old.force(false);
      original.setEnd(size);
      old.truncate(size);
    }
    old.force(true);
  }
}
