package dev.mailmend.store.mbox;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.SlidingBuffer;
import dev.mailmend.io.file.FileAppender;
import dev.mailmend.io.file.Replacement;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.mbox.format.Quoting;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The range of an mbox that a killed process left half-written, as its {@link Journal} proves. */
record HalfEntry(long start, long end) {
  /**
   * Removes from the locked file the half-written entry that its journal proves, then the journal.
   */
  static void rollBack(MboxLock lock) throws IOException {
    HalfEntry half = find(lock.file(), lock.channel());
    if (half != null && half.end == lock.channel().size()) {
      lock.channel().truncate(half.start).force(true);
    } else if (half != null) {
      cutOut(lock, half);
    }
    Files.deleteIfExists(Journal.of(lock.file()));
  }

  /** What a killed process left half-written in the locked file, if its journal proves any. */
  static @Nullable HalfEntry find(Path file, FileChannel mbox) throws IOException {
    if (!Files.exists(Journal.of(file))) {
      return null;
    }
    long size = mbox.size();
    SlidingBuffer window = new SlidingBuffer(Bytes.of(mbox, size));
    long whole = 0;
    long ours = 0;
    boolean endsWithinPiece = false;
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(Journal.of(file))))) {
      whole = ours = in.readLong();
      while (ours >= 0) {
        int marked = in.readInt();
        int length = Math.min(FileAppender.PAGE, Math.abs(marked));
        byte[] piece = window.peek(ours, Math.max(0, length));
        CRC32C crc = new CRC32C();
        crc.update(piece);
        endsWithinPiece = piece.length < length;
        if (in.readInt() != (int) crc.getValue() || endsWithinPiece) {
          break;
        }
        ours += length;
        whole = marked < 0 ? ours : whole;
      }
    } catch (EOFException endOfJournal) {
      // All that it tells of was written.
    }
    if (whole >= 0 && ours < size && SlidingBuffer.firstNonZero(mbox, ours) == size) {
      // A power cut kept the file's new size, but not all of its new bytes.
      return new HalfEntry(whole, size);
    } else if (ours > whole) {
      long next = ours + FileSignatures.textStart(window.peek(ours, FileAppender.PAGE));
      if (FromLine.startsAt(window.peek(next, FromLine.MAX_LENGTH), 0)) {
        return new HalfEntry(whole, next);
      } else if (next == size || (endsWithinPiece && window.find(Quoting.FROM, ours) == size)) {
        return new HalfEntry(whole, size);
      }
    }
    return null;
  }

  /** Another program has appended mail behind the half, so the file is written anew. */
  private static void cutOut(MboxLock lock, HalfEntry half) throws IOException {
    long size = lock.channel().size();
    long from = half.start;
    Bytes mbox = Bytes.of(lock.channel(), size);
    try (Replacement replacement = new Replacement(lock.file())) {
      OutputStream out = Channels.newOutputStream(replacement.channel());
      mbox.stream(0, from).transferTo(out);
      if (from > 0 && mbox.copy(from - 1, from)[0] != '\n') {
        out.write(new byte[] {'\n', '\n'});
      }
      mbox.stream(half.end, size).transferTo(out);
      lock.rewrite(replacement);
    }
  }
}
