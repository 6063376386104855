package dev.mailmend.store.maildir;

import dev.mailmend.io.file.DotLock;
import dev.mailmend.store.Flags;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The flags in one folder's file names: capitals for IMAP's own, a to z by dovecot-keywords. */
final class FlagLetters {
  static final String FILE = "dovecot-keywords";
  private static final int KEYWORDS = 26;
  private static final String NO_ATOM = "(){%*\"\\]\u007F";
  private static final String CAPITALS = "DFRST";
  private static final List<String> SYSTEM_FLAGS =
      List.of(Flags.DRAFT, Flags.FLAGGED, Flags.ANSWERED, Flags.SEEN, Flags.DELETED);
  private static final Pattern LINE = Pattern.compile("(\\d{1,2}) (\\S+)\\s*");

  private final TreeDirectory directory;
  private final Map<Integer, String> keywords = new TreeMap<>();
  private final Set<String> leftOut = new HashSet<>();

  FlagLetters(Path directory) throws IOException {
    this(new DiskDirectory(directory));
  }

  FlagLetters(TreeDirectory directory) throws IOException {
    this.directory = directory;
    load();
  }

  Flags flags(@Nullable String letters) {
    if (letters == null || letters.isEmpty()) {
      return Flags.NONE;
    }
    List<String> names = new ArrayList<>();
    for (int i = 0; i < letters.length(); i++) {
      char letter = letters.charAt(i);
      if (CAPITALS.indexOf(letter) >= 0) {
        names.add(SYSTEM_FLAGS.get(CAPITALS.indexOf(letter)));
      } else if (letter == 'P') {
        names.add("$Forwarded");
      } else if (letter >= 'a' && letter <= 'z') {
        // Dovecot shows a letter that the file does not explain under this name too.
        names.add(keywords.getOrDefault(letter - 'a', "unknown-" + (letter - 'a')));
      }
    }
    return Flags.of(names);
  }

  /** The letters for these flags, keeping those of the old ones that still hold or mean nothing. */
  String letters(Flags flags, String old) {
    if (flags.names().isEmpty() && old.isEmpty()) {
      return "";
    }
    Set<Character> letters = new TreeSet<>();
    Set<String> missing = new HashSet<>(flags.names());
    for (int i = 0; i < old.length(); i++) {
      List<String> meaning = flags(old.substring(i, i + 1)).names();
      if (flags.names().containsAll(meaning)) {
        letters.add(old.charAt(i));
        missing.removeAll(meaning);
      }
    }
    missing.forEach(flag -> letter(flag).ifPresent(letters::add));
    return letters.stream().map(String::valueOf).collect(Collectors.joining());
  }

  /** Gives each new keyword among these a letter, durably, while letters last. */
  void admit(Stream<Flags> all, Path top) throws IOException {
    List<String> fresh =
        all.flatMap(flags -> flags.names().stream())
            .filter(flag -> letter(flag).isEmpty() && !leftOut.contains(flag))
            .distinct()
            .toList();
    if (fresh.isEmpty()) {
      return;
    }
    Path onDisk = Objects.requireNonNull(directory.onDisk());
    // Dovecot changes the file under this lock.
    try (DotLock lock = DotLock.acquire(onDisk.resolve("dovecot-uidlist"))) {
      load();
      fresh.forEach(this::assign);
      List<String> lines = new ArrayList<>();
      keywords.forEach((index, keyword) -> lines.add(index + " " + keyword));
      ControlFiles.write(onDisk.resolve(FILE), lines, top);
    }
  }

  /** The flags that got no letter: a folder has only 26, and only for plain keywords. */
  Set<String> leftOut() {
    return Set.copyOf(leftOut);
  }

  /** The keywords among these flags, for a server that gives them no letters. */
  List<String> unlettered(Flags flags) {
    List<String> keywords = new ArrayList<>();
    for (String flag : flags.names()) {
      if (isAtom(flag)) {
        keywords.add(flag);
      } else if (!SYSTEM_FLAGS.contains(flag)) {
        leftOut.add(flag);
      }
    }
    return keywords;
  }

  private static boolean isAtom(String keyword) {
    return keyword.chars().allMatch(c -> c > ' ' && NO_ATOM.indexOf(c) < 0);
  }

  private void assign(String keyword) {
    if (letter(keyword).isPresent()) {
      return;
    }
    int free = 0;
    while (keywords.containsKey(free)) {
      free++;
    }
    if (free < KEYWORDS && isAtom(keyword)) {
      keywords.put(free, keyword);
    } else {
      leftOut.add(keyword);
    }
  }

  private Optional<Character> letter(String flag) {
    if (SYSTEM_FLAGS.contains(flag)) {
      return Optional.of(CAPITALS.charAt(SYSTEM_FLAGS.indexOf(flag)));
    }
    return keywords.entrySet().stream()
        .filter(keyword -> keyword.getKey() < KEYWORDS && keyword.getValue().equalsIgnoreCase(flag))
        .map(keyword -> (char) ('a' + keyword.getKey()))
        .findFirst();
  }

  private void load() throws IOException {
    for (String line : TreeFile.lines(directory.file(FILE))) {
      Matcher entry = LINE.matcher(line);
      if (entry.matches()) {
        keywords.put(Integer.parseInt(entry.group(1)), entry.group(2));
      }
    }
  }
}
