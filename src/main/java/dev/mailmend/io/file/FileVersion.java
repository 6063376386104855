package dev.mailmend.io.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;

/** Notices that another program has changed or replaced a file. */
public record FileVersion(long size, Instant modified) {
  public static FileVersion of(Path file) throws IOException {
    BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
    return new FileVersion(attributes.size(), attributes.lastModifiedTime().toInstant());
  }

  /** Throws a temporary failure unless the file is still this version. */
  public void require(Path file) throws IOException {
    if (!Files.exists(file) || !equals(of(file))) {
      throw DiskErrors.inUse(
          "replace",
          file,
          "another program changed it meanwhile; close that program and run again");
    }
  }
}
