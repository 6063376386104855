package dev.mailmend.store.status;

import dev.mailmend.store.Flags;
import dev.mailmend.store.status.StoreFields.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Flags as the fields Status, X-Status and X-Keywords. */
public final class StatusFlags {
  /** The fields that {@link #lines} writes. */
  public static final Set<Name> WRITTEN = Set.of(Name.STATUS, Name.X_STATUS, Name.X_KEYWORDS);

  private static final String LETTERS = "AFTD";
  private static final List<String> LETTER_FLAGS =
      List.of(Flags.ANSWERED, Flags.FLAGGED, Flags.DRAFT, Flags.DELETED);

  private static final Pattern KEYWORD_GAP = Pattern.compile("[\\s,]+");

  private static final Pattern SYSTEM_FLAG =
      Pattern.compile("(?i)\\\\(seen|answered|flagged|deleted|draft|recent)");

  private StatusFlags() {}

  static List<String> read(StoreFields fields) {
    List<String> flags = new ArrayList<>(keywords(fields.value(Name.X_KEYWORDS)));
    if (letters(fields.value(Name.STATUS)).contains("R")) {
      flags.add(Flags.SEEN);
    }
    for (char letter : letters(fields.value(Name.X_STATUS)).toCharArray()) {
      if (LETTERS.indexOf(letter) >= 0) {
        flags.add(LETTER_FLAGS.get(LETTERS.indexOf(letter)));
      }
    }
    return flags;
  }

  /**
   * Odd words count too, so that a destination names what it drops; but none sets a system flag.
   */
  public static List<String> keywords(String list) {
    return list.isBlank()
        ? List.of()
        : KEYWORD_GAP
            .splitAsStream(list)
            .filter(word -> !word.isEmpty() && !SYSTEM_FLAG.matcher(word).matches())
            .toList();
  }

  /** The lines, without their ends, that say these flags. */
  public static List<String> lines(Flags flags) {
    List<String> lines =
        new ArrayList<>(List.of(Name.STATUS.line(flags.has(Flags.SEEN) ? "RO" : "O")));
    StringBuilder letters = new StringBuilder();
    for (int i = 0; i < LETTERS.length(); i++) {
      letters.append(flags.has(LETTER_FLAGS.get(i)) ? LETTERS.substring(i, i + 1) : "");
    }
    if (!letters.isEmpty()) {
      lines.add(Name.X_STATUS.line(letters.toString()));
    }
    List<String> keywords = flags.names().stream().filter(StatusFlags::isKeyword).toList();
    int perLine = 8;
    for (int i = 0; i < keywords.size(); i += perLine) {
      String some = String.join(" ", keywords.subList(i, Math.min(keywords.size(), i + perLine)));
      lines.add(i == 0 ? Name.X_KEYWORDS.line(some) : " " + some);
    }
    return lines;
  }

  /** The flags that {@link #lines} cannot say so that they are read back. */
  public static List<String> unwritable(Flags flags) {
    return flags.names().isEmpty()
        ? List.of()
        : flags.names().stream()
            .filter(
                flag ->
                    !flag.equals(Flags.SEEN) && !LETTER_FLAGS.contains(flag) && !isKeyword(flag))
            .toList();
  }

  /** Other programs put words in fields of these names, such as "X-Status: Delivered". */
  private static String letters(String value) {
    return value.chars().allMatch(c -> "ROUNAFTDr $".indexOf(c) >= 0) ? value : "";
  }

  /** An atom, as RFC 3501 §9 asks of a keyword, without the comma that parts keywords here. */
  public static boolean isKeyword(String word) {
    return !word.isEmpty()
        && word.chars().allMatch(c -> c > ' ' && c != 0x7F && ",(){%*\"\\]".indexOf(c) < 0);
  }
}
