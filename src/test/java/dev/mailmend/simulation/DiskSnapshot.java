package dev.mailmend.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * The files as a kill leaves them. The job cannot really be killed inside the test's process, so it
 * is left to unwind, and all that it does to the disk after the snapshot is then undone.
 */
final class DiskSnapshot {
  private static final String OWN_PID = "" + ProcessHandle.current().pid();

  /** No process has it: Linux gives out at most 2^22. */
  private static final String DEAD_PID = "99999999";

  private final Path top;
  private final Path spared;
  private final Set<Path> directories = new TreeSet<>();
  private final Map<Path, byte[]> files = new HashMap<>();

  /**
   * @param spared what the job only reads
   */
  DiskSnapshot(Path top, Path spared) throws IOException {
    this.top = top;
    this.spared = spared;
    for (Path path : covered()) {
      if (Files.isDirectory(path)) {
        directories.add(path);
      } else {
        keep(path);
      }
    }
  }

  /** Files are written over where they are, since the job knows a destination by its inode. */
  void restore() throws IOException {
    for (Path path : covered()) {
      if (!directories.contains(path) && !files.containsKey(path)) {
        FileTrees.remove(path);
      }
    }
    for (Path directory : directories) {
      Files.createDirectories(directory);
    }
    for (Map.Entry<Path, byte[]> file : files.entrySet()) {
      if (!Files.exists(file.getKey())
          || !Arrays.equals(Files.readAllBytes(file.getKey()), file.getValue())) {
        Files.write(file.getKey(), file.getValue());
      }
    }
  }

  /** Locks and half-written files name their process, which the next run must find dead. */
  private void keep(Path file) throws IOException {
    String name = file.getFileName().toString();
    files.put(
        file.resolveSibling(
            name.replace("mailmend-" + OWN_PID + "-", "mailmend-" + DEAD_PID + "-")),
        name.endsWith(".lock") ? (DEAD_PID + "\n").getBytes(ISO_8859_1) : Files.readAllBytes(file));
  }

  private List<Path> covered() throws IOException {
    return FileTrees.walk(top).stream().filter(path -> !path.startsWith(spared)).toList();
  }
}
