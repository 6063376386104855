package dev.mailmend.gateway.hop;

import dev.mailmend.store.smtp.Extensions;
import dev.mailmend.store.smtp.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * MAIL or RCPT, read as loosely as Postfix reads it, since Postfix hands its clients' commands to a
 * proxy filter as they came. The path is not judged here: that is for the next hop.
 *
 * @param verb {@link #MAIL} or {@link #RCPT}
 * @param path as it came, with angle brackets added if it had none
 * @param parameters each as it came, such as {@code RET=HDRS}
 */
public record PathCommand(String verb, String path, List<String> parameters) {
  public static final String MAIL = "MAIL FROM:";
  public static final String RCPT = "RCPT TO:";

  static final String BODY = "BODY";

  private static final Pattern VERB = Pattern.compile("(?i)(?:(MAIL)\\s+FROM|RCPT\\s+TO)\\s*:");
  private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");
  private static final Map<String, String> EXTENSION_BY_PARAMETER =
      Map.of(
          MAIL + "SIZE", Extensions.SIZE,
          MAIL + BODY, Extensions.EIGHT_BIT,
          MAIL + "SMTPUTF8", Extensions.UTF8,
          MAIL + "RET", Extensions.DSN,
          MAIL + "ENVID", Extensions.DSN,
          RCPT + "NOTIFY", Extensions.DSN,
          RCPT + "ORCPT", Extensions.DSN);

  /**
   * Returns null for bad syntax. AUTH= is dropped: it counts only from a client that has logged in
   * (RFC 4954 §5), and Postfix passes it to a proxy filter unasked.
   */
  public static @Nullable PathCommand parse(String line) {
    Matcher verb = VERB.matcher(line);
    List<String> words = verb.lookingAt() ? words(line.substring(verb.end())) : List.of();
    if (words.isEmpty()) {
      return null;
    }
    String path = words.get(0).contains("<") ? words.get(0) : "<" + words.get(0) + ">";
    return new PathCommand(
            verb.group(1) != null ? MAIL : RCPT, path, words.subList(1, words.size()))
        .without("AUTH");
  }

  /** Splits at the blanks that stand outside quotes and angle brackets, and are not escaped. */
  private static List<String> words(String text) {
    List<String> words = new ArrayList<>();
    boolean quoted = false;
    int depth = 0;
    int start = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\\') {
        i++;
      } else if (c == '"') {
        quoted = !quoted;
      } else if (!quoted && (c == '<' || c == '>')) {
        depth = Math.max(0, depth + (c == '<' ? 1 : -1));
      } else if (!quoted && depth == 0 && (c == ' ' || (c >= '\t' && c <= '\r'))) {
        words.add(text.substring(start, i));
        start = i + 1;
      }
    }
    words.add(text.substring(start));
    words.removeIf(String::isEmpty);
    return words;
  }

  /** The path without its brackets and controls, for a header or the log. */
  public String address() {
    int from = path.startsWith("<") ? 1 : 0;
    int to = path.length() - (from == 1 && path.endsWith(">") ? 1 : 0);
    return CONTROL.matcher(path.substring(from, to)).replaceAll(" ");
  }

  public boolean has(String keyword) {
    return value(keyword) != null;
  }

  /** The value of SIZE=, or 0 without one. It must have passed {@link #objection}. */
  public long declaredSize() {
    String size = verb.equals(MAIL) ? value(Extensions.SIZE) : null;
    return size == null ? 0 : (long) Double.parseDouble(size);
  }

  /** The gateway's own refusal of a parameter, if any. Those that it does not know go on. */
  public @Nullable Reply objection(Supplier<Extensions> offer) {
    String size = value(Extensions.SIZE);
    if (size != null && !size.matches("\\d+")) {
      return new Reply(501, "5.5.4 SIZE needs a number");
    }
    return refusalOf(
        parameter ->
            (needsDsn(parameter) && !offer.get().has(Extensions.DSN))
                || (keyword(parameter).equals(BODY)
                    && !parameter.matches("(?i)BODY=(7BIT|8BITMIME)")));
  }

  /** The refusal of a parameter that the gateway does not know, where no server can be asked. */
  public @Nullable Reply refusalOfUnknown() {
    return refusalOf(parameter -> !EXTENSION_BY_PARAMETER.containsKey(verb + keyword(parameter)));
  }

  private @Nullable Reply refusalOf(Predicate<String> unsupported) {
    return parameters.stream()
        .filter(unsupported)
        .findFirst()
        .map(parameter -> new Reply(555, "5.5.4 Unsupported option: " + parameter))
        .orElse(null);
  }

  boolean needsDsn() {
    return parameters.stream().anyMatch(this::needsDsn);
  }

  private boolean needsDsn(String parameter) {
    return Extensions.DSN.equals(EXTENSION_BY_PARAMETER.get(verb + keyword(parameter)));
  }

  PathCommand without(String keyword) {
    List<String> kept = new ArrayList<>(parameters);
    kept.removeIf(parameter -> keyword(parameter).equals(keyword));
    return new PathCommand(verb, path, kept);
  }

  /** Gives SIZE= another value, if the command has one. */
  PathCommand withSize(long size) {
    List<String> changed = new ArrayList<>(parameters);
    changed.replaceAll(one -> keyword(one).equals(Extensions.SIZE) ? "SIZE=" + size : one);
    return new PathCommand(verb, path, changed);
  }

  /** The command as it is passed on. */
  String line() {
    return parameters.isEmpty() ? verb + path : verb + path + " " + String.join(" ", parameters);
  }

  /** The value of a parameter, which is empty if it has none, or null without the parameter. */
  private @Nullable String value(String keyword) {
    for (String parameter : parameters) {
      if (keyword(parameter).equals(keyword)) {
        return parameter.substring(Math.min(keyword.length() + 1, parameter.length()));
      }
    }
    return null;
  }

  private static String keyword(String parameter) {
    return parameter.split("=", 2)[0].toUpperCase(Locale.ROOT);
  }
}
