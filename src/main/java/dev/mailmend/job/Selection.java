package dev.mailmend.job;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Which folders and messages a job takes, and the names that folders and flags get.
 *
 * @param include if not empty, only these folders are taken
 * @param exclude wins over {@code include}
 * @param renames the first that fits is applied
 * @param rewrites all are applied in their order, after {@code renames}
 * @param since the first arrival time taken; mail without one is always taken
 * @param before the first arrival time left out
 * @param skips single messages that are left out
 */
public record Selection(
    List<FolderPattern> include,
    List<FolderPattern> exclude,
    List<Rename> renames,
    List<FolderRewrite> rewrites,
    List<FlagRename> flagRenames,
    @Nullable Instant since,
    @Nullable Instant before,
    long maxSize,
    boolean skipDeleted,
    List<Skip> skips) {

  /** A folder's name, with {@code *} and {@code ?} as wildcards. It stands for the children too. */
  public record FolderPattern(String text, Pattern pattern) {
    public static FolderPattern of(String text) {
      StringBuilder regex = new StringBuilder();
      String.join("/", pathOf(text))
          .codePoints()
          .forEach(
              c ->
                  regex.append(
                      c == '*' ? ".*" : c == '?' ? "." : Pattern.quote(Character.toString(c))));
      int flags = Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE | Pattern.DOTALL;
      return new FolderPattern(text, Pattern.compile(regex + "(?:/.*)?", flags));
    }

    boolean matches(Folder folder) {
      return pattern.matcher(folder.name()).matches();
    }
  }

  /** Gives a folder, with its children, another name. An empty {@code from} is the whole tree. */
  public record Rename(List<String> from, List<String> to) {
    /** Reads FROM=TO. */
    public static Rename of(String text) {
      int equals = text.indexOf('=');
      if (equals < 0) {
        throw new IllegalArgumentException("expected FROM=TO, not " + text);
      }
      return new Rename(pathOf(text.substring(0, equals)), pathOf(text.substring(equals + 1)));
    }

    boolean matches(Folder folder) {
      List<String> path = named(folder);
      return path.size() >= from.size()
          && String.join("/", path.subList(0, from.size()))
              .equalsIgnoreCase(String.join("/", from));
    }

    Folder apply(Folder folder) {
      List<String> path = named(folder);
      List<String> renamed = new ArrayList<>(to);
      renamed.addAll(path.subList(from.size(), path.size()));
      return moved(folder, renamed);
    }

    private static List<String> named(Folder folder) {
      return folder.path().isEmpty() ? List.of(folder.name()) : folder.path();
    }
  }

  /** One message, as FOLDER:ID. Both parts may hold colons, so the text is never split. */
  public record Skip(String text) {
    public Skip {
      if (!text.matches("(?s).+:.+")) {
        throw new IllegalArgumentException("expected FOLDER:ID, as in INBOX:4711, not " + text);
      }
    }

    boolean matches(Folder folder, String id) {
      String name = folder.name();
      return text.length() == name.length() + 1 + id.length()
          && text.endsWith(":" + id)
          && text.regionMatches(folder.path().isEmpty(), 0, name, 0, name.length());
    }
  }

  public boolean takes(Folder folder) {
    return (include.isEmpty() || include.stream().anyMatch(pattern -> pattern.matches(folder)))
        && exclude.stream().noneMatch(pattern -> pattern.matches(folder));
  }

  /**
   * Whether the message is taken. One over {@link #maxSize} is named, so the caller checks that.
   */
  boolean takes(Entry entry) {
    Instant arrival = entry.arrival();
    if (arrival != null
        && ((since != null && arrival.isBefore(since))
            || (before != null && !arrival.isBefore(before)))) {
      return false;
    }
    return !(skipDeleted && entry.flags().has(Flags.DELETED));
  }

  /** Returns the entry with the flags that the copy gets. */
  Entry reflagged(Entry entry) {
    if (flagRenames.isEmpty()) {
      return entry;
    }
    Flags flags = FlagRename.apply(flagRenames, entry.flags());
    return new Entry(entry.id(), entry.key(), entry.size(), flags, entry.arrival());
  }

  Mail reflagged(Mail mail) {
    return flagRenames.isEmpty()
        ? mail
        : new Mail(
            mail.folder(), reflagged(mail.entry()), mail.content(), mail.envelope(), mail.origin());
  }

  public Folder target(Folder folder) {
    Folder renamed = renamed(folder);
    String name = renamed.name();
    for (FolderRewrite rewrite : rewrites) {
      name = rewrite.apply(name);
    }
    return name.equals(renamed.name()) ? renamed : moved(folder, pathOf(name));
  }

  private Folder renamed(Folder folder) {
    return renames.stream()
        .filter(rename -> rename.matches(folder))
        .findFirst()
        .map(rename -> rename.apply(folder))
        .orElse(folder);
  }

  /** The patterns and renames that fit none of these folders, which are likely mistyped. */
  List<String> unused(List<Folder> folders) {
    List<String> unused = new ArrayList<>();
    for (List<FolderPattern> patterns : List.of(include, exclude)) {
      patterns.stream()
          .filter(pattern -> folders.stream().noneMatch(pattern::matches))
          .forEach(pattern -> unused.add(pattern.text()));
    }
    renames.stream()
        .filter(rename -> folders.stream().noneMatch(rename::matches))
        .forEach(rename -> unused.add(String.join("/", rename.from())));
    List<String> names = folders.stream().map(folder -> renamed(folder).name()).toList();
    for (FolderRewrite rewrite : rewrites) {
      if (names.stream().noneMatch(rewrite::matches)) {
        unused.add("that matches " + rewrite.pattern());
      }
      names = names.stream().map(rewrite::apply).toList();
    }
    return unused;
  }

  private static Folder moved(Folder folder, List<String> path) {
    boolean top = path.size() == 1 && path.get(0).equalsIgnoreCase(Folder.TOP.name());
    // With its role, the folder would still land in the destination's own Sent or Trash.
    return new Folder(top ? List.of() : path, null, folder.subscribed(), null);
  }

  private static List<String> pathOf(String name) {
    return Pattern.compile("/")
        .splitAsStream(name.strip())
        .filter(part -> !part.isEmpty())
        .toList();
  }
}
