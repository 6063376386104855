package dev.mailmend.store.imap.protocol;

import dev.mailmend.store.Flags;
import dev.mailmend.store.ModifiedUtf7;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Flags as they stand on the wire (RFC 3501 §2.3.2). */
public final class FlagNames {
  private static final List<String> SYSTEM =
      List.of(Flags.SEEN, Flags.ANSWERED, Flags.FLAGGED, Flags.DELETED, Flags.DRAFT);
  private static final String ATOM_SPECIALS = " (){%*\"\\]";

  private FlagNames() {}

  static Flags read(String @Nullable [] names) {
    if (names == null) {
      return Flags.NONE;
    }
    List<String> kept = new ArrayList<>(names.length);
    for (String name : names) {
      if (!name.isEmpty() && !name.equalsIgnoreCase("\\Recent")) {
        kept.add(usualCase(name));
      }
    }
    return Flags.of(kept);
  }

  /**
   * A keyword must be an atom. Other text is encoded as Thunderbird encodes its tags, and what
   * would still be syntax becomes an underscore.
   */
  public static String write(String name) {
    if (isSystem(name) || isAtom(name)) {
      return name;
    }
    char[] atom = ModifiedUtf7.encode(name).toCharArray();
    for (int i = 0; i < atom.length; i++) {
      atom[i] = isAtomChar(atom[i]) ? atom[i] : '_';
    }
    return atom.length == 0 ? "_" : new String(atom);
  }

  public static boolean isSystem(String name) {
    return SYSTEM.contains(name);
  }

  private static String usualCase(String name) {
    for (String flag : SYSTEM) {
      if (flag.equalsIgnoreCase(name)) {
        return flag;
      }
    }
    return name;
  }

  private static boolean isAtom(String name) {
    return !name.isEmpty() && name.chars().allMatch(FlagNames::isAtomChar);
  }

  private static boolean isAtomChar(int c) {
    return c > ' ' && c <= '~' && ATOM_SPECIALS.indexOf(c) < 0;
  }
}
