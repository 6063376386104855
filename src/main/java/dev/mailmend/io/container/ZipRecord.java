package dev.mailmend.io.container;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.container.ContainerMember.Extent;
import dev.mailmend.io.container.ContainerMember.MemberType;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** What a zip says of a member, in its directory or before the member's bytes (APPNOTE §4.3). */
final class ZipRecord {
  static final int LOCAL = 0x04034B50;
  static final int LOCAL_LENGTH = 30;
  static final long IN_ZIP64 = 0xFFFFFFFFL;
  private static final int CENTRAL = 0x02014B50;
  private static final int CENTRAL_LENGTH = 46;
  private static final int ZIP64_FIELD = 0x0001;
  private static final int UNIX_TIME_FIELD = 0x5455;
  private static final int UNICODE_NAME_FIELD = 0x7075;
  private static final int UNIX_LINK = 0xA;

  private final int flags;
  private final int method;
  private final String name;
  private final ByteBuffer extra;
  private final Instant modified;
  private final boolean link;
  final Extent extent;

  /** The number of bytes that the record takes. */
  final int length;

  /**
   * @param position where a local record lies, or -1 for one of the directory
   */
  private ZipRecord(InputStream in, long position) throws IOException {
    boolean central = position < 0;
    ByteBuffer fixed = read(in, central ? CENTRAL_LENGTH : LOCAL_LENGTH);
    if (fixed.getInt() != (central ? CENTRAL : LOCAL)) {
      throw new ZipException("its header is damaged");
    }
    fixed.position(central ? 8 : 6);
    flags = fixed.getChar();
    method = fixed.getChar();
    int dosTime = fixed.getInt();
    int checksum = fixed.getInt();
    long packedSize = Integer.toUnsignedLong(fixed.getInt());
    long size = Integer.toUnsignedLong(fixed.getInt());
    String stored = text(read(in, fixed.getChar()));
    extra = read(in, fixed.getChar());
    int comment = central ? read(in, fixed.getChar()).limit() : 0;
    length = fixed.limit() + stored.length() + extra.limit() + comment;
    link = central && fixed.getInt(38) >>> 28 == UNIX_LINK;
    ByteBuffer wide = field(ZIP64_FIELD, 0);
    size = widen(size, wide);
    packedSize = widen(packedSize, wide);
    long offset = central ? widen(Integer.toUnsignedLong(fixed.getInt(42)), wide) : position;
    extent = new Extent(offset, size, packedSize, method, checksum);
    ByteBuffer unicode = field(UNICODE_NAME_FIELD, 6);
    name = unicode == null ? stored : text(unicode.position(5));
    ByteBuffer time = field(UNIX_TIME_FIELD, 5);
    modified = time == null ? dosTime(dosTime) : Instant.ofEpochSecond(time.getInt(1));
  }

  static ZipRecord central(InputStream in) throws IOException {
    return new ZipRecord(in, -1);
  }

  static ZipRecord local(MemberStream in) throws IOException {
    return new ZipRecord(in, Math.max(0, in.position()));
  }

  /** Whether a local record lacks the sizes and the checksum, which then follow the bytes. */
  boolean sizesFollow() {
    return (flags & 8) != 0;
  }

  ContainerMember member(Extent where) {
    MemberType type = MemberType.FILE;
    String detail = "";
    if (where.size() == 0 && (name.endsWith("/") || name.endsWith("\\"))) {
      type = MemberType.DIRECTORY;
    } else if ((flags & 1) != 0) {
      type = MemberType.UNREADABLE;
      detail = "it is encrypted; unpack it with its password";
    } else if (!ZipMemberStream.knows(method)) {
      type = MemberType.UNREADABLE;
      detail = "it is packed by zip's method " + method + "; unpack it with 7z";
    } else if (link) {
      type = MemberType.SYMBOLIC_LINK;
    }
    return new ContainerMember(name, type, detail, modified, where);
  }

  static ByteBuffer read(InputStream in, int length) throws IOException {
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new ZipException("it is cut off");
    }
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** The extra field with this id, if it has so many bytes. */
  private @Nullable ByteBuffer field(int id, int least) {
    for (int at = 0; at + 4 <= extra.limit(); at += 4 + extra.getChar(at + 2)) {
      int size = Math.min(extra.getChar(at + 2), extra.limit() - at - 4);
      if (extra.getChar(at) == id && size >= least) {
        return extra.slice(at + 4, size).order(ByteOrder.LITTLE_ENDIAN);
      }
    }
    return null;
  }

  private static long widen(long value, @Nullable ByteBuffer wide) {
    return value == IN_ZIP64 && wide != null && wide.remaining() >= Long.BYTES
        ? wide.getLong() & Long.MAX_VALUE >> 1
        : value;
  }

  private static String text(ByteBuffer bytes) {
    return ISO_8859_1.decode(bytes).toString();
  }

  /** A DOS time has no zone. It is taken as UTC, so that a rerun anywhere sees the same. */
  private static Instant dosTime(int time) {
    return LocalDate.of(1980 + (time >>> 25), 1, 1)
        .plusMonths((time >> 21 & 15) - 1L)
        .plusDays((time >> 16 & 31) - 1L)
        .atStartOfDay()
        .plusHours(time >> 11 & 31)
        .plusMinutes(time >> 5 & 63)
        .plusSeconds(2L * (time & 31))
        .toInstant(ZoneOffset.UTC);
  }
}
