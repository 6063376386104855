package dev.mailmend.io.container;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.IoConsumer;
import dev.mailmend.io.container.ContainerMember.Extent;
import dev.mailmend.io.file.Expansion;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;

/** Finds the members of a zip without its directory, by the header that each of them has. */
record ZipSalvage(Bytes bytes, long size) {
  /** What starts the sizes that follow a member which was packed as a stream. */
  private static final int DESCRIPTOR = 0x08074B50;

  void list(IoConsumer<ContainerMember> action) throws IOException {
    for (long at = find(ZipRecord.LOCAL, 0); at < size; at = find(ZipRecord.LOCAL, at)) {
      ZipRecord header;
      Extent extent;
      try {
        header = ZipRecord.local(new MemberStream(bytes, at, size));
        extent = header.sizesFollow() ? measure(header.extent, at + header.length) : header.extent;
      } catch (ZipException | EOFException cutOff) {
        return;
      }
      action.accept(header.member(extent));
      at += header.length + extent.packedSize();
    }
  }

  private Extent measure(Extent known, long start) throws IOException {
    if (known.method() == ZipMemberStream.DEFLATED) {
      return inflate(known, start);
    }
    for (long at = find(DESCRIPTOR, start); at + 16 <= size; at = find(DESCRIPTOR, at + 1)) {
      ByteBuffer sizes = ZipRecord.read(new MemberStream(bytes, at, 16), 16);
      if (sizes.getInt(8) == (int) (at - start)) {
        long unpacked =
            known.method() == ZipMemberStream.STORED
                ? at - start
                : Integer.toUnsignedLong(sizes.getInt(12));
        return new Extent(known.offset(), unpacked, at - start, known.method(), sizes.getInt(4));
      }
    }
    return new Extent(known.offset(), size - start + 1, size - start, known.method(), 0);
  }

  /** Deflated data shows where it ends. Its reader meets the same damage that ends this. */
  private Extent inflate(Extent known, long start) throws IOException {
    Inflater inflater = new Inflater(true);
    CRC32 checksum = new CRC32();
    byte[] buffer = new byte[1 << 14];
    try (InputStream in = new InflaterInputStream(new MemberStream(bytes, start, size), inflater)) {
      for (int count = 0;
          count >= 0 && !Expansion.isExcessive(inflater.getBytesWritten(), size);
          count = in.read(buffer)) {
        checksum.update(buffer, 0, count);
      }
    } catch (ZipException | EOFException damaged) {
      // The member ends here.
    }
    Extent extent =
        new Extent(
            known.offset(),
            inflater.getBytesWritten(),
            inflater.getBytesRead(),
            known.method(),
            (int) checksum.getValue());
    inflater.end();
    return extent;
  }

  /** The offset of the next such signature, or the size if there is none. */
  private long find(int signature, long from) throws IOException {
    InputStream in = new BufferedInputStream(new MemberStream(bytes, from, size - from), 512);
    int last = 0;
    try {
      for (long at = from; at < size; at++) {
        last = last >>> 8 | in.read() << 24;
        if (last == signature) {
          return at - 3;
        }
      }
    } catch (ZipException | EOFException cutOff) {
      // The zip lies in another container, which ends here.
    }
    return size;
  }
}
