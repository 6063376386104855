package dev.mailmend.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import dev.mailmend.store.Flags;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** A Maildir++, whose ids are the parts of the file names that a change of flags keeps. */
final class SimulatedMaildir implements SimulatedStore {
  private static final Map<String, String> LETTERS =
      Map.of(Flags.FLAGGED, "F", Flags.ANSWERED, "R", Flags.SEEN, "S", Flags.DELETED, "T");

  private final Path top;
  private final Story story;
  private int serial;

  SimulatedMaildir(Path top, Story story) {
    this.top = top;
    this.story = story;
  }

  @Override
  public String location() {
    return "maildir:" + top;
  }

  @Override
  public List<StoredMail> list(String folder) throws IOException {
    List<StoredMail> mail = new ArrayList<>();
    for (Path file : files(folder)) {
      String letters = file.getFileName().toString().replaceFirst("^[^:]*", "");
      Set<String> flags = new TreeSet<>(LETTERS.keySet());
      flags.removeIf(flag -> !letters.contains(LETTERS.get(flag)));
      mail.add(new StoredMail(id(file), Files.readString(file, ISO_8859_1), flags));
    }
    mail.sort(Comparator.comparing(StoredMail::number));
    return mail;
  }

  @Override
  public int total() throws IOException {
    return (int)
        FileTrees.files(top).stream()
            .map(Path::getParent)
            .filter(in -> in.endsWith("cur") || in.endsWith("new"))
            .count();
  }

  @Override
  public void add(String folder, String text, Set<String> flags) throws IOException {
    for (String part : List.of("cur", "new", "tmp")) {
      Files.createDirectories(top.resolve(part));
      Files.createDirectories(directory(folder).resolve(part));
    }
    String id = newId();
    Path file = flags.isEmpty() ? directory(folder).resolve("new/" + id) : inCur(folder, id, flags);
    FileTrees.writeMessage(file, text, serial);
  }

  @Override
  public void delete(String folder, String id) throws IOException {
    Files.delete(file(folder, id));
  }

  @Override
  public void setFlags(String folder, String id, Set<String> flags) throws IOException {
    Files.move(file(folder, id), inCur(folder, id, flags));
  }

  @Override
  public String renumber(String folder) throws IOException {
    for (StoredMail mail : list(folder)) {
      if (story.chance(0.6)) {
        Files.move(file(folder, mail.id()), inCur(folder, newId(), mail.flags()));
      }
    }
    return "renamed";
  }

  @Override
  public void remove(String folder) throws IOException {
    FileTrees.remove(directory(folder));
  }

  /** New names sort anywhere among the old ones. */
  private String newId() {
    return (1578304800 + story.below(100)) + ".M" + ++serial + "P1." + top.getFileName();
  }

  private Path inCur(String folder, String id, Set<String> flags) {
    String letters = flags.stream().map(LETTERS::get).sorted().collect(joining());
    return directory(folder).resolve("cur/" + id + ":2," + letters);
  }

  private Path file(String folder, String id) throws IOException {
    return files(folder).stream().filter(file -> id(file).equals(id)).findFirst().orElseThrow();
  }

  private List<Path> files(String folder) throws IOException {
    List<Path> files = new ArrayList<>(FileTrees.children(directory(folder).resolve("cur")));
    files.addAll(FileTrees.children(directory(folder).resolve("new")));
    return files;
  }

  private static String id(Path file) {
    return file.getFileName().toString().replaceFirst(":.*", "");
  }

  private Path directory(String folder) {
    return folder.equals(TOP) ? top : top.resolve("." + folder);
  }
}
