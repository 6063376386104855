package dev.mailmend.store.mbox;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.Bytes;
import dev.mailmend.io.Failures;
import dev.mailmend.io.SlidingBuffer;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.Replacement;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.mbox.format.Quoting;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Appends to an mbox so that a half-written entry can be cut off after a kill, and nothing else.
 *
 * <p>Before bytes go to the mbox, a synced file beside it has their checksums: the offset where
 * appending began, then a length and a CRC for each piece. A piece ends with an entry, which a
 * negative length marks, or with a page, where the kernel ends the write of a killed process. Bytes
 * that match are provably ours, so mail that another program has appended or moved since is never
 * cut.
 */
final class Journal extends BulkOutputStream {
  private static final int PAGE = 4096;

  /** The JDK keeps a native buffer as large as the largest write of each thread. */
  private static final int LARGEST_WRITE = 1 << 18;

  private final Path path;
  private final FileChannel mbox;
  private final ByteBuffer buffer;
  private final FileChannel channel;
  private final DataOutputStream pieces;
  private final CRC32C crc = new CRC32C();
  private final long start;
  private long position;
  private int pieceLength;
  private CompletableFuture<?> writeBack = CompletableFuture.completedFuture(true);
  private boolean named;
  private boolean finished;

  /** Starts to append to the locked file, by way of the buffer. */
  Journal(Path file, FileChannel mbox, ByteBuffer buffer) throws IOException {
    this.path = of(file);
    this.mbox = mbox;
    this.buffer = buffer.clear();
    this.start = mbox.size();
    this.position = start;
    mbox.position(start);
    this.channel = Durable.open(path, CREATE_NEW, WRITE);
    this.pieces = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(channel)));
    pieces.writeLong(start);
  }

  static Path of(Path file) {
    return FileNames.companion(file, "journal");
  }

  /** The range of an mbox that a half-written entry takes. */
  record Fragment(long start, long end) {}

  /**
   * Removes from the locked file the half-written entry that its journal proves, then the journal.
   */
  static void rollBack(MboxLock lock) throws IOException {
    Fragment fragment = fragment(lock.file(), lock.channel());
    if (fragment != null && fragment.end == lock.channel().size()) {
      lock.channel().truncate(fragment.start).force(true);
    } else if (fragment != null) {
      cutOut(lock, fragment);
    }
    Files.deleteIfExists(of(lock.file()));
  }

  /** What a killed process left half-written in the locked file, if its journal proves any. */
  static @Nullable Fragment fragment(Path file, FileChannel mbox) throws IOException {
    if (!Files.exists(of(file))) {
      return null;
    }
    long size = mbox.size();
    SlidingBuffer window = new SlidingBuffer(Bytes.of(mbox, size));
    long whole = 0;
    long ours = 0;
    boolean endsWithinPiece = false;
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(of(file))))) {
      whole = ours = in.readLong();
      while (ours >= 0) {
        int marked = in.readInt();
        int length = Math.min(PAGE, Math.abs(marked));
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
      return new Fragment(whole, size);
    } else if (ours > whole) {
      long next = ours + FileSignatures.textStart(window.peek(ours, PAGE));
      if (FromLine.startsAt(window.peek(next, FromLine.MAX_LENGTH), 0)) {
        return new Fragment(whole, next);
      } else if (next == size || (endsWithinPiece && window.find(Quoting.FROM, ours) == size)) {
        return new Fragment(whole, size);
      }
    }
    return null;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    for (int done = 0; done < length; ) {
      if (position % PAGE == 0) {
        endPiece(1);
      }
      if (!buffer.hasRemaining()) {
        drain();
        startWriteBack();
      }
      int room = Math.min(buffer.remaining(), PAGE - (int) (position % PAGE));
      int count = Math.min(length - done, room);
      buffer.put(bytes, offset + done, count);
      crc.update(bytes, offset + done, count);
      pieceLength += count;
      position += count;
      done += count;
    }
  }

  /** Marks all that was written so far as whole entries, which recovery after a kill keeps. */
  void markWhole() throws IOException {
    endPiece(-1);
  }

  /** Returns once all is on the disk. */
  void finish() throws IOException {
    drain();
    awaitWriteBack();
    mbox.force(false);
    finished = true;
  }

  /** Takes back all that was appended, unless it was finished. */
  @Override
  public void close() throws IOException {
    try (pieces) {
      if (!finished) {
        mbox.truncate(start).force(false);
      }
      Files.delete(path);
    }
  }

  /** Has the disk work while the next buffer is filled, so that the last sync is short. */
  private void startWriteBack() throws IOException {
    if (writeBack.isDone()) {
      awaitWriteBack();
      writeBack =
          CompletableFuture.runAsync(
              () -> {
                try {
                  mbox.force(false);
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              },
              task -> new Thread(task, "mailmend-sync").start());
    }
  }

  /** The kernel tells a failure to one sync only, so that of an early one must not be missed. */
  private void awaitWriteBack() throws IOException {
    try {
      writeBack.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof UncheckedIOException failed
          ? failed.getCause()
          : Failures.classify(e);
    }
  }

  private void endPiece(int sign) throws IOException {
    if (pieceLength > 0) {
      pieces.writeLong(((long) sign * pieceLength) << 32 | crc.getValue());
      pieceLength = 0;
      crc.reset();
    }
  }

  private void drain() throws IOException {
    endPiece(1);
    pieces.flush();
    channel.force(false);
    if (!named) {
      Durable.sync(Durable.parent(path));
      named = true;
    }
    buffer.flip();
    while (buffer.hasRemaining()) {
      // Each write ends with a page, as the pieces do.
      int length = Math.min(buffer.remaining(), LARGEST_WRITE - (int) (mbox.position() % PAGE));
      buffer.position(buffer.position() + mbox.write(buffer.slice(buffer.position(), length)));
    }
    buffer.clear();
  }

  /** Another program has appended mail behind the fragment, so the file is written anew. */
  private static void cutOut(MboxLock lock, Fragment fragment) throws IOException {
    long size = lock.channel().size();
    long from = fragment.start;
    Bytes mbox = Bytes.of(lock.channel(), size);
    try (Replacement replacement = new Replacement(lock.file())) {
      OutputStream out = Channels.newOutputStream(replacement.channel());
      mbox.stream(0, from).transferTo(out);
      if (from > 0 && mbox.copy(from - 1, from)[0] != '\n') {
        out.write(new byte[] {'\n', '\n'});
      }
      mbox.stream(fragment.end, size).transferTo(out);
      lock.rewrite(replacement);
    }
  }
}
