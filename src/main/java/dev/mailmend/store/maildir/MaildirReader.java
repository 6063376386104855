package dev.mailmend.store.maildir;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DirectoryStamp;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.Gzip;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.TemporaryFile;
import dev.mailmend.store.disk.Arrival;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.OpenFile;
import dev.mailmend.store.disk.StableListing;
import dev.mailmend.store.disk.StableListing.Seen;
import dev.mailmend.store.disk.StreamedContent;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Reads the messages of one folder, while a server may be renaming them. */
final class MaildirReader {
  static final String VALIDITY = "maildir";
  private static final String HIDDEN = "it is a hidden file, which no Maildir reader shows";

  private final Folder folder;
  private final Source.Visitor visitor;
  private final FlagLetters letters;
  private @Nullable CourierKeywords courier;

  MaildirReader(Folder folder, TreeDirectory directory, Source.Visitor visitor) throws IOException {
    this.folder = folder;
    this.visitor = visitor;
    this.letters = new FlagLetters(directory);
  }

  /** The directories that hold a folder's mail, in the order that a server moves it. */
  static List<Path> mailDirectories(Path directory) {
    return List.of(directory.resolve("new"), directory.resolve("cur"));
  }

  /** Fetches a file's bytes. */
  @FunctionalInterface
  private interface Stored {
    Content content() throws IOException;
  }

  /** Takes a file, or answers false if it has been renamed again. */
  @FunctionalInterface
  interface Finder {
    boolean take(Path file) throws IOException;
  }

  /** Shows the files of a folder that have one of these unique names, unless they are gone. */
  static void find(Path directory, Set<String> uniques, Finder finder) throws IOException {
    Set<String> missing = new HashSet<>(uniques);
    List<Path> parts = mailDirectories(directory).stream().filter(Files::isDirectory).toList();
    for (int round = 0; round < DirectoryStamp.BUSY_LISTINGS && !missing.isEmpty(); round++) {
      DirectoryStamp stamp = new DirectoryStamp(parts);
      List<Directories.Child> found = new ArrayList<>();
      Directories.unsorted(
          parts,
          file -> {
            if (missing.contains(unique(file.name()))) {
              found.add(file);
            }
          });
      boolean complete = stamp.holds();
      for (Directories.Child file : found) {
        if (finder.take(file.path())) {
          missing.remove(unique(file.name()));
        } else {
          complete = false;
        }
      }
      if (complete) {
        return;
      }
    }
  }

  static String unique(String fileName) {
    return MaildirName.parse(fileName).unique();
  }

  /** The unique name without the UID that mbsync puts into it when it first meets the file. */
  private static String lastingName(String fileName) {
    String unique = unique(fileName);
    int uid = unique.indexOf(",U=");
    return uid < 0 ? unique : unique.substring(0, uid);
  }

  /** Makes the names of a folder's files durable. */
  static void syncNames(Path directory) throws IOException {
    for (Path part : mailDirectories(directory)) {
      if (Files.isDirectory(part)) {
        Durable.sync(part);
      }
    }
  }

  /** The message in a file, which Dovecot's zlib plugin may have packed. */
  static Content unpacked(Content stored) throws IOException {
    byte[] head = StreamedContent.head(stored);
    if (FileSignatures.isGzip(head)) {
      return StreamedContent.measure(() -> Gzip.unpack(stored.open()));
    }
    Optional<String> foreign = FileSignatures.kind(head);
    if (foreign.isPresent()) {
      throw new IOException(foreign.get());
    }
    return stored;
  }

  /** Answers the folder's count. */
  long read(Path directory) throws IOException {
    visitor.begin(VALIDITY);
    long count;
    try (CourierKeywords keywords = CourierKeywords.read(new DiskDirectory(directory))) {
      courier = keywords;
      count =
          new StableListing(
                  directory,
                  mailDirectories(directory),
                  MaildirReader::lastingName,
                  visitor,
                  this::readFile)
              .read();
    }
    IOException closed = Directories.whyNotListed(directory);
    if (closed instanceof AccessDeniedException && Files.isExecutable(directory)) {
      visitor.unreadable(
          FileNames.name(directory) + "/",
          "folders inside it cannot be listed: " + DiskErrors.reason(closed));
      count++;
    }
    return count;
  }

  /** Answers the count of a folder in a container, where nothing is renamed. */
  long readPacked(TreeDirectory directory, List<TreeDirectory> parts) throws IOException {
    visitor.begin(VALIDITY);
    AtomicLong count = new AtomicLong();
    try (CourierKeywords keywords = CourierKeywords.read(directory)) {
      courier = keywords;
      for (TreeDirectory part : parts) {
        part.list(file -> count.addAndGet(readPacked(part, file) ? 1 : 0), stray -> {});
      }
    }
    return count.get();
  }

