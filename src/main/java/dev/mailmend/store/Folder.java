package dev.mailmend.store;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A folder, named in no store's own syntax.
 *
 * @param path decoded names from the top, which may hold any character. The empty path is the
 *     location itself: an account's INBOX, the one IMAP folder that a location names, a Maildir's
 *     top, a lone mbox file, or the top of an eml tree.
 * @param role what the folder is for, where the store says so or its name is well known
 * @param subscribed true also where the store knows no subscriptions
 * @param origin what a store of the same kind needs to lay the folder out as it was
 */
public record Folder(
    List<String> path, @Nullable Role role, boolean subscribed, @Nullable Origin origin) {
  public static final Folder TOP = of(List.of());

  /** The special uses of RFC 6154. */
  public enum Role {
    ALL,
    ARCHIVE,
    DRAFTS,
    FLAGGED,
    JUNK,
    SENT,
    TRASH,
    /** Of RFC 8457. */
    IMPORTANT;

    /** Whether such a folder only shows mail that lies in others. */
    public boolean showsOtherMail() {
      return this == ALL || this == FLAGGED || this == IMPORTANT;
    }
  }

  public Folder {
    path = List.copyOf(path);
  }

  public static Folder of(List<String> path) {
    return new Folder(path, null, true, null);
  }

  /** Reads what {@link #key} wrote. */
  public static Folder ofKey(String key) {
    return of(
        Stream.of(key.split("/", -1))
            .skip(1)
            .map(part -> part.replace("%2F", "/").replace("%25", "%"))
            .toList());
  }

  /** A text that no other path has, unlike {@link #name}, since a part may hold a slash. */
  public String key() {
    StringBuilder key = new StringBuilder();
    for (String part : path) {
      key.append('/').append(part.replace("%", "%25").replace("/", "%2F"));
    }
    return key.toString();
  }

  /** The name that users see and match: the path joined by slashes, and INBOX for the top. */
  public String name() {
    return path.isEmpty() ? "INBOX" : String.join("/", path);
  }
}
