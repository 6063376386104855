package dev.mailmend.store.eml;

import dev.mailmend.io.Closeables;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Origin;
import dev.mailmend.store.Source;
import dev.mailmend.store.TemporaryFile;
import dev.mailmend.store.disk.Arrival;
import dev.mailmend.store.disk.DiskDirectory.DiskFile;
import dev.mailmend.store.disk.OpenFile;
import dev.mailmend.store.disk.StableListing.Seen;
import dev.mailmend.store.disk.StreamedContent;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;

/** Shows a visitor the message files of one directory. */
final class EmlReader {
  private final Folder folder;
  private final TreeDirectory directory;
  private final String prefix;
  private final Role role;
  private final Source.Visitor visitor;
  private final MhSequences sequences;
  private long losses;

  /** What the files are taken as. */
  enum Role {
    /** Whole messages, of which Apple Mail may keep parts in other files. */
    MESSAGES,
    /** Messages as they lie in their files. */
    FILES,
    /** Such parts, whatever they look like. */
    ATTACHMENTS;

    static Role of(boolean keepsFiles) {
      return keepsFiles ? FILES : MESSAGES;
    }
  }

  /** The prefix leads from the folder's directory to this one, and starts each id. */
  EmlReader(
      Folder folder, TreeDirectory directory, String prefix, Role role, Source.Visitor visitor)
      throws IOException {
    this.folder = folder;
    this.directory = directory;
    this.prefix = prefix;
    this.role = role;
    this.visitor = visitor;
    this.sequences = new MhSequences(directory.file(MhSequences.FILE));
  }

  static String key(String id, TreeFile file) {
    return id + "/" + file.size() + "/" + file.modified().toEpochMilli();
  }

  /** How many missing parts of messages were named as unreadable. The folder's count has them. */
  long losses() {
    return losses;
  }

  Seen read(TreeFile file) throws IOException {
    String id = prefix + file.name();
    String special = file.whyNotRead();
    if (special != null) {
      visitor.notMail(id, special, null);
      return Seen.OTHER;
    }
    Deque<Closeable> held = new ArrayDeque<>();
    try (Closeable all = () -> Closeables.closeAll(held)) {
      Content whole;
      EmlFile parsed;
      try {
        whole = content(file, held);
        parsed =
            role == Role.ATTACHMENTS
                ? new EmlFile.Other("it is an attachment")
                : parse(file, whole, held);
      } catch (NoSuchFileException renamed) {
        return Seen.NOTHING;
      } catch (IOException e) {
        visitor.unreadable(id, DiskErrors.reason(e));
        return Seen.MAIL;
      }
      if (parsed instanceof EmlFile.Message message) {
        show(id, file, message);
        return Seen.MAIL;
      }
      Entry entry = new Entry(id, key(id, file), file.size(), Flags.NONE, file.modified());
      Origin origin = new EmlOrigin(FileNames.path(id), file.modified(), Wrapping.NONE);
      visitor.notMail(
          id, ((EmlFile.Other) parsed).reason(), new Mail(folder, entry, whole, null, origin));
      return Seen.OTHER;
    }
  }

  /** A file on disk stays open, since it may be renamed while its message is on its way. */
  private static Content content(TreeFile file, Deque<Closeable> held) throws IOException {
    if (file instanceof DiskFile onDisk) {
      OpenFile open = new OpenFile(onDisk.path());
      held.push(open);
      return open.content();
    }
    return file.content();
  }

  private EmlFile parse(TreeFile file, Content whole, Deque<Closeable> held) throws IOException {
    EmlFile parsed = EmlFile.parse(file.name(), whole);
    if (parsed instanceof EmlFile.Message
        && whole.inMemory() == null
        && !(file instanceof DiskFile)) {
      // A message is read several times, and must be known to be undamaged before the first.
      TemporaryFile copy = TemporaryFile.copyOf(whole);
      held.push(copy);
      parsed = EmlFile.parse(file.name(), copy);
    }
    if (parsed instanceof EmlFile.Message message
        && role == Role.MESSAGES
        && Emlx.isPartial(file.name())) {
      TemporaryFile joined = new TemporaryFile();
      held.push(joined);
      return new AppleAttachments(directory, file.name(), joined).putBack(message);
    }
    return parsed;
  }

  private void show(String id, TreeFile file, EmlFile.Message message) throws IOException {
    Instant arrival =
        Arrival.isReal(message.arrival())
            ? message.arrival()
            : Arrival.ofFile(
                file.modified(), Arrival.inHeader(StreamedContent.head(message.content())));
    // The size tells a rerun that an attachment has come which was missing.
    long size =
        role == Role.MESSAGES && Emlx.isPartial(file.name())
            ? message.content().size()
            : file.size();
    Entry entry =
        new Entry(id, key(id, file), size, sequences.flags(file.name(), message.flags()), arrival);
    if (visitor.wants(entry)) {
      if (message.notice() != null) {
        visitor.notice(id, message.notice());
      }
      Origin origin = new EmlOrigin(FileNames.path(id), file.modified(), message.wrapping());
      visitor.accept(new Mail(folder, entry, message.content(), null, origin));
    }
    if (message.loss() != null) {
      visitor.unreadable(id, message.loss());
      losses++;
    }
  }
}
