package dev.mailmend.io.container;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.IoConsumer;
import dev.mailmend.io.container.ContainerMember.Extent;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * A zip file. Its directory is read here, one record at a time, since the zip classes of the JDK
 * and of Commons Compress hold all of it in memory, and refuse a file that has lost it.
 */
public record ZipContainer(Bytes bytes, long size) implements Container {
  private static final int END = 0x06054B50;
  private static final int END_LENGTH = 22;
  private static final int END_64 = 0x06064B50;
  private static final int END_64_LENGTH = 56;
  private static final int LOCATOR = 0x07064B50;
  private static final int LOCATOR_LENGTH = 20;
  private static final int LONGEST_COMMENT = 0xFFFF;

  private record Directory(long start, long end, long members) {}

  /** Whether the bytes start with a member's header, or with the end of an empty zip. */
  public static boolean startsAt(byte[] head) {
    int signature = head.length < 4 ? 0 : Integer.reverseBytes(ByteBuffer.wrap(head).getInt());
    return signature == ZipRecord.LOCAL || signature == END;
  }

  @Override
  public @Nullable String list(IoConsumer<ContainerMember> action) throws IOException {
    Directory directory = soundDirectory();
    if (directory == null) {
      new ZipSalvage(bytes, size).list(action);
      return "its list of contents is missing or damaged, as when a download breaks off";
    }
    walk(directory, action);
    return null;
  }

  @Override
  public InputStream open(Extent extent) throws IOException {
    ZipRecord header = ZipRecord.local(new MemberStream(bytes, extent.offset(), size));
    return new ZipMemberStream(
        new MemberStream(bytes, extent.offset() + header.length, extent.packedSize()), extent);
  }

  private @Nullable Directory soundDirectory() throws IOException {
    try {
      long tailStart = Math.max(0, size - END_LENGTH - LONGEST_COMMENT - LOCATOR_LENGTH);
      ByteBuffer tail = read(tailStart, (int) (size - tailStart));
      for (int at = tail.limit() - END_LENGTH; at >= 0; at--) {
        if (tail.getInt(at) == END) {
          Directory directory = directory(tail, at, tailStart);
          // The old form counts members in 16 bits, and some programs let that overflow.
          return directory != null
                  && (char) walk(directory, member -> {}) == (char) directory.members
              ? directory
              : null;
        }
      }
      return null;
    } catch (ZipException | EOFException damaged) {
      return null;
    }
  }

  /** Returns null unless the directory ends where the record that tells of it starts. */
  private @Nullable Directory directory(ByteBuffer tail, int at, long tailStart)
      throws IOException {
    if (at >= LOCATOR_LENGTH && tail.getInt(at - LOCATOR_LENGTH) == LOCATOR) {
      long end = tail.getLong(at - LOCATOR_LENGTH + 8);
      ByteBuffer wide = read(end, END_64_LENGTH);
      return wide.getInt(0) == END_64 && wide.getLong(48) + wide.getLong(40) == end
          ? new Directory(wide.getLong(48), end, wide.getLong(32))
          : null;
    }
    long start = Integer.toUnsignedLong(tail.getInt(at + 16));
    long end = start + Integer.toUnsignedLong(tail.getInt(at + 12));
    return end == tailStart + at ? new Directory(start, end, tail.getChar(at + 10)) : null;
  }

  private long walk(Directory directory, IoConsumer<ContainerMember> action) throws IOException {
    InputStream in =
        new BufferedInputStream(
            new MemberStream(bytes, directory.start, directory.end - directory.start));
    long members = 0;
    for (long at = directory.start; at < directory.end; members++) {
      ZipRecord record = ZipRecord.central(in);
      action.accept(record.member(record.extent));
      at += record.length;
    }
    return members;
  }

  private ByteBuffer read(long position, int length) throws IOException {
    return ZipRecord.read(new MemberStream(bytes, position, length), length);
  }
}
