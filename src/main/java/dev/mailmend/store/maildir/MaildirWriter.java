package dev.mailmend.store.maildir;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileIdentity;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.Staging;
import dev.mailmend.store.Flags;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.disk.DiskDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Delivers to one folder by way of its tmp directory. */
final class MaildirWriter implements FolderWriter {
  private final Path top;
  private final Path directory;
  private final boolean created;
  private final boolean wasEmpty;
  private final String validity;
  private final MaildirOwner owner;
  private final FlagLetters letters;
  private final boolean courier;
  private final Staging staging;

  MaildirWriter(Path top, Path directory, boolean created) throws IOException {
    this.top = top;
    this.directory = directory;
    this.created = created;
    this.wasEmpty =
        Directories.isEmpty(directory.resolve("new"))
            && Directories.isEmpty(directory.resolve("cur"));
    this.validity = FileIdentity.of(directory.resolve("cur"));
    this.owner = new MaildirOwner(top);
    this.letters = new FlagLetters(directory);
    this.courier = CourierKeywords.serves(directory) || CourierKeywords.serves(top);
    this.staging = new Staging(directory.resolve("tmp"));
  }

  @Override
  public String validity() {
    return validity;
  }

  @Override
  public boolean wasEmpty() {
    return wasEmpty;
  }

  @Override
  public void fence() throws IOException {
    staging.fence();
  }

  @Override
  public Set<String> droppedFlags() {
    return letters.leftOut();
  }

  @Override
  public boolean created() {
    return created;
  }

  @Override
  public List<Outcome> write(List<Mail> group, Guard guard) throws IOException {
    try {
      admit(group.stream().map(mail -> mail.entry().flags()));
      long bytes = 0;
      Map<Path, MaildirName> names = new LinkedHashMap<>();
      for (Mail mail : group) {
        MessageSizes sizes = new MessageSizes();
        Path staged =
            staging.stage(
                out -> sizes.copy(mail.content(), out),
                file -> {
                  owner.giveToOwner(file);
                  Durable.setModified(file, mail.entry().arrival());
                });
        MaildirName name = MaildirName.fresh(sizes, lettersFor(mail));
        names.put(staged, name);
        bytes += sizes.bytes();
        List<String> keywords = courier ? letters.unlettered(mail.entry().flags()) : List.of();
        if (!keywords.isEmpty()) {
          CourierKeywords.write(directory, name, keywords, top);
        }
      }
      staging.sync();
      List<Outcome> outcomes = new ArrayList<>();
      for (Map.Entry<Path, MaildirName> file : names.entrySet()) {
        guard.check();
        staging.move(file.getKey(), directory.resolve(file.getValue().path()));
        outcomes.add(new Outcome.Stored(file.getValue().unique()));
      }
      MaildirReader.syncNames(directory);
      QuotaFile.add(directory, bytes, group.size());
      FileIdentity.require(directory.resolve("cur"), validity);
      return outcomes;
    } catch (IOException e) {
      throw DiskErrors.cannotWrite(directory, e);
    } finally {
      staging.discard();
    }
  }

  @Override
  public boolean changeFlags(Map<String, FlagChange> changes) throws IOException {
    try (CourierKeywords keywords = CourierKeywords.read(new DiskDirectory(directory))) {
      admit(changes.values().stream().map(FlagChange::after));
      MaildirReader.find(directory, changes.keySet(), file -> change(file, changes, keywords));
      MaildirReader.syncNames(directory);
      return true;
    } catch (IOException e) {
      throw DiskErrors.cannot("change flags in", directory, e);
    }
  }

  @Override
  public boolean remove(List<String> ids) throws IOException {
    return MaildirRemoval.removeMessages(directory, ids);
  }

  @Override
  public void close() throws IOException {
    staging.close();
  }

  private void admit(Stream<Flags> flags) throws IOException {
    if (!courier) {
      letters.admit(flags, top);
    }
  }

  /** Null for mail that belongs in new/: what lay there at the source, and what is in transit. */
  private @Nullable String lettersFor(Mail mail) {
    Flags flags = mail.entry().flags();
    String old = mail.origin() instanceof MaildirOrigin file ? file.name().letters() : "";
    if (flags.names().isEmpty() && (old == null || mail.envelope() != null)) {
      return null;
    }
    // Small letters mean something else in each folder.
    return letters.letters(flags, old == null || old.isEmpty() ? "" : old.replaceAll("[^A-Z]", ""));
  }

  private boolean change(
      Path file, Map<String, FlagChange> changes, @Nullable CourierKeywords known)
      throws IOException {
    MaildirName name = MaildirName.parse(FileNames.name(file));
    FlagChange change = Objects.requireNonNull(changes.get(name.unique()));
    String old = Objects.requireNonNullElse(name.letters(), "");
    Set<String> flags = new HashSet<>(letters.flags(old).names());
    List<String> oldKeywords = known == null ? List.of() : known.of(name);
    flags.addAll(oldKeywords);
    flags.removeIf(flag -> change.before().has(flag) && !change.after().has(flag));
    change.after().names().stream().filter(flag -> !change.before().has(flag)).forEach(flags::add);
    List<String> keywords = courier ? letters.unlettered(Flags.of(flags)) : oldKeywords;
    if (!Set.copyOf(keywords).equals(Set.copyOf(oldKeywords))) {
      CourierKeywords.write(directory, name, keywords, top);
    }
    String changed = letters.letters(Flags.of(flags), old);
    if (!changed.equals(old)) {
      try {
        Files.move(file, directory.resolve(new MaildirName(name.base(), changed).path()));
      } catch (NoSuchFileException renamedMeanwhile) {
        return false;
      }
    }
    return true;
  }
}
