package dev.mailmend.store.maildir;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.Failures;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.NameTable;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import dev.mailmend.store.status.StatusFlags;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One folder's keywords as Courier keeps them (its README.imapkeywords): a file {@code :list}, and
 * later changes in a file for each message, named {@code NAME}, or {@code .N.NAME} once it has
 * aged.
 */
final class CourierKeywords implements Closeable {
  private static final String DIRECTORY = "courierimapkeywords";
  private static final String LIST = ":list";
  private static final Pattern AGED = Pattern.compile("\\.(\\d{1,9})\\.(.+)");

  /** Each message's place in {@link #sets}, from 1. Few sets serve any number of messages. */
  private final NameTable messages = new NameTable();

  private final List<List<String>> sets = new ArrayList<>();
  private final Map<List<String>, Integer> numbers = new HashMap<>();

  private CourierKeywords() throws IOException {}

  /** Whether the folder is Courier's. After a move to Dovecot its old files stay, and are stale. */
  static boolean serves(Path folder) {
    DiskDirectory directory = new DiskDirectory(folder);
    return (directory.directory(DIRECTORY) != null || directory.file("courierimapuiddb") != null)
        && directory.file(FlagLetters.FILE) == null;
  }

  /** Reads the folder's keywords, or returns null if it is not Courier's. */
  static @Nullable CourierKeywords read(TreeDirectory folder) throws IOException {
    TreeDirectory directory = folder.directory(DIRECTORY);
    if (directory == null || folder.file(FlagLetters.FILE) != null) {
      return null;
    }
    CourierKeywords keywords = new CourierKeywords();
    try {
      keywords.readList(directory.file(LIST));
      keywords.readChanges(directory);
      return keywords;
    } catch (IOException e) {
      keywords.close();
      throw Failures.cannot("read the keywords in " + folder.name() + "/" + DIRECTORY, e);
    }
  }

  /** Gives a message these keywords and no others, by a change that Courier takes into its list. */
  static void write(Path folder, MaildirName name, List<String> keywords, Path top)
      throws IOException {
    Path directory = folder.resolve(DIRECTORY);
    if (Durable.createDirectories(directory)) {
      new MaildirOwner(top).giveToOwner(directory);
    }
    ControlFiles.write(directory.resolve(FileNames.path(name.base())), keywords, top);
  }

  List<String> of(MaildirName name) throws IOException {
    int number = messages.get(name.unique());
    return number == 0 ? List.of() : sets.get(number - 1);
  }

  @Override
  public void close() throws IOException {
    messages.close();
  }

  /** The list has the keywords, a blank line, and for each message its name and their indexes. */
  private void readList(@Nullable TreeFile file) throws IOException {
    if (file == null) {
      return;
    }
    try (BufferedReader lines = new BufferedReader(new InputStreamReader(file.open(), UTF_8))) {
      Map<String, String> byIndex = new HashMap<>();
      for (String line = lines.readLine();
          line != null && !line.isEmpty();
          line = lines.readLine()) {
        byIndex.put(Integer.toString(byIndex.size()), line);
      }
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        int colon = line.lastIndexOf(':');
        List<String> keywords = new ArrayList<>();
        for (String index : line.substring(colon + 1).split(" ", -1)) {
          keywords.add(byIndex.getOrDefault(index, ""));
        }
        put(line.substring(0, Math.max(0, colon)), keywords);
      }
    }
  }

  private void readChanges(TreeDirectory directory) throws IOException {
    try (NameTable latest = new NameTable()) {
      directory.list(
          file -> {
            Matcher aged = AGED.matcher(file.name());
            String name = aged.matches() ? aged.group(2) : file.name();
            int age = aged.matches() ? Integer.parseInt(aged.group(1)) + 1 : Integer.MAX_VALUE;
            if (!name.equals(LIST) && age > latest.get(name)) {
              latest.put(name, age);
              put(name, TreeFile.lines(directory.file(file.name())));
            }
          },
          none -> {});
    }
  }

  private void put(String fileName, List<String> words) throws IOException {
    List<String> set = StatusFlags.keywords(String.join(" ", words));
    if (numbers.putIfAbsent(set, sets.size() + 1) == null) {
      sets.add(set);
    }
    messages.put(MaildirReader.unique(fileName), numbers.getOrDefault(set, 0));
  }
}
