package dev.mailmend.store.maildir;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.Gzip;
import dev.mailmend.io.file.Replacement;
import dev.mailmend.io.file.Staging;
import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.FileEditor;
import dev.mailmend.store.disk.OpenFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Replaces messages, and gives each a new unique name, since servers cache by name.
 *
 * <p>The new file first takes the old one's place and is renamed next, so the message is there
 * exactly once at every moment. A journal of old and new names lets the next run make the second
 * step if a kill fell in between.
 */
final class MaildirEditor extends FileEditor<MaildirEditor.Version> {
  private static final String JOURNAL = "renames" + Directories.OURS;

  private final Folder folder;
  private final Path directory;

  /** The file as it was read, and the name that it gets, without flags. */
  record Version(MaildirOrigin old, MaildirName name, long growth) {}

  MaildirEditor(Folder folder, Path directory) throws IOException {
    super(directory, directory.resolve("tmp"));
    this.folder = folder;
    this.directory = directory;
  }

  @Override
  public long read(Source.Visitor visitor) throws IOException {
    finishRenames();
    return new MaildirReader(folder, new DiskDirectory(directory), visitor).read(directory);
  }

  @Override
  protected Path fileOf(Mail mail) throws IOException {
    return current(origin(mail)).orElse(origin(mail).file());
  }

  @Override
  protected Version write(Mail original, Content replacement, OutputStream out) throws IOException {
    MessageSizes sizes = new MessageSizes();
    if (origin(original).gzipped()) {
      Gzip.pack(packed -> sizes.copy(replacement, packed), out);
    } else {
      sizes.copy(replacement, out);
    }
    return new Version(
        origin(original),
        MaildirName.renewed(sizes, original.entry().arrival()),
        sizes.bytes() - original.content().size());
  }

  @Override
  protected String idOf(Version version) {
    return version.name().unique();
  }

  @Override
  protected void putInPlace(Map<Path, Version> versions, Staging staged) throws IOException {
    List<String> lines =
        versions.values().stream()
            .map(v -> v.name().base() + " " + v.old().name().unique())
            .toList();
    ControlFiles.write(directory.resolve(JOURNAL), lines, directory);
    carryKeywords(versions.values());
    Map<String, Map.Entry<Path, Version>> renamed = new HashMap<>();
    for (Map.Entry<Path, Version> draft : versions.entrySet()) {
      MaildirOrigin old = draft.getValue().old();
      if (!swap(draft, old.file(), staged)) {
        renamed.put(old.name().unique(), draft);
      }
    }
    MaildirReader.find(
        directory,
        Set.copyOf(renamed.keySet()),
        file -> {
          String unique = MaildirReader.unique(FileNames.name(file));
          Map.Entry<Path, Version> draft = renamed.get(unique);
          return draft == null || (swap(draft, file, staged) && renamed.remove(unique, draft));
        });
    endJournal();
    QuotaFile.add(directory, versions.values().stream().mapToLong(Version::growth).sum(), 0);
  }

  /** Courier knows a message's keywords by its name, so the new name gets them first. */
  private void carryKeywords(Collection<Version> versions) throws IOException {
    try (CourierKeywords courier = CourierKeywords.read(new DiskDirectory(directory))) {
      for (Version version : versions) {
        List<String> keywords = courier == null ? List.of() : courier.of(version.old().name());
        if (!keywords.isEmpty()) {
          CourierKeywords.write(directory, version.name(), keywords, directory);
        }
      }
    }
  }

  /** Answers false if a server has renamed or deleted the file. */
  private static boolean swap(Map.Entry<Path, Version> draft, Path file, Staging staged)
      throws IOException {
    if (!Files.exists(file, NOFOLLOW_LINKS)) {
      return false;
    }
    staged.move(draft.getKey(), file);
    rename(file, draft.getValue().name().base());
    return true;
  }

  /** Where the file is now that a server may have changed its flags; empty if it was deleted. */
  private Optional<Path> current(MaildirOrigin origin) throws IOException {
    if (Files.exists(origin.file(), NOFOLLOW_LINKS)) {
      return Optional.of(origin.file());
    }
    List<Path> found = new ArrayList<>();
    MaildirReader.find(directory, Set.of(origin.name().unique()), found::add);
    return found.stream().findFirst();
  }

  private void finishRenames() throws IOException {
    Path journal = directory.resolve(JOURNAL);
    Replacement.discard(journal);
    Map<String, String> bases = new HashMap<>();
    for (String line : ControlFiles.read(journal)) {
      String[] names = line.split(" ", 2);
      bases.put(names[names.length - 1], names[0]);
    }
    if (bases.isEmpty()) {
      return;
    }
    MaildirReader.find(
        directory,
        bases.keySet(),
        file -> {
          String base =
              Objects.requireNonNull(bases.get(MaildirReader.unique(FileNames.name(file))));
          MessageSizes sizes = new MessageSizes();
          try (OpenFile open = new OpenFile(file)) {
            sizes.copy(MaildirReader.unpacked(open.content()), OutputStream.nullOutputStream());
          }
          if (base.endsWith(sizes.toString())) {
            rename(file, base);
          }
          return true;
        });
    endJournal();
  }

  private void endJournal() throws IOException {
    MaildirReader.syncNames(directory);
    Files.delete(directory.resolve(JOURNAL));
  }

  private static void rename(Path file, String base) throws IOException {
    String name = FileNames.name(file);
    String flags = name.substring(MaildirName.parse(name).base().length());
    Files.move(file, file.resolveSibling(FileNames.path(base + flags)), ATOMIC_MOVE);
  }

  private static MaildirOrigin origin(Mail mail) {
    return (MaildirOrigin) Objects.requireNonNull(mail.origin());
  }
}
