package dev.mailmend.codec;

import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.syntax.FieldTokens.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * Message ids (RFC 5322 §3.6.4). An id is handled as the text between the angle brackets, and
 * {@link #format} puts them back.
 */
public final class MessageIds {
  private static final Pattern DOMAIN = Pattern.compile("[\\w-]++(?:\\.[\\w-]++)*+");

  private MessageIds() {}

  /**
   * Returns a new, random id.
   *
   * @throws IllegalArgumentException if the domain is not a host name in ASCII
   */
  public static String generate(String domain) {
    return at(domain, UUID.randomUUID());
  }

  /**
   * Returns an id that depends only on the arguments, for a message that must get the same one each
   * time.
   *
   * @param seed what identifies the message, such as its header or a digest of it
   * @throws IllegalArgumentException if the domain is not a host name in ASCII
   */
  public static String derive(byte[] seed, String domain) {
    return at(domain, UUID.nameUUIDFromBytes(seed));
  }

  /** Returns ids as the value of a Message-ID, In-Reply-To or References field, unfolded. */
  public static String format(List<String> ids) {
    return ids.isEmpty() ? "" : "<" + String.join("> <", ids) + ">";
  }

  /** Returns the id in a Message-ID or Content-ID value, which may lack its angle brackets. */
  public static Optional<String> parse(String value) {
    return parseList(value).stream().findFirst();
  }

  /**
   * Returns the ids in a References or In-Reply-To value, in order. Comments, commas and the
   * phrases of old mailers are skipped, and so is folding inside an id. Only in a value without
   * angle brackets does a bare word with an at sign count as an id.
   */
  public static List<String> parseList(String value) {
    List<String> bracketed = new ArrayList<>();
    List<String> bare = new ArrayList<>();
    FieldTokens tokens = new FieldTokens(value, CharClasses.ATEXT);
    boolean inBrackets = false;
    int start = 0;
    for (int i = 0; i <= tokens.size(); i++) {
      boolean bracket = tokens.is(i, '<') || tokens.is(i, '>');
      boolean gap = tokens.is(i, Kind.SPACE) || tokens.is(i, ',');
      if (i == tokens.size() || bracket || (gap && !inBrackets)) {
        String id = tokens.withoutCfws(start, i);
        if (inBrackets ? !id.isEmpty() : id.indexOf('@') > 0) {
          (inBrackets ? bracketed : bare).add(id);
        }
        inBrackets = tokens.is(i, '<');
        start = i + 1;
      }
    }
    return List.copyOf(bracketed.isEmpty() ? bare : bracketed);
  }

  private static String at(String domain, UUID unique) {
    if (!DOMAIN.matcher(domain).matches()) {
      throw new IllegalArgumentException(
          "cannot make a message id: the domain must be a host name in ASCII, like example.org");
    }
    return unique + "@" + domain;
  }
}
