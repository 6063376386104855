package dev.mailmend.store.eml;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileIdentity;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.Staging;
import dev.mailmend.store.Flags;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.NamedFile;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.disk.StreamedContent;
import dev.mailmend.store.status.FlagRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Writes the files of one directory. */
final class EmlWriter implements FolderWriter {
  private final Path directory;
  private final boolean created;
  private final boolean wasEmpty;
  private final String validity;
  private final Set<String> dropped = new HashSet<>();
  private final Staging staging;

  EmlWriter(Path directory, boolean created) throws IOException {
    this.directory = directory;
    this.created = created;
    this.wasEmpty = Directories.isEmpty(directory);
    this.validity = FileIdentity.of(directory);
    this.staging = new Staging(directory.resolve(EmlLayout.STAGING));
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
    return Set.copyOf(dropped);
  }

  @Override
  public boolean created() {
    return created;
  }

  @Override
  public List<Outcome> write(List<Mail> group, Guard guard) throws IOException {
    return write(group, guard, true);
  }

  @Override
  public Outcome writeBesideTwin(Mail mail, Guard guard) throws IOException {
    return write(List.of(mail), guard, false).get(0);
  }

  /**
   * @param mayBePresent whether a file of the same name and bytes stands for the message
   */
  private List<Outcome> write(List<Mail> group, Guard guard, boolean mayBePresent)
      throws IOException {
    try {
      List<Path> staged = new ArrayList<>();
      for (Mail mail : group) {
        staged.add(stage(mail));
      }
      staging.sync();
      Set<Path> directories = new HashSet<>();
      List<Outcome> outcomes = new ArrayList<>();
      for (int i = 0; i < group.size(); i++) {
        guard.check();
        outcomes.add(publish(group.get(i), staged.get(i), directories, mayBePresent));
      }
      for (Path changed : directories) {
        Durable.sync(changed);
      }
      FileIdentity.require(directory, validity);
      return outcomes;
    } catch (IOException e) {
      throw DiskErrors.cannotWrite(directory, e);
    } finally {
      staging.discard();
    }
  }

  @Override
  public boolean remove(List<String> ids) throws IOException {
    return EmlRemoval.removeFiles(directory, ids);
  }

  @Override
  public void close() throws IOException {
    staging.close();
  }

  private Path stage(Mail mail) throws IOException {
    EmlOrigin origin = mail.origin() instanceof EmlOrigin file ? file : null;
    Wrapping wrapping = origin == null ? Wrapping.NONE : origin.wrapping();
    Instant modified = origin == null ? mail.entry().arrival() : origin.modified();
    Flags flags = mail.entry().flags();
    if (!flags.names().isEmpty()) {
      Flags beside = wrapping.flags();
      Flags inside = FlagRecord.inFile(StreamedContent.head(mail.content()));
      flags.names().stream()
          .filter(flag -> !beside.has(flag) && !inside.has(flag))
          .forEach(dropped::add);
    }
    return staging.stage(
        out -> wrapping.write(mail.content(), out), file -> Durable.setModified(file, modified));
  }

  private Outcome publish(Mail mail, Path staged, Set<Path> directories, boolean mayBePresent)
      throws IOException {
    Path wanted =
        mail.origin() instanceof EmlOrigin file
            ? file.name()
            : mail.origin() instanceof NamedFile file
                ? EmlLayout.fileName(file)
                : EmlLayout.fileName(mail.entry().id());
    Path parent = Durable.parent(directory.resolve(wanted));
    if (directories.add(parent)) {
      Durable.createDirectories(parent);
    }
    Path name = wanted;
    for (int number = 2; !staging.moveIfFree(staged, directory.resolve(name)); number++) {
      Path taken = directory.resolve(name);
      if (mayBePresent
          && mail.origin() instanceof EmlOrigin
          && Files.isRegularFile(taken)
          && Files.isReadable(taken)
          && Files.mismatch(staged, taken) < 0) {
        return new Outcome.Present(FileNames.text(name));
      }
      name = EmlLayout.numbered(wanted, number);
    }
    return new Outcome.Stored(FileNames.text(name));
  }
}
