package dev.mailmend.io.container;

import java.time.Instant;

/**
 * A file, directory or link in a container. Names are unchecked, and have a character for each
 * byte, since most containers do not say which charset they are in.
 *
 * @param detail the name that a link leads to, or why the member cannot be read
 */
public record ContainerMember(
    String name, MemberType type, String detail, Instant modified, Extent extent) {

  /** What the member is. */
  public enum MemberType {
    FILE,
    DIRECTORY,
    /** Another name for an earlier member, which it names from the container's top. */
    HARD_LINK,
    /** A name for whatever lies at a path from its own directory. */
    SYMBOLIC_LINK,
    /** A pipe or a device. */
    SPECIAL,
    UNREADABLE
  }

  /**
   * Where the bytes lie. Only a zip has a use for the last three values.
   *
   * @param size the number of bytes once they are unpacked
   */
  public record Extent(long offset, long size, long packedSize, int method, int checksum) {}
}
