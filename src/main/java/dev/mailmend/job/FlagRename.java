package dev.mailmend.job;

import dev.mailmend.store.Flags;
import java.util.List;
import java.util.regex.Pattern;

/**
 * One {@code --map-flag}.
 *
 * @param to empty if the flag is dropped
 */
public record FlagRename(String from, String to) {
  private static final List<String> SYSTEM =
      List.of(Flags.SEEN, Flags.ANSWERED, Flags.FLAGGED, Flags.DELETED, Flags.DRAFT);

  /** A keyword is an atom (RFC 3501 §9). */
  private static final Pattern KEYWORD = Pattern.compile("[!-~&&[^(){%*\"\\\\\\]]]+");

  /** Reads FROM=TO. The last = divides them, since a source's keywords may hold one. */
  public static FlagRename of(String text) {
    int equals = text.lastIndexOf('=');
    String from = text.substring(0, Math.max(0, equals)).strip();
    if (from.isEmpty() || from.contains(" ")) {
      throw new IllegalArgumentException(
          "expected FROM=TO for one flag, as in '$label1=Urgent', not " + text);
    }
    String to = text.substring(equals + 1).strip();
    if (to.isEmpty() || KEYWORD.matcher(to).matches()) {
      return new FlagRename(from, to);
    }
    for (String flag : SYSTEM) {
      if (flag.equalsIgnoreCase(to)) {
        return new FlagRename(from, flag);
      }
    }
    throw new IllegalArgumentException(
        "%s is no flag; give one of %s, or a keyword in ASCII without spaces and ( ) { %% * \" \\ ]"
            .formatted(to, String.join(" ", SYSTEM)));
  }

  /** Gives each flag to the first rename that fits it, so that two flags can be swapped. */
  static Flags apply(List<FlagRename> renames, Flags flags) {
    return Flags.of(
        flags.names().stream()
            .map(name -> renamed(renames, name))
            .filter(name -> !name.isEmpty())
            .toList());
  }

  private static String renamed(List<FlagRename> renames, String name) {
    for (FlagRename rename : renames) {
      if (rename.from.equalsIgnoreCase(name)) {
        return rename.to;
      }
    }
    return name;
  }
}
