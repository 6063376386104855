package dev.mailmend.io.container;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.IoConsumer;
import dev.mailmend.io.container.ContainerMember.Extent;
import dev.mailmend.io.container.ContainerMember.MemberType;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Arrays;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.jspecify.annotations.Nullable;

/**
 * A tar file. Each member's header is looked for anew, so the listing goes on behind a damaged one
 * and behind the end of a tar to which another was appended. It only ever reads forward.
 */
public record TarContainer(Bytes bytes) implements Container {
  private static final int BLOCK = 512;

  /** The library holds long names and extended headers in memory, whatever size they claim. */
  private static final int LARGEST_HEADER = 1 << 20;

  /** Whether the bytes start with a member's header. */
  public static boolean startsAt(byte[] head) {
    try {
      return head.length >= BLOCK
          && head[0] != 0
          && hasOctalChecksum(head)
          && TarUtils.verifyCheckSum(Arrays.copyOf(head, BLOCK));
    } catch (IllegalArgumentException noChecksum) {
      return false;
    }
  }

  /** The library would throw for nearly every other file, which takes longer than reading it. */
  private static boolean hasOctalChecksum(byte[] head) {
    for (int i = TarConstants.CHKSUM_OFFSET; i < TarConstants.CHKSUM_OFFSET + 4; i++) {
      if (head[i] != 0 && head[i] != ' ' && (head[i] < '0' || head[i] > '7')) {
        return false;
      }
    }
    return true;
  }

  @Override
  public @Nullable String list(IoConsumer<ContainerMember> action) throws IOException {
    String damage = null;
    boolean ended = false;
    byte[] block = new byte[BLOCK];
    for (long position = 0; ; ) {
      int count;
      try {
        count = bytes.readFully(position, block, 0, BLOCK);
      } catch (ZipException | EOFException e) {
        return "its gzip data is damaged or cut off (" + e.getMessage() + ")";
      }
      if (count < BLOCK) {
        return damage != null || ended ? damage : "it is cut off";
      }
      ended = Arrays.equals(block, new byte[BLOCK]);
      ContainerMember member = startsAt(block) ? member(block, position) : null;
      if (member != null) {
        action.accept(member);
        position =
            member.extent().offset() + (member.extent().packedSize() + BLOCK - 1) / BLOCK * BLOCK;
      } else {
        damage = damage != null || ended ? damage : "it is damaged at byte " + position;
        position += BLOCK;
      }
    }
  }

  @Override
  public InputStream open(Extent extent) {
    return new MemberStream(bytes, extent.offset(), extent.size());
  }

  /** Returns null if the header makes no sense. */
  private @Nullable ContainerMember member(byte[] header, long position) {
    MemberStream rest = new MemberStream(bytes, position + BLOCK, LARGEST_HEADER);
    try (TarArchiveInputStream in =
        new TarArchiveInputStream(
            new SequenceInputStream(new ByteArrayInputStream(header), rest), ISO_8859_1.name())) {
      TarArchiveEntry entry = in.getNextEntry();
      if (entry == null || entry.getSize() > Long.MAX_VALUE / 2) {
        return null;
      }
      MemberType type = type(entry);
      long size = type == MemberType.FILE || type == MemberType.UNREADABLE ? entry.getSize() : 0;

      return new ContainerMember(
          raw(entry.getName()),
          type,
          type == MemberType.UNREADABLE
              ? "it is stored as a sparse file; unpack it with tar"
              : raw(entry.getLinkName()),
          entry.getLastModifiedTime().toInstant(),
          new Extent(rest.position(), size, size, 0, 0));
    } catch (IOException | RuntimeException damaged) {
      return null;
    }
  }

  private static MemberType type(TarArchiveEntry entry) {
    if (entry.isSparse()) {
      return MemberType.UNREADABLE;
    } else if (entry.getSize() > 0 && !entry.isLink()) {
      return MemberType.FILE;
    } else if (entry.isDirectory()) {
      return MemberType.DIRECTORY;
    } else if (entry.isLink() || entry.isSymbolicLink()) {
      return entry.isLink() ? MemberType.HARD_LINK : MemberType.SYMBOLIC_LINK;
    }
    return entry.isFIFO() || entry.isBlockDevice() || entry.isCharacterDevice()
        ? MemberType.SPECIAL
        : MemberType.FILE;
  }

  /** The library has decoded a name from a pax header. One within Latin-1 reads as that later. */
  private static String raw(String name) {
    return name.chars().anyMatch(c -> c > 0xFF)
        ? new String(name.getBytes(UTF_8), ISO_8859_1)
        : name;
  }
}
