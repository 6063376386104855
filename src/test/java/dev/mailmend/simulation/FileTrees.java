package dev.mailmend.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Stream;

/** Whole directories, read and removed. */
final class FileTrees {
  private FileTrees() {}

  /** The path and all below it, parents first; nothing if it is missing. */
  static List<Path> walk(Path top) throws IOException {
    if (!Files.exists(top)) {
      return List.of();
    }
    try (Stream<Path> paths = Files.walk(top)) {
      return paths.sorted().toList();
    }
  }

  static List<Path> files(Path top) throws IOException {
    return walk(top).stream().filter(Files::isRegularFile).toList();
  }

  /** The files in the directory itself. */
  static List<Path> children(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> paths = Files.list(directory)) {
      return paths.filter(Files::isRegularFile).sorted().toList();
    }
  }

  static void remove(Path top) throws IOException {
    List<Path> paths = walk(top);
    for (int i = paths.size() - 1; i >= 0; i--) {
      Files.delete(paths.get(i));
    }
  }

  static void writeMessage(Path file, String text, int serial) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text, ISO_8859_1);
    Files.setLastModifiedTime(file, FileTime.from(SimulatedStore.arrival(serial)));
  }
}
