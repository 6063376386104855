package dev.mailmend.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import dev.mailmend.store.Flags;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One mbox, or a directory with one for each folder. Ids are positions. */
final class SimulatedMbox implements SimulatedStore {
  private static final Pattern ENTRY = Pattern.compile("(?m)^(?=From )");
  private static final DateTimeFormatter SEPARATOR =
      DateTimeFormatter.ofPattern("'From a@example.org' EEE MMM ppd HH:mm:ss yyyy'\n'", Locale.US)
          .withZone(ZoneOffset.UTC);
  private static final Map<String, String> X_STATUS =
      Map.of(Flags.ANSWERED, "A", Flags.FLAGGED, "F", Flags.DELETED, "D");

  private final Path top;
  private final Story story;
  private final Map<String, Integer> writtenAnew = new HashMap<>();
  private int serial;

  SimulatedMbox(Path top, Story story) {
    this.top = top;
    this.story = story;
  }

  @Override
  public String location() {
    return "mbox:" + top;
  }

  @Override
  public List<StoredMail> list(String folder) throws IOException {
    List<StoredMail> mail = new ArrayList<>();
    for (String entry : entries(file(folder))) {
      String text = entry.substring(entry.indexOf('\n') + 1).replace("\r\n", "\n");
      Set<String> flags = new TreeSet<>(X_STATUS.keySet());
      flags.removeIf(flag -> !field(text, "X-Status").contains(X_STATUS.get(flag)));
      if (field(text, "Status").contains("R")) {
        flags.add(Flags.SEEN);
      }
      mail.add(new StoredMail("" + mail.size(), text.replaceFirst("\n\n\\z", "\n"), flags));
    }
    return mail;
  }

  @Override
  public int total() throws IOException {
    int total = 0;
    for (Path file : FileTrees.files(top)) {
      total += (int) entries(file).stream().filter(entry -> entry.startsWith("From ")).count();
    }
    return total;
  }

  @Override
  public void add(String folder, String text, Set<String> flags) throws IOException {
    Path file = file(folder);
    Files.createDirectories(file.getParent());
    String entry =
        SEPARATOR.format(SimulatedStore.arrival(++serial))
            + text.replace("\nFrom ", "\n>From ")
            + "\n";
    Files.writeString(
        file,
        withFlags(entry, flags),
        ISO_8859_1,
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
  }

  @Override
  public void delete(String folder, String id) throws IOException {
    List<String> entries = entries(file(folder));
    entries.remove(Integer.parseInt(id));
    rewrite(folder, entries);
  }

  @Override
  public void setFlags(String folder, String id, Set<String> flags) throws IOException {
    List<String> entries = entries(file(folder));
    int position = Integer.parseInt(id);
    entries.set(position, withFlags(entries.get(position), flags));
    rewrite(folder, entries);
  }

  /** Compacts the file as mutt does, which adds its own fields to each message. */
  @Override
  public String renumber(String folder) throws IOException {
    List<String> entries = entries(file(folder));
    entries.replaceAll(SimulatedMbox::withReadersFields);
    if (!entries.isEmpty() && story.chance(0.3)) {
      entries.add(entries.remove(0));
    }
    return "compacted " + rewrite(folder, entries);
  }

  @Override
  public void remove(String folder) throws IOException {
    Files.deleteIfExists(file(folder));
  }

  @Override
  public boolean isLocked(String folder) throws IOException {
    if (Files.exists(Path.of(file(folder) + ".lock"))) {
      return true;
    }
    try (FileChannel channel = FileChannel.open(file(folder), StandardOpenOption.WRITE)) {
      return channel.tryLock() == null;
    } catch (OverlappingFileLockException byTheJob) {
      return true;
    } catch (NoSuchFileException missing) {
      return false;
    }
  }

  @Override
  public int timesWrittenAnew(String folder) {
    return writtenAnew.getOrDefault(folder, 0);
  }

  /** Some mail programs write over the file, and others write a new one and rename it. */
  private String rewrite(String folder, List<String> entries) throws IOException {
    Path file = file(folder);
    boolean byRename = story.chance(0.4);
    Path written = byRename ? Path.of(top + ".new") : file;
    Files.writeString(written, String.join("", entries), ISO_8859_1);
    if (byRename) {
      Files.move(written, file, StandardCopyOption.ATOMIC_MOVE);
      writtenAnew.merge(folder, 1, Integer::sum);
      story.tell("    (the mbox of the next step is written anew and renamed)");
    }
    return entries.size() + " entries";
  }

  private static String withFlags(String entry, Set<String> flags) {
    String letters =
        flags.stream().map(flag -> X_STATUS.getOrDefault(flag, "")).sorted().collect(joining());
    String marked = withField(entry, "Status", flags.contains(Flags.SEEN) ? "RO" : "");
    return withField(marked, "X-Status", letters);
  }

  private static String withReadersFields(String entry) {
    String body = entry.split("\r?\n\r?\n", 2)[1].replaceFirst("(?<=\n)\r?\n\\z", "");
    String old = withField(entry, "Status", field(entry, "Status").contains("R") ? "RO" : "O");
    String measured = withField(old, "Content-Length", "" + body.length());
    return withField(measured, "Lines", "" + body.lines().count());
  }

  /** An empty value removes the field. */
  private static String withField(String entry, String name, String value) {
    String without = entry.replaceAll("(?m)^" + name + ": .*\r?\n", "");
    return value.isEmpty()
        ? without
        : without.replaceFirst("(\r?\n)(\r?\n)", "$1" + name + ": " + value + "$1$2");
  }

  private static String field(String text, String name) {
    Matcher found = Pattern.compile("(?m)^" + name + ": (.*)").matcher(text);
    return found.find() ? found.group(1) : "";
  }

  private static List<String> entries(Path file) throws IOException {
    String text = Files.exists(file) ? Files.readString(file, ISO_8859_1) : "";
    return new ArrayList<>(text.isEmpty() ? List.of() : List.of(ENTRY.split(text)));
  }

  private Path file(String folder) {
    return folder.equals(TOP) ? top : top.resolve(folder);
  }
}
