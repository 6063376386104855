package dev.mailmend.store.mbox.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.store.disk.FromLine;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/**
 * The fields of a paragraph, as evidence that it is a header.
 *
 * @param names in lower case
 * @param startsWithField whether its first line is one
 * @param end the index after its last line
 */
record FieldBlock(Set<String> names, boolean startsWithField, int end) {
  /** So many bytes are looked at. */
  static final int LIMIT = 1 << 14;

  private static final Set<String> ONCE_ONLY =
      Set.of("from", "to", "date", "subject", "message-id", "return-path", "x-mozilla-status");

  /** Fields that a store or the mail's way adds, and that nobody types when they quote a header. */
  private static final Set<String> OF_DELIVERY =
      Set.of("received", "return-path", "delivered-to", "x-mozilla-status", "x-gm-thrid");

  /** Reads up to a blank line or a further From line. */
  static FieldBlock at(byte[] bytes, int start) {
    Set<String> names = new HashSet<>();
    int line = start;
    while (line < bytes.length
        && bytes[line] != '\n'
        && bytes[line] != '\r'
        && (line == start || !FromLine.startsAt(bytes, line))) {
      int length = nameLength(bytes, line);
      if (length > 0) {
        names.add(new String(bytes, line, length, ISO_8859_1).toLowerCase(Locale.ROOT));
      }
      line = ByteSearch.nextLine(bytes, line);
    }
    return new FieldBlock(names, nameLength(bytes, start) > 0, line);
  }

  /**
   * Only names of the usual kind count, since a diff's "+To:" and a quote's ">To:" are legal too.
   */
  static int nameLength(byte[] bytes, int start) {
    int end = start;
    while (end < bytes.length && isNamePart(bytes[end], end == start)) {
      end++;
    }
    return end < bytes.length && bytes[end] == ':' ? end - start : 0;
  }

  static boolean isNamePart(int c, boolean first) {
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z')
        || (!first && ((c >= '0' && c <= '9') || c == '-' || c == '_' || c == '.'));
  }

  /** Whether it starts with a field, and has so many that every mail has. */
  boolean hasMailFields(int count) {
    return startsWithField
        && names.stream().filter(n -> ONCE_ONLY.contains(n) || OF_DELIVERY.contains(n)).count()
            >= count;
  }

  /** Whether it is the header of a stored message, and more than a few quoted fields. */
  boolean isWholeHeader() {
    return startsWithField
        && (names.stream().anyMatch(OF_DELIVERY::contains)
            || (names.contains("from")
                && (names.contains("date") || names.contains("message-id"))));
  }

  /** Whether the two cannot be parts of one header. */
  boolean repeats(FieldBlock other) {
    return ONCE_ONLY.stream().anyMatch(name -> names.contains(name) && other.names.contains(name));
  }
}
