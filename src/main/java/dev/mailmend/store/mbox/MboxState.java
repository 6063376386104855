package dev.mailmend.store.mbox;

import dev.mailmend.io.Bytes;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.zip.CRC32C;

/**
 * An mbox as it was at a moment when it was locked.
 *
 * @param ending a checksum of its last bytes, which any compacting moves
 */
record MboxState(Stat stat, long ending) {
  private static final int ENDING = 1 << 16;

  /**
   * What the file system says of a file. Unlike {@code modified}, no program can set back {@code
   * changed}.
   */
  record Stat(long inode, long size, Instant modified, Instant changed) {
    static Stat of(Path file) throws IOException {
      Map<String, Object> stat = Files.readAttributes(file, "unix:ino,size,lastModifiedTime,ctime");
      return new Stat(
          (Long) Objects.requireNonNull(stat.get("ino")),
          (Long) Objects.requireNonNull(stat.get("size")),
          ((FileTime) Objects.requireNonNull(stat.get("lastModifiedTime"))).toInstant(),
          ((FileTime) Objects.requireNonNull(stat.get("ctime"))).toInstant());
    }
  }

  static MboxState of(Path file, FileChannel channel) throws IOException {
    Stat stat = Stat.of(file);
    return new MboxState(stat, ending(channel, stat.size));
  }

  /** A checksum of the bytes just before an offset. */
  static long ending(FileChannel channel, long end) throws IOException {
    byte[] bytes = new byte[(int) Math.min(end, ENDING)];
    CRC32C crc = new CRC32C();
    crc.update(
        bytes, 0, Bytes.of(channel, end).readFully(end - bytes.length, bytes, 0, bytes.length));
    return crc.getValue();
  }
}
