package dev.mailmend.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** A directory of message files for each folder. */
final class SimulatedEmlTree implements SimulatedStore {
  private final Path top;
  private final Story story;
  private int serial;

  SimulatedEmlTree(Path top, Story story) {
    this.top = top;
    this.story = story;
  }

  @Override
  public String location() {
    return "eml:" + top;
  }

  @Override
  public List<StoredMail> list(String folder) throws IOException {
    List<StoredMail> mail = new ArrayList<>();
    for (Path file : FileTrees.children(directory(folder))) {
      mail.add(
          new StoredMail(
              file.getFileName().toString(), Files.readString(file, ISO_8859_1), Set.of()));
    }
    mail.sort(Comparator.comparing(StoredMail::number));
    return mail;
  }

  @Override
  public int total() throws IOException {
    return (int)
        FileTrees.files(top).stream().filter(file -> file.toString().endsWith(".eml")).count();
  }

  @Override
  public void add(String folder, String text, Set<String> flags) throws IOException {
    FileTrees.writeMessage(directory(folder).resolve(newName()), text, serial);
  }

  @Override
  public void delete(String folder, String id) throws IOException {
    Files.delete(directory(folder).resolve(id));
  }

  @Override
  public void setFlags(String folder, String id, Set<String> flags) {}

  @Override
  public String renumber(String folder) throws IOException {
    Path directory = directory(folder);
    Path freed = null;
    for (StoredMail mail : list(folder)) {
      if (story.chance(0.6)) {
        Path file = directory.resolve(mail.id());
        Files.move(file, freed != null && story.chance(0.3) ? freed : directory.resolve(newName()));
        freed = file;
      }
    }
    return "renamed";
  }

  @Override
  public boolean reuseKey(String folder, String id, String text) throws IOException {
    delete(folder, id);
    FileTrees.writeMessage(directory(folder).resolve(id), text, ++serial);
    return true;
  }

  @Override
  public void remove(String folder) throws IOException {
    FileTrees.remove(directory(folder));
  }

  /** New names sort anywhere among the old ones. */
  private String newName() {
    return (char) ('a' + story.below(26)) + "-" + top.getFileName() + ++serial + ".eml";
  }

  private Path directory(String folder) {
    return folder.equals(TOP) ? top : top.resolve(folder);
  }
}
