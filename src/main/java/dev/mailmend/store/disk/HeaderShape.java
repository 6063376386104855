package dev.mailmend.store.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.ByteSearch;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells a header from other text by its shape alone. */
public final class HeaderShape {
  private static final Set<String> MAIL_FIELDS =
      Set.of(
          "from",
          "to",
          "cc",
          "bcc",
          "sender",
          "reply-to",
          "subject",
          "date",
          "message-id",
          "received",
          "return-path",
          "delivered-to",
          "mime-version",
          "content-type",
          "content-disposition",
          "newsgroups");

  private HeaderShape() {}

  /** The name of the field whose line starts there, or null (RFC 5322 §3.6.8 and §4.5). */
  public static @Nullable String fieldName(byte[] bytes, int start) {
    int end = start;
    while (end < bytes.length && bytes[end] > ' ' && bytes[end] != ':') {
      end++;
    }
    int colon = end;
    while (colon < bytes.length && (bytes[colon] == ' ' || bytes[colon] == '\t')) {
      colon++;
    }
    return end > start && colon < bytes.length && bytes[colon] == ':'
        ? new String(bytes, start, end - start, ISO_8859_1)
        : null;
  }

  /**
   * Whether a message starts there: a field comes first, and before the first blank line one that
   * mail has. Where something else vouches for it, such as its name, any field there will do.
   */
  public static boolean isMessage(byte[] bytes, int start, boolean vouchedFor) {
    if (!vouchedFor && fieldName(bytes, start) == null) {
      return false;
    }
    int line = start;
    while (line < bytes.length && bytes[line] != '\n' && bytes[line] != '\r') {
      String name = fieldName(bytes, line);
      if (name != null && (vouchedFor || MAIL_FIELDS.contains(name.toLowerCase(Locale.ROOT)))) {
        return true;
      }
      line = ByteSearch.nextLine(bytes, line);
    }
    return false;
  }
}
