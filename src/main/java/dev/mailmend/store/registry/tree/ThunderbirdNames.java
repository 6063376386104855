package dev.mailmend.store.registry.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a folder's name is long or unfit for a file, Thunderbird keeps its start and adds a hash of
 * the whole (NS_MsgHashIfNecessary). The name itself is one of the values in the folder's index,
 * and the hash tells which, so the index's tables need not be understood.
 */
final class ThunderbirdNames {
  private static final int HASH_DIGITS = 8;
  private static final int LONGEST_VALUE = 4096;
  private static final Pattern HASHED = Pattern.compile(".*[0-9a-f]{8}");
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:\r\n?|\n|(.))|\\$(\\p{XDigit}{2})");

  private ThunderbirdNames() {}

  /** The path with the names that Thunderbird shows. The directory holds its last level's index. */
  static List<String> shown(List<String> path, @Nullable TreeDirectory directory) {
    List<String> shown = new ArrayList<>(path);
    for (int i = path.size() - 1; i >= 0 && directory != null; i--) {
      if (HASHED.matcher(path.get(i)).matches()) {
        shown.set(i, shown(path.get(i), directory));
      }
      directory = directory.parent();
    }
    return shown;
  }

  /** What a run in place has made of a folder's index. It still tells what the folder is. */
  static String retiredIndex(String stored) {
    return FileNames.name(FileNames.companion(FileNames.path(stored + ".msf"), "stale"));
  }

  private static String shown(String stored, TreeDirectory directory) {
    for (String name : List.of(stored + ".msf", retiredIndex(stored))) {
      try {
        TreeFile file = directory.file(name);
        String found = file == null || file.whyNotRead() != null ? null : find(stored, file);
        if (found != null) {
          return found;
        }
      } catch (IOException unreadableIndex) {
        // The mail is whole without it, under the name of its file.
      }
    }
    return stored;
  }

  /** A value stands between "=" and ")", with a backslash or "$" before what it escapes. */
  private static @Nullable String find(String stored, TreeFile index) throws IOException {
    try (InputStream in = new BufferedInputStream(index.open())) {
      StringBuilder cell = new StringBuilder();
      boolean escaped = false;
      for (int c = in.read(); c >= 0; c = in.read()) {
        if (c == ')' && !escaped) {
          String value = unescape(cell.substring(cell.indexOf("=", cell.indexOf("(")) + 1));
          if (isStoredAs(value, stored)) {
            return value;
          }
          cell.setLength(0);
        } else if (cell.length() < LONGEST_VALUE) {
          cell.append((char) c);
        }
        escaped = c == '\\' && !escaped;
      }
      return null;
    }
  }

  private static String unescape(String value) {
    String bytes =
        ESCAPE
            .matcher(value)
            .replaceAll(
                escape ->
                    escape.group(2) != null
                        ? "\\" + (char) HexFormat.fromHexDigits(escape.group(2))
                        : "$1");
    return new String(bytes.getBytes(ISO_8859_1), UTF_8);
  }

  private static boolean isStoredAs(String name, String stored) {
    int hash = 1;
    for (byte b : name.getBytes(UTF_16LE)) {
      hash = 0x63c63cd9 * hash + 0x9c39c33d + (b & 0xFF);
    }
    return !name.isEmpty()
        && stored.endsWith(HexFormat.of().toHexDigits(hash))
        && name.startsWith(stored.substring(0, stored.length() - HASH_DIGITS));
  }
}
