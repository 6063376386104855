package dev.mailmend.store.mbox.format;

import dev.mailmend.store.Flags;
import dev.mailmend.store.mbox.format.StoreFields.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Flags as header fields: Status, X-Status and X-Keywords, Thunderbird's and Gmail's. */
public final class StatusFlags {
  /** The fields that {@link #lines} writes. */
  static final Set<Name> WRITTEN = Set.of(Name.STATUS, Name.X_STATUS, Name.X_KEYWORDS);

  private static final String LETTERS = "AFTD";
  private static final List<String> LETTER_FLAGS =
      List.of(Flags.ANSWERED, Flags.FLAGGED, Flags.DRAFT, Flags.DELETED);

  /** Thunderbird's nsMsgMessageFlags. Mail that is expunged stays in the file until compacting. */
  private static final Map<Integer, String> MOZILLA_BITS =
      Map.of(
          0x1, Flags.SEEN,
          0x2, Flags.ANSWERED,
          0x4, Flags.FLAGGED,
          0x8, Flags.DELETED,
          0x1000, "$Forwarded",
          0x200000, Flags.DELETED);

  private static final Pattern KEYWORD_GAP = Pattern.compile("[\\s,]+");

  private StatusFlags() {}

  public static Flags read(StoreFields fields) {
    if (fields.all().isEmpty()
        || (fields.all().size() == 1 && fields.first(Name.CONTENT_TYPE) != null)) {
      return Flags.NONE;
    }
    List<String> flags = new ArrayList<>(GmailLabels.flags(fields));
    String status = letters(fields.value(Name.STATUS));
    if (status.contains("R")) {
      flags.add(Flags.SEEN);
    }
    for (char letter : letters(fields.value(Name.X_STATUS)).toCharArray()) {
      if (LETTERS.indexOf(letter) >= 0) {
        flags.add(LETTER_FLAGS.get(LETTERS.indexOf(letter)));
      }
    }
    long bits =
        Math.max(0, fields.number(Name.MOZILLA_STATUS, 16))
            | Math.max(0, fields.number(Name.MOZILLA_STATUS_2, 16));
    MOZILLA_BITS.forEach(
        (bit, flag) -> {
          if ((bits & bit) != 0) {
            flags.add(flag);
          }
        });
    String keywords = fields.value(Name.X_KEYWORDS) + " " + fields.value(Name.MOZILLA_KEYS);
    if (!keywords.isBlank()) {
      KEYWORD_GAP.splitAsStream(keywords).filter(StatusFlags::isKeyword).forEach(flags::add);
    }
    return Flags.of(flags);
  }

  /** The lines, without their ends, that say these flags. */
  static List<String> lines(Flags flags) {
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
  private static boolean isKeyword(String word) {
    return !word.isEmpty()
        && word.chars().allMatch(c -> c > ' ' && c != 0x7F && ",(){%*\"\\]".indexOf(c) < 0);
  }
}
