package dev.mailmend.job;

import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** One {@code --map-regex}: it replaces each match in a folder's name. */
public record FolderRewrite(Pattern pattern, String replacement) {
  /** Reads RE=TO, so that a pattern or replacement that cannot work fails before the job starts. */
  public static FolderRewrite of(String text) {
    int equals = divider(text);
    if (equals <= 0) {
      throw new IllegalArgumentException("expected RE=TO, as in '^Old/(.*)=$1', not " + text);
    }
    String regex = text.substring(0, equals);
    String replacement = text.substring(equals + 1);
    try {
      Pattern pattern = Pattern.compile(regex);
      // Java reads a replacement only after a match, which the empty alternative brings about.
      String unused = Pattern.compile("|" + regex).matcher("").replaceFirst(replacement);
      return new FolderRewrite(pattern, replacement);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "%s is no regular expression: %s; the last = divides RE from TO"
              .formatted(regex, e.getDescription()),
          e);
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new IllegalArgumentException(
          "cannot replace %s by %s: %s; write \\$ for a dollar sign and \\\\ for a backslash"
              .formatted(regex, replacement, e.getMessage()),
          e);
    }
  }

  /** Finds the last = without a backslash, since a pattern needs a bare one in its lookarounds. */
  private static int divider(String text) {
    int last = -1;
    for (int at = 0; at < text.length(); at += text.charAt(at) == '\\' ? 2 : 1) {
      last = text.charAt(at) == '=' ? at : last;
    }
    return last;
  }

  boolean matches(String name) {
    return pattern.matcher(name).find();
  }

  String apply(String name) {
    return pattern.matcher(name).replaceAll(replacement);
  }
}
