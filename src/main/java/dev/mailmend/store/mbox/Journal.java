package dev.mailmend.store.mbox;

import static dev.mailmend.io.file.FileAppender.PAGE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileAppender;
import dev.mailmend.io.file.FileNames;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;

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

  private final Path path;
  private final FileChannel mbox;
  private final FileAppender appender;
  private final FileChannel channel;
  private final long start;
  private final CRC32C crc = new CRC32C();

  private final ByteBuffer buffer;

  /** The lengths and CRCs of the pieces in the buffer. */
  private ByteBuffer pieces = ByteBuffer.allocate(PAGE);

  private int pieceLength;

  /** Whether the journal's name is on the disk, which must precede any byte that it tells of. */
  private boolean named;

  private boolean finished;

  /** Starts to append about so many bytes to the locked file, as a {@link FileAppender} does. */
  Journal(Path file, FileChannel mbox, long expected, boolean pastCache) throws IOException {
    this.path = of(file);
    this.mbox = mbox;
    this.start = mbox.size();
    this.appender = new FileAppender(file, mbox, expected, pastCache);
    this.buffer = appender.buffer();

    try {
      this.channel = Durable.open(path, CREATE_NEW, WRITE);
    } catch (IOException e) {
      appender.close();
      throw e;
    }
    pieces.putLong(start);
  }

  static Path of(Path file) {
    return FileNames.companion(file, "journal");
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    for (int done = 0; done < length; ) {
      if (!buffer.hasRemaining()) {
        drain();
        appender.startWriteBack();
      }
      int inPage = buffer.position() % PAGE;
      if (inPage == 0) {
        endPiece(false);
      }
      int count = Math.min(length - done, PAGE - inPage);
      crc.update(bytes, offset + done, count);
      buffer.put(bytes, offset + done, count);
      pieceLength += count;
      done += count;
    }
  }

  /** Marks all that was written so far as whole entries, which recovery after a kill keeps. */
  void markWhole() {
    endPiece(true);
  }

  /** Returns once all is on the disk. */
  void finish() throws IOException {
    drain();
    appender.sync();
    finished = true;
  }

  /** Takes back all that was appended, unless it was finished. */
  @Override
  public void close() throws IOException {
    try (channel;
        appender) {
      if (!finished) {
        mbox.truncate(start).force(false);
      }
      Files.delete(path);
    }
  }

  private void endPiece(boolean endsEntry) {
    if (pieceLength > 0) {
      if (!pieces.hasRemaining()) {
        pieces = ByteBuffer.allocate(2 * pieces.capacity()).put(pieces.flip());
      }
      pieces.putInt(endsEntry ? -pieceLength : pieceLength).putInt((int) crc.getValue());
      pieceLength = 0;
      crc.reset();
    }
  }

  private void drain() throws IOException {
    endPiece(false);
    for (pieces.flip(); pieces.hasRemaining(); ) {
      channel.write(pieces);
    }
    pieces.clear();
    channel.force(false);
    if (!named) {
      Durable.sync(Durable.parent(path));
      named = true;
    }
    appender.append();
  }
}
