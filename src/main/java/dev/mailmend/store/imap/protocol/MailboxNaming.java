package dev.mailmend.store.imap.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.store.ModifiedUtf7;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How an account names its mailboxes, and how those names map to folders' paths. A separator within
 * a level is percent-encoded, as in a Maildir, so that two folders do not fall into one.
 *
 * @param personal the prefixes of the user's own mailboxes, such as {@code INBOX.}; at least one
 * @param separator empty where there are no levels
 * @param foreign the prefixes of shared mailboxes and other users' (RFC 2342)
 * @param utf8 whether names are in UTF-8, and not in modified UTF-7
 */
public record MailboxNaming(
    List<String> personal, String separator, List<String> foreign, boolean utf8) {
  /** The characters that some servers refuse in a mailbox's name. */
  private static final String DISLIKED = "./\\~*%#\"^";

  /** The prefix of the first personal namespace, where new mailboxes go. */
  String prefix() {
    return personal.get(0);
  }

  public boolean isForeign(Mailbox mailbox) {
    return isForeign(mailbox.name(), mailbox.separator(), false);
  }

  /** Whether a mailbox made with this name could be shared, on a server that ignores case too. */
  public boolean mayBeForeign(String name) {
    return isForeign(name, separator, true);
  }

  /**
   * Whether the mailbox lies outside the user's own namespaces. The longest matching prefix
   * decides.
   */
  private boolean isForeign(String mailbox, String end, boolean ignoreCase) {
    String name = mailbox + end;
    int own = personal.stream().filter(name::startsWith).mapToInt(String::length).max().orElse(-1);
    return !mailbox.equals(Mailbox.INBOX)
        && foreign.stream()
            .filter(other -> other.length() > own)
            .anyMatch(other -> name.regionMatches(ignoreCase, 0, other, 0, other.length()));
  }

  /** The name without its personal namespace's prefix, with a slash between its levels. */
  public String withinNamespace(Mailbox mailbox) {
    String name = mailbox.name();
    int own = personal.stream().filter(name::startsWith).mapToInt(String::length).max().orElse(0);
    return String.join("/", levels(name.substring(own), mailbox.separator()));
  }

  /** The levels below the prefix. INBOX is a path of one level, like any other. */
  public List<String> path(Mailbox mailbox) {
    String name = mailbox.name();
    String below = name.startsWith(prefix()) ? name.substring(prefix().length()) : name;
    // What is left of INBOX.INBOX must not pass for the INBOX.
    return levels(below.equalsIgnoreCase(Mailbox.INBOX) ? name : below, mailbox.separator());
  }

  private static List<String> levels(String name, String separator) {
    String text = Mailbox.decode(name);
    if (separator.isEmpty()) {
      return List.of(text);
    }
    return Arrays.stream(text.split(Pattern.quote(separator), -1))
        .map(level -> level.replace(percent(separator.charAt(0)), separator))
        .toList();
  }

  /** Whether a level begins or ends with a space, or has two in a row, which servers may trim. */
  public boolean hasLooseSpaces(String name) {
    return levels(name, separator).stream().anyMatch(level -> (" " + level + " ").contains("  "));
  }

  /** The names to try for a path: the truest first, then those that a strict server may take. */
  public List<String> names(List<String> path) {
    if (path.size() == 1 && path.get(0).equalsIgnoreCase(Mailbox.INBOX)) {
      return List.of(Mailbox.INBOX);
    }
    return Stream.of(
            name(path, separator, MailboxNaming::percent),
            name(path, separator + DISLIKED, MailboxNaming::percent),
            name(path, separator + DISLIKED, c -> "_"))
        .distinct()
        .toList();
  }

  private String name(List<String> path, String unsafe, IntFunction<String> substitute) {
    IntFunction<String> spelling =
        c -> c < ' ' || unsafe.indexOf(c) >= 0 ? substitute.apply(c) : Character.toString(c);
    String name =
        path.stream()
            .map(level -> level.codePoints().mapToObj(spelling).collect(Collectors.joining()))
            .map(level -> level.isEmpty() ? "_" : level)
            .collect(Collectors.joining(separator.isEmpty() ? "/" : separator));
    return prefix()
        + (utf8 ? new String(name.getBytes(UTF_8), ISO_8859_1) : ModifiedUtf7.encode(name));
  }

  private static String percent(int c) {
    return String.format("%%%02X", c);
  }
}
