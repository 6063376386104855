package dev.mailmend.store.eml;

import dev.mailmend.store.Flags;
import dev.mailmend.store.disk.TreeFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The flags of an MH folder, whose messages are files with numbers as their names. */
final class MhSequences {
  static final String FILE = ".mh_sequences";
  private static final String UNSEEN = "unseen";
  private static final Map<String, String> FLAGS =
      Map.of("flagged", Flags.FLAGGED, "replied", Flags.ANSWERED);
  private static final Pattern RANGE = Pattern.compile("(\\d{1,18})(?:-(\\d{1,18}))?");

  /** MH and mutt delete a message by putting a comma or a hash sign before its number. */
  private static final Pattern NAME = Pattern.compile("([,#]?)(\\d{1,18})");

  private final boolean present;

  /** For each sequence, the last number of the range that starts at each number. */
  private final Map<String, NavigableMap<Long, Long>> sequences = new HashMap<>();

  MhSequences(@Nullable TreeFile file) throws IOException {
    present = file != null;
    String name = "";
    for (String line : TreeFile.lines(file)) {
      // A line that starts with white space continues the one before it.
      int colon = line.startsWith(" ") || line.startsWith("\t") ? -1 : line.indexOf(':');
      name = colon < 0 ? name : line.substring(0, colon).strip().toLowerCase(Locale.ROOT);
      for (Matcher range = RANGE.matcher(line.substring(colon + 1)); range.find(); ) {
        long first = Long.parseLong(range.group(1));
        long last = range.group(2) == null ? first : Long.parseLong(range.group(2));
        sequences.computeIfAbsent(name, unused -> new TreeMap<>()).merge(first, last, Math::max);
      }
    }
    for (NavigableMap<Long, Long> ranges : sequences.values()) {
      // Ranges may overlap, so each is made to reach as far as any before it.
      long reach = 0;
      for (Map.Entry<Long, Long> range : ranges.entrySet()) {
        reach = Math.max(reach, range.getValue());
        range.setValue(reach);
      }
    }
  }

  /** The folder's own record, or the flags within the message if the file is not one of MH. */
  Flags flags(String fileName, Flags within) {
    Matcher name = present ? NAME.matcher(fileName) : null;
    if (name == null || !name.matches()) {
      return within;
    } else if (!name.group(1).isEmpty()) {
      return Flags.of(List.of(Flags.DELETED));
    }
    long number = Long.parseLong(name.group(2));
    List<String> flags = new ArrayList<>(has(UNSEEN, number) ? List.of() : List.of(Flags.SEEN));
    FLAGS.forEach(
        (sequence, flag) -> {
          if (has(sequence, number)) {
            flags.add(flag);
          }
        });
    return Flags.of(flags);
  }

  private boolean has(String sequence, long number) {
    Map.Entry<Long, Long> range =
        sequences.getOrDefault(sequence, Collections.emptyNavigableMap()).floorEntry(number);
    return range != null && number <= range.getValue();
  }
}
