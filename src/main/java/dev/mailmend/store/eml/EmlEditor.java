package dev.mailmend.store.eml;

import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileVersion;
import dev.mailmend.io.file.Staging;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.FileEditor;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Replaces message files under their own names. */
final class EmlEditor extends FileEditor<EmlEditor.Version> {
  private final EmlFolder source;
  private final Folder folder;
  private final Path directory;

  /** A file as it was read. */
  record Version(String id, Path file, FileVersion old) {}

  EmlEditor(EmlFolder source, Folder folder, Path directory) throws IOException {
    super(directory, directory.resolve(EmlLayout.STAGING));
    this.source = source;
    this.folder = folder;
    this.directory = directory;
  }

  @Override
  public long read(Source.Visitor visitor) throws IOException {
    return source.read(folder, visitor);
  }

  @Override
  protected Path fileOf(Mail mail) {
    return directory.resolve(origin(mail).name());
  }

  @Override
  protected Version write(Mail original, Content replacement, OutputStream out) throws IOException {
    EmlOrigin origin = origin(original);
    origin.wrapping().write(replacement, out);
    Entry entry = original.entry();
    return new Version(
        entry.id(), fileOf(original), new FileVersion(entry.size(), origin.modified()));
  }

  @Override
  protected String idOf(Version version) {
    return version.id();
  }

  @Override
  protected void putInPlace(Map<Path, Version> versions, Staging staged) throws IOException {
    Set<Path> directories = new HashSet<>();
    for (Map.Entry<Path, Version> draft : versions.entrySet()) {
      Path file = draft.getValue().file();
      draft.getValue().old().require(file);
      staged.move(draft.getKey(), file);
      directories.add(Durable.parent(file));
    }
    for (Path changed : directories) {
      Durable.sync(changed);
    }
  }

  private static EmlOrigin origin(Mail mail) {
    return (EmlOrigin) Objects.requireNonNull(mail.origin());
  }
}
