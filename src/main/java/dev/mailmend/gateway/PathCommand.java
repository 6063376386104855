package dev.mailmend.gateway;

import dev.mailmend.store.smtp.Extensions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * MAIL or RCPT. The address is not judged here: that is for the next hop.
 *
 * @param verb {@link #MAIL} or {@link #RCPT}
 * @param address as it stood between the angle brackets; empty for the null sender
 * @param parameters each as it came, such as {@code RET=HDRS}
 */
public record PathCommand(String verb, String address, List<String> parameters) {
  static final String MAIL = "MAIL FROM:";
  static final String RCPT = "RCPT TO:";

  private static final Map<String, String> EXTENSION_BY_PARAMETER =
      Map.of(
          MAIL + "SIZE", Extensions.SIZE,
          MAIL + "BODY", Extensions.EIGHT_BIT,
          MAIL + "SMTPUTF8", Extensions.UTF8,
          MAIL + "RET", Extensions.DSN,
          MAIL + "ENVID", Extensions.DSN,
          RCPT + "NOTIFY", Extensions.DSN,
          RCPT + "ORCPT", Extensions.DSN);

  /**
   * Null for bad syntax. Like Postfix, which hands its clients' commands to a proxy filter as they
   * came, it allows space before the path, and a path without brackets.
   */
  static @Nullable PathCommand parse(String verb, String line) {
    if (!line.regionMatches(true, 0, verb, 0, verb.length()) || hasControls(line)) {
      return null;
    }
    String rest = line.substring(verb.length()).strip();
    int end = pathEnd(rest);
    if (end <= 0) {
      return null;
    }
    boolean bracketed = rest.startsWith("<") && rest.startsWith(">", end - 1);
    String address = bracketed ? rest.substring(1, end - 1) : rest.substring(0, end);
    if (address.isEmpty() && verb.equals(RCPT)) {
      return null;
    }
    String words = rest.substring(end).strip();
    return new PathCommand(verb, address, words.isEmpty() ? List.of() : List.of(words.split(" +")));
  }

  static boolean hasControls(String line) {
    return line.chars().anyMatch(Character::isISOControl);
  }

  /** The first space outside quotes and brackets, or -1 if those do not pair. */
  private static int pathEnd(String text) {
    boolean quoted = false;
    int depth = 0;
    for (int i = 0; i < text.length() && depth >= 0; i++) {
      char c = text.charAt(i);
      if (c == '"') {
        quoted = !quoted;
      } else if (quoted) {
        i += c == '\\' ? 1 : 0;
      } else if (c == '<' || c == '>') {
        depth += c == '<' ? 1 : -1;
      } else if (c == ' ' && depth == 0) {
        return i;
      }
    }
    return quoted || depth != 0 ? -1 : text.length();
  }

  /** The value of a parameter, which is empty if it has none, or null without the parameter. */
  @Nullable String value(String keyword) {
    for (String parameter : parameters) {
      if (keyword(parameter).equals(keyword)) {
        return parameter.substring(Math.min(keyword.length() + 1, parameter.length()));
      }
    }
    return null;
  }

  PathCommand without(String keyword) {
    List<String> kept = new ArrayList<>(parameters);
    kept.removeIf(parameter -> keyword(parameter).equals(keyword));
    return new PathCommand(verb, address, kept);
  }

  /** The first parameter that these extensions do not cover, if any. */
  @Nullable String unsupported(Extensions extensions) {
    for (String parameter : parameters) {
      String keyword = keyword(parameter);
      String needed = EXTENSION_BY_PARAMETER.get(verb + keyword);
      if (needed == null
          || !extensions.has(needed)
          || (keyword.equals("BODY") && !parameter.matches("(?i)BODY=(7BIT|8BITMIME)"))) {
        return parameter;
      }
    }
    return null;
  }

  private static String keyword(String parameter) {
    return parameter.split("=", 2)[0].toUpperCase(Locale.ROOT);
  }

  /** The command as it is passed on. */
  String line() {
    String path = verb + "<" + address + ">";
    return parameters.isEmpty() ? path : path + " " + String.join(" ", parameters);
  }
}
