package dev.mailmend.interop;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** The directory of a private server. */
final class ServerFiles {
  private ServerFiles() {}

  /** With java.io, to which a file that a dying process removes meanwhile is no error. */
  static void delete(Path path) {
    File[] children = Files.isSymbolicLink(path) ? null : path.toFile().listFiles();
    if (children != null) {
      Arrays.stream(children).map(File::toPath).forEach(ServerFiles::delete);
    }
    path.toFile().delete();
  }
}
