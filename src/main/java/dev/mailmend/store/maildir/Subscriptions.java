package dev.mailmend.store.maildir;

import dev.mailmend.io.file.DotLock;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The list of subscribed folders: Dovecot's, in its old form or its second, or else Courier's. */
final class Subscriptions {
  private static final String VERSION_2 = "V\t2";

  private final Path top;
  private final Path file;
  private final boolean courier;

  Subscriptions(Path top) {
    this.top = top;
    Path dovecots = top.resolve("subscriptions");
    Path couriers = top.resolve("courierimapsubscribed");
    this.courier =
        !Files.exists(dovecots) && (Files.exists(couriers) || CourierKeywords.serves(top));
    this.file = courier ? couriers : dovecots;
  }

  /** Tells by a folder's place whether it is subscribed; all are where there is no list. */
  Predicate<Path> read() throws IOException {
    if (!Files.exists(file)) {
      return place -> true;
    }
    Set<String> names =
        ControlFiles.read(file).stream()
            .map(line -> line.replace('\t', '.').replace('/', '.'))
            .collect(Collectors.toSet());
    return place -> names.contains(name(place));
  }

  /** Notes a folder that was just written to. It never takes a subscription away. */
  synchronized void note(Path place, boolean subscribed) throws IOException {
    if (Files.exists(file) && (!subscribed || read().test(place))) {
      return;
    }
    try (DotLock lock = DotLock.acquire(file)) {
      List<String> lines = new ArrayList<>(ControlFiles.read(file));
      if (subscribed) {
        lines.add(lines.contains(VERSION_2) ? name(place).replace('.', '\t') : name(place));
      }
      ControlFiles.write(file, lines, top);
    }
  }

  /** Takes a folder that was removed off the list. */
  synchronized void drop(Path place) throws IOException {
    if (Files.exists(file)) {
      try (DotLock lock = DotLock.acquire(file)) {
        List<String> lines = new ArrayList<>(ControlFiles.read(file));
        lines.removeIf(line -> line.replace('\t', '.').equals(name(place)));
        ControlFiles.write(file, lines, top);
      }
    }
  }

  /** Courier has all folders below INBOX. */
  private String name(Path place) {
    String name = FileNames.text(place).replace('/', '.');
    String prefix = courier ? Folder.TOP.name() + "." : "";
    return name.isEmpty()
        ? Folder.TOP.name()
        : prefix + name.substring(name.startsWith(".") ? 1 : 0);
  }
}
