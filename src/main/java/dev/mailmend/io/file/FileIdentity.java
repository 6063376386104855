package dev.mailmend.io.file;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/**
 * Tells a file or directory from one that takes its place later. File systems hand an inode number
 * out again at once, so a random token in an extended attribute goes with it where they allow one.
 */
public final class FileIdentity {
  private static final String TOKEN = "user:mailmend.id";

  private FileIdentity() {}

  /**
   * Returns the identity. This opens and closes the file, which drops any fcntl lock that this
   * process has on it.
   */
  public static synchronized String of(Path path) throws IOException {
    String token = token(path);
    if (token.isEmpty()) {
      try {
        Files.setAttribute(
            path, TOKEN, UUID.randomUUID().toString().getBytes(StandardCharsets.US_ASCII));
        Durable.sync(path);
        token = token(path);
      } catch (FileSystemException | UnsupportedOperationException noAttributesHere) {
        // Without extended attributes, the inode number alone identifies the file.
      }
    }
    return "inode " + Files.getAttribute(path, "unix:ino") + token;
  }

  /** Throws a temporary failure if the path no longer has this identity. */
  public static void require(Path path, String identity) throws IOException {
    if (!of(path).equals(identity)) {
      throw DiskErrors.replaced(path);
    }
  }

  private static String token(Path path) throws IOException {
    try {
      return " " + new String((byte[]) Files.getAttribute(path, TOKEN), StandardCharsets.US_ASCII);
    } catch (FileSystemException | UnsupportedOperationException | IllegalArgumentException none) {
      return "";
    }
  }
}
