package dev.mailmend.store.mbox.format;

import dev.mailmend.io.BulkInputStream;
import dev.mailmend.io.Bytes;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileClaim;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;

/**
 * Where an entry lies in its mbox, so that any thread can read it again at any time. The file is
 * not locked meanwhile; the checksum shows whether the bytes are still the entry's.
 *
 * @param file the mbox's real path
 * @param checksum the CRC-32C of the range
 * @param ending its last three bytes, the latest lowest
 */
public record EntryRange(Path file, long start, long end, int checksum, int ending) {
  /** So much is read at a time, so that the processor still has it at hand for the checksums. */
  public static final int READ_SIZE = 1 << 18;

  /** The failure for an mbox that no longer holds what was read from it. */
  public static StoreException rewritten(Path file) {
    return DiskErrors.inUse(
        "read", file, "another program rewrote it meanwhile; close that program, and run again");
  }

  /** Tells whether the entry begins where another ends. */
  public boolean follows(EntryRange other) {
    return start == other.end && file.equals(other.file);
  }

  /** Fails unless this is the checksum of the entry as it was found. */
  public void require(CRC32C read) throws StoreException {
    if ((int) read.getValue() != checksum) {
      throw rewritten(file);
    }
  }

  /** Opens the file, which must be closed with {@link FileClaim#closeSafely}. */
  public FileChannel openFile() throws StoreException {
    try {
      return FileChannel.open(file);
    } catch (IOException e) {
      throw cannotRead(e);
    }
  }

  /** Reads bytes that the file had when the entry was found, and returns how many. */
  public int read(FileChannel channel, ByteBuffer into, long position) throws StoreException {
    int count;
    try {
      count = channel.read(into, position);
    } catch (IOException e) {
      throw cannotRead(e);
    }
    if (count < 0) {
      throw rewritten(file);
    }
    return count;
  }

  /** Reads a part of the entry, whose bytes may have changed since it was found. */
  InputStream openUnchecked(long from, long to) throws IOException {
    FileChannel channel = openFile();
    Bytes present =
        (position, into, offset, length) ->
            read(channel, ByteBuffer.wrap(into, offset, Math.min(length, READ_SIZE)), position);
    return new FilterInputStream(present.stream(from, to)) {
      @Override
      public void close() throws IOException {
        FileClaim.closeSafely(file, channel);
      }
    };
  }

  /**
   * Reads a part of the entry. If the entry has changed, the stream fails before its last bytes.
   */
  InputStream open(long from, long to) throws IOException {
    CRC32C sum = new CRC32C();
    InputStream entry = new CheckedInputStream(openUnchecked(start, end), sum);
    return new BulkInputStream() {
      private long position = start;

      @Override
      protected int readSome(byte[] into, int offset, int length) throws IOException {
        skipTo(from);
        if (position >= to) {
          return -1;
        }
        int count = entry.read(into, offset, (int) Math.min(length, to - position));
        position += count;
        if (position == to) {
          skipTo(end);
          require(sum);
        }
        return count;
      }

      @Override
      public void close() throws IOException {
        entry.close();
      }

      private void skipTo(long offset) throws IOException {
        if (position < offset) {
          entry.skipNBytes(offset - position);
          position = offset;
        }
      }
    };
  }

  /** Entries are read while they are written, so a bare failure would be blamed on the writer. */
  private StoreException cannotRead(IOException cause) {
    return cause instanceof NoSuchFileException
        ? rewritten(file)
        : DiskErrors.cannot("read", file, cause);
  }
}