  private boolean readPacked(TreeDirectory part, TreeFile file) throws IOException {
    if (file.name().startsWith(".")) {
      visitor.notMail(file.name(), HIDDEN, null);
      return false;
    }
    MaildirName name = MaildirName.parse(file.name());
    try (TemporaryFile copy = file.size() > Content.MEMORY_LIMIT ? new TemporaryFile() : null) {
      Content stored;
      Instant delivered = name.time();
      try {
        // A message is read several times, and must be known to be undamaged before the first.
        stored = copy == null ? file.content() : copy.appendAll(file.content());
        delivered = delivered != null ? delivered : Arrival.inHeader(StreamedContent.head(stored));
      } catch (ZipException | EOFException e) {
        visitor.unreadable(name.unique(), DiskErrors.reason(e));
        return true;
      }
      Instant arrival = Arrival.ofFile(file.modified(), delivered);
      Entry entry = new Entry(name.unique(), name.unique(), file.size(), flags(name), arrival);
      if (visitor.wants(entry)) {
        handOver(() -> stored, FileNames.path(part.name() + "/" + file.name()), name, entry);
      }
    }
    return true;
  }

  private Flags flags(MaildirName name) throws IOException {
    Flags flags = letters.flags(name.letters());
    return courier == null
        ? flags
        : Flags.of(Stream.concat(flags.names().stream(), courier.of(name).stream()).toList());
  }

  private Seen readFile(Directories.Child file) throws IOException {
    Path path = file.path();
    String fileName = file.name();
    MaildirName name = MaildirName.parse(fileName);
    if (fileName.startsWith(".")) {
      visitor.notMail(fileName, HIDDEN, null);
      return Seen.OTHER;
    }
    BasicFileAttributes attributes;
    try {
      attributes = Files.readAttributes(path, BasicFileAttributes.class);
    } catch (IOException e) {
      return report(path, name, e);
    }
    if (attributes.isDirectory() && !Files.isSymbolicLink(path)) {
      // What it holds is another folder's.
      return Seen.OTHER;
    } else if (!attributes.isRegularFile()) {
      visitor.notMail(fileName, Directories.whyNotRead(path), null);
      return Seen.OTHER;
    }

    Flags flags = flags(name);
    try (OpenFile open = new OpenFile(path)) {
      // Once the visitor has been asked, the file must not slip away and be offered a second time.
      try {
        open.hold();
      } catch (NoSuchFileException renamed) {
        return Seen.NOTHING;
      }
      Instant arrival = arrival(path, name, attributes.lastModifiedTime().toInstant(), open);
      Entry entry = new Entry(name.unique(), name.unique(), attributes.size(), flags, arrival);
      if (visitor.wants(entry)) {
        handOver(open::content, path, name, entry);
      }
      return Seen.MAIL;
    }
  }

  /**
   * Servers show a file's time as its arrival. It is that of a copy if it is later than the
   * delivery, and the file or its directory was last changed at the same time.
   */
  private static Instant arrival(Path path, MaildirName name, Instant modified, OpenFile open) {
    try {
      Instant delivered = name.time();
      Instant best =
          Arrival.ofFile(
              modified,
              delivered != null
                  ? delivered
                  : Arrival.inHeader(StreamedContent.head(unpacked(open.content()))));
      boolean trusted =
          best.equals(modified)
              || (Arrival.isReal(modified)
                  && !name.isOurs()
                  && !isNear(modified, Durable.parent(path), "lastModifiedTime")
                  && !isNear(modified, path, "unix:ctime"));
      return trusted ? modified : best;
    } catch (IOException reportedWhenItIsRead) {
      return modified;
    }
  }

  private static boolean isNear(Instant time, Path file, String attribute) throws IOException {
    return file.getFileSystem()
            .supportedFileAttributeViews()
            .contains(attribute.contains(":") ? "unix" : "basic")
        && Duration.between(time, ((FileTime) Files.getAttribute(file, attribute)).toInstant())
                .abs()
                .toDays()
            < 1;
  }

  private void handOver(Stored file, Path path, MaildirName name, Entry entry) throws IOException {
    Mail mail;
    try {
      Content stored = file.content();
      Content content = unpacked(stored);
      mail =
          new Mail(
              folder, entry, content, null, new MaildirOrigin(path, name, !content.equals(stored)));
    } catch (IOException e) {
      visitor.unreadable(name.unique(), DiskErrors.reason(e));
      return;
    }
    visitor.accept(mail);
  }

  private Seen report(Path path, MaildirName name, IOException failure) throws IOException {
    if (failure instanceof NoSuchFileException && !Files.isSymbolicLink(path)) {
      return Seen.NOTHING;
    }
    visitor.unreadable(name.unique(), DiskErrors.reason(failure));
    return Seen.MAIL;
  }
}
