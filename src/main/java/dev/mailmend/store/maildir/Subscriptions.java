package dev.mailmend.store.maildir;

import dev.mailmend.io.file.DotLock;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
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
  private static final String DOVECOTS = "subscriptions";
  private static final String COURIERS = "courierimapsubscribed";
  private static final String VERSION_2 = "V\t2";

  private final Path top;
  private final Path file;
  private final boolean courier;

  Subscriptions(Path top) {
    this.top = top;
    this.courier =
        !Files.exists(top.resolve(DOVECOTS))
            && (Files.exists(top.resolve(COURIERS)) || CourierKeywords.serves(top));
    this.file = top.resolve(courier ? COURIERS : DOVECOTS);
  }

  static boolean areIn(TreeDirectory top) throws IOException {
    return top.file(DOVECOTS) != null || top.file(COURIERS) != null;
  }

  /** Tells by a folder's place whether it is subscribed; all are where there is no list. */
  static Predicate<Path> read(TreeDirectory top) throws IOException {
    if (!areIn(top)) {
      return place -> true;
    }
    boolean courier = top.file(DOVECOTS) == null;
    Set<String> names =
        TreeFile.lines(top.file(courier ? COURIERS : DOVECOTS)).stream()
            .map(line -> line.replace('\t', '.').replace('/', '.'))
            .collect(Collectors.toSet());
    return place -> names.contains(name(place, courier));
  }

  /** Notes a folder that was just written to. It never takes a subscription away. */
  synchronized void note(Path place, boolean subscribed) throws IOException {
    if (Files.exists(file) && (!subscribed || read(new DiskDirectory(top)).test(place))) {
      return;
    }
    try (DotLock lock = DotLock.acquire(file)) {
      List<String> lines = new ArrayList<>(ControlFiles.read(file));
      if (subscribed) {
        lines.add(
            lines.contains(VERSION_2)
                ? name(place, courier).replace('.', '\t')
                : name(place, courier));
      }
      ControlFiles.write(file, lines, top);
    }
  }

  /** Takes a folder that was removed off the list. */
  synchronized void drop(Path place) throws IOException {
    if (Files.exists(file)) {
      try (DotLock lock = DotLock.acquire(file)) {
        List<String> lines = new ArrayList<>(ControlFiles.read(file));
        lines.removeIf(line -> line.replace('\t', '.').equals(name(place, courier)));
        ControlFiles.write(file, lines, top);
      }
    }
  }

  /** Courier has all folders below INBOX. */
  private static String name(Path place, boolean courier) {
    String name = FileNames.text(place).replace('/', '.');
    String prefix = courier ? Folder.TOP.name() + "." : "";
    return name.isEmpty()
        ? Folder.TOP.name()
        : prefix + name.substring(name.startsWith(".") ? 1 : 0);
  }
}
