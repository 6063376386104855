package dev.mailmend.store.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.FileNames;
import java.util.HexFormat;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes one level of a folder's name as a file name that leads nowhere else and that no other name
 * shares, by percent-encoding as little as will do.
 *
 * @param special characters that mean something to the store, beside the slash
 * @param reserved whole names that do; their first and last character are encoded
 */
public record FolderNames(String special, Predicate<String> reserved) {
  private static final String EMPTY = "%";
  private static final Pattern ESCAPE = Pattern.compile("%[0-7][0-9A-F]");

  public String encode(String name) {
    if (name.isEmpty()) {
      return EMPTY;
    }
    boolean taken = name.equals(EMPTY) || Directories.isOurs(name) || reserved.test(name);
    Matcher escape = ESCAPE.matcher(name);
    StringBuilder encoded = new StringBuilder();
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      boolean unsafe =
          c < ' '
              || c == '/'
              || special.indexOf(c) >= 0
              || (c == '.' && i == 0)
              || (c == '%' && escape.region(i, name.length()).lookingAt())
              || (taken && c < 0x80 && (i == 0 || i == name.length() - 1));
      encoded.append(unsafe ? String.format("%%%02X", (int) c) : c);
    }
    return encoded.toString();
  }

  /** A name that {@link #encode} would not have written is taken as it is. */
  public String decode(String fileName) {
    String name = fileName.equals(EMPTY) ? "" : ESCAPE.matcher(fileName).replaceAll(this::unescape);
    return encode(name).equals(fileName) ? name : fileName;
  }

  /** Cuts a name that is too long for a file, and ends it with a digest of the whole. */
  public static String fit(String fileName) {
    int roomForSuffixes = 15;
    if (fileName.getBytes(UTF_8).length <= FileNames.MAX_BYTES - roomForSuffixes) {
      return fileName;
    }
    return FileNames.shorten(fileName, 200)
        + "~"
        + UUID.nameUUIDFromBytes(fileName.getBytes(UTF_8));
  }

  private String unescape(MatchResult escape) {
    return Matcher.quoteReplacement(
        Character.toString(HexFormat.fromHexDigits(escape.group().substring(1))));
  }
}
