package dev.mailmend.store.registry;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.registry.tree.ContainerKind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Tells which kind of store a file or directory mainly is, by looking into it. A job is known by
 * that kind, so the answer for a tree that an earlier release could read must never change.
 */
public final class Detection {
  /** So many files speak for a tree. */
  private static final int SAMPLE = 200;

  private static final List<LocalProvider> KINDS = Providers.local().toList();

  private Detection() {}

  /** Empty for a missing path, or a directory without files. */
  public static Optional<LocalProvider> of(Path path) {
    if (Files.isDirectory(path)) {
      return ofTree(path);
    } else if (!Files.exists(path)) {
      return Optional.empty();
    }
    return Optional.of(
        ContainerKind.of(path)
            .or(() -> holder(path, true))
            .or(() -> suggested(path, true))
            .orElse(Providers.PLAIN_FILES));
  }

  /** The kind whose layout the directory has. */
  static Optional<LocalProvider> owner(Path directory) {
    return KINDS.stream().filter(kind -> kind.ownsDirectory(directory)).findFirst();
  }

  /**
   * The kind of most files that hold mail, unless a directory's layout decides before any is met.
   */
  private static Optional<LocalProvider> ofTree(Path top) {
    Deque<Path> directories = new ArrayDeque<>(List.of(top));
    List<LocalProvider> holders = new ArrayList<>();
    List<LocalProvider> suggestions = new ArrayList<>();
    List<Path> files = new ArrayList<>();
    while (!directories.isEmpty() && files.size() < SAMPLE) {
      Path directory = directories.remove();
      Optional<LocalProvider> owner = holders.isEmpty() ? owner(directory) : Optional.empty();
      if (owner.isPresent()) {
        return owner;
      }
      for (Path child : sample(directory)) {
        if (Files.isDirectory(child, NOFOLLOW_LINKS)) {
          directories.add(child);
        } else {
          files.add(child);
          holder(child, false).ifPresent(holders::add);
          suggested(child, false).ifPresent(suggestions::add);
        }
      }
    }
    if (holders.isEmpty() && suggestions.isEmpty()) {
      files.stream()
          .sorted()
          .flatMap(file -> ContainerKind.of(file).stream())
          .findFirst()
          .ifPresent(holders::add);
    }
    List<LocalProvider> votes = holders.isEmpty() ? suggestions : holders;
    LocalProvider best = Providers.PLAIN_FILES;
    for (LocalProvider kind : KINDS) {
      best = Collections.frequency(votes, kind) > Collections.frequency(votes, best) ? kind : best;
    }
    return files.isEmpty() ? Optional.empty() : Optional.of(best);
  }

  private static List<Path> sample(Path directory) {
    try (Stream<Path> children = Files.list(directory)) {
      return children.filter(child -> !Directories.isOurs(child.toString())).limit(SAMPLE).toList();
    } catch (IOException | UncheckedIOException unreadable) {
      return List.of();
    }
  }

  private static Optional<LocalProvider> holder(Path file, boolean alone) {
    try {
      byte[] head = Files.isRegularFile(file) ? FileSignatures.head(file) : new byte[0];
      for (int i = KINDS.size() - 1; i >= 0; i--) {
        if (KINDS.get(i).holdsMail(FileNames.name(file), head, alone)) {
          return Optional.of(KINDS.get(i));
        }
      }
      return Optional.empty();
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }

  private static Optional<LocalProvider> suggested(Path file, boolean alone) {
    return KINDS.stream().filter(kind -> kind.suggests(file, alone)).findFirst();
  }
}
