package dev.mailmend.job.verify;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringTokenizer;
import org.jspecify.annotations.Nullable;

/**
 * A message of either side, as the {@link Inventory} gives it back.
 *
 * @param original the digest before mending, if that changed it
 * @param flags null if they are not compared
 * @param arrival in seconds since 1970, if it is known
 */
record ListedMessage(
    long row,
    boolean mail,
    String folder,
    String id,
    String messageId,
    String subject,
    String digest,
    @Nullable String original,
    String header,
    String body,
    String fields,
    @Nullable String flags,
    @Nullable String arrival,
    boolean deleted,
    MessageOutline.Traits traits) {

  static ListedMessage read(ResultSet row) throws SQLException {
    return new ListedMessage(
        row.getLong("row"),
        row.getBoolean("mail"),
        row.getString("folder"),
        row.getString("id"),
        Objects.requireNonNullElse(row.getString("message_id"), ""),
        row.getString("subject"),
        row.getString("digest"),
        row.getString("original"),
        row.getString("header"),
        row.getString("body"),
        row.getString("fields"),
        row.getString("flags"),
        row.getString("arrival"),
        row.getBoolean("deleted"),
        new MessageOutline.Traits(
            row.getBoolean("open_end"),
            row.getBoolean("nul"),
            row.getObject("right_length") == null ? null : row.getBoolean("right_length")));
  }

  VerifyResult verdict(VerifyResult.Kind kind, String destinationId, String text) {
    return new VerifyResult(
        kind, folder, id, messageId, MessageOutline.decode(subject), destinationId, text);
  }

  /**
   * Why the copy does not count for this message.
   *
   * @param sameContent whether the digests agree, or the change record makes them agree
   */
  String differences(ListedMessage copy, boolean sameContent) {
    List<String> parts = new ArrayList<>();
    if (!sameContent) {
      parts.addAll(copy.digest.equals(original) ? List.of("not mended") : differingParts(copy));
      if (traits.nul() && !copy.traits.nul()) {
        parts.add("NUL bytes gone");
      }
    }
    if (copy.deleted && !deleted) {
      parts.add("marked deleted");
    }
    if (copy.traits.openEnd() && !traits.openEnd()) {
      parts.add("last line end gone");
    }
    if (sameContent && parts.isEmpty()) {
      parts.add("field Content-Length is wrong");
    }
    return String.join(", ", parts);
  }

  private List<String> differingParts(ListedMessage copy) {
    Map<String, String> wanted = checksums();
    Map<String, String> found = copy.checksums();
    Set<String> names = new LinkedHashSet<>(wanted.keySet());
    names.addAll(found.keySet());
    List<String> parts = new ArrayList<>();
    for (String name : names) {
      if (!Objects.equals(wanted.get(name), found.get(name))) {
        String how = !found.containsKey(name) ? " gone" : wanted.containsKey(name) ? "" : " added";
        parts.add("field " + name + how);
      }
    }
    if (parts.isEmpty() && !header.equals(copy.header)) {
      parts.add("header");
    }
    if (!body.equals(copy.body)) {
      parts.add("body");
    }
    return parts;
  }

  /** Describes how an equal copy differs in flags, arrival time or NUL bytes. */
  String metadataDifferences(ListedMessage copy) {
    List<String> parts = new ArrayList<>();
    if (flags != null && copy.flags != null && !flags.equalsIgnoreCase(copy.flags)) {
      parts.add("flags (" + copy.flags + ") instead of (" + flags + ")");
    }
    if (arrival != null && copy.arrival != null && !arrival.equals(copy.arrival)) {
      parts.add("arrival time " + time(copy.arrival) + " instead of " + time(arrival));
    }
    if (traits.nul() && !copy.traits.nul()) {
      parts.add("the NUL bytes of its text come back as 0x80, since IMAP cannot carry them");
    }
    return String.join(", ", parts);
  }

  private Map<String, String> checksums() {
    Map<String, String> checksums = new LinkedHashMap<>();
    for (StringTokenizer words = new StringTokenizer(fields, " "); words.hasMoreTokens(); ) {
      checksums.put(words.nextToken(), words.nextToken());
    }
    return checksums;
  }

  private static Instant time(String seconds) {
    return Instant.ofEpochSecond(Long.parseLong(seconds));
  }
}
