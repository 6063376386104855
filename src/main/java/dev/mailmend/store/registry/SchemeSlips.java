package dev.mailmend.store.registry;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.UserPaths;
import java.nio.file.Files;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells a mistyped scheme from a bare path, so that a slip never becomes a new local store. */
final class SchemeSlips {
  private static final int MOST_TYPOS = 2;

  /** A word before a colon, or anything before a colon and two slashes. */
  private static final Pattern WITH_COLON =
      Pattern.compile("\\W*([A-Za-z][A-Za-z+_ -]+\\d?s?) *:|([^/]*)://");

  /** A word before what may be left of a colon, as in {@code imaps//host}. */
  private static final Pattern WITHOUT_COLON =
      Pattern.compile("\\W*([A-Za-z+]+)(?:[;：]|\\.?//|(?<=\\+unix)/)");

  private SchemeSlips() {}

  /** Refuses text without a known scheme that looks as if it had one, unless it names a file. */
  static void refuse(String text) throws StoreException {
    Matcher withColon = WITH_COLON.matcher(text);
    Matcher without = WITHOUT_COLON.matcher(text);
    boolean colon = withColon.lookingAt();
    if (text.matches("(?s)[.~]*/.*") || (!colon && !without.lookingAt())) {
      return;
    }
    String word = colon ? withColon.group(withColon.group(1) != null ? 1 : 2) : without.group(1);
    Optional<String> meant = nearest(word.toLowerCase(Locale.ROOT), colon ? MOST_TYPOS : 0);
    // Locations has better words for a host and its port.
    boolean port = colon && meant.isEmpty() && text.substring(withColon.end()).matches("\\d+");
    if (port
        || (!colon && meant.isEmpty())
        || (!text.contains("://") && Files.exists(UserPaths.of(text)))) {
      return;
    }
    // The rest of the text is not repeated, since it may hold a password.
    throw StoreException.usage(
        "unknown kind of location "
            + (colon ? withColon : without).group()
            + (colon && text.startsWith("//", withColon.end()) ? "//" : "")
            + meant
                .map(prefix -> "; did you mean " + prefix + "? For")
                .orElse("; use " + Providers.oneOf(prefixes().stream()) + ". For")
            + " a path of that name, put ./ before it");
  }

  private static List<String> prefixes() {
    return Providers.ALL.stream()
        .flatMap(kind -> kind.schemes().stream().map(scheme -> scheme + kind.separator()))
        .toList();
  }

  private static Optional<String> nearest(String word, int mostTypos) {
    return prefixes().stream()
        .filter(prefix -> typos(word, prefix) <= Math.min(mostTypos, word.length() / 2))
        .min(Comparator.comparingInt(prefix -> typos(word, prefix)));
  }

  /** Counts letters that are added, dropped, replaced or swapped against the prefix's scheme. */
  private static int typos(String word, String prefix) {
    String scheme = prefix.substring(0, prefix.indexOf(':'));
    int[][] cost = new int[word.length() + 1][scheme.length() + 1];
    for (int i = 0; i <= word.length(); i++) {
      for (int j = 0; j <= scheme.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replaced = cost[i - 1][j - 1] + (word.charAt(i - 1) == scheme.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replaced, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && word.charAt(i - 1) == scheme.charAt(j - 2)
            && word.charAt(i - 2) == scheme.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[word.length()][scheme.length()];
  }
}
