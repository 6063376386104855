package dev.mailmend.store.eml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.Content;
import dev.mailmend.store.Flags;
import dev.mailmend.store.disk.HeaderShape;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Apple Mail's message files, and the directories that it keeps them in. */
final class Emlx {
  static final String EXTENSION = ".emlx";
  static final String PARTIAL = ".partial" + EXTENSION;
  static final String MAILBOX = ".mbox";

  private static final int LONGEST_LIST = 1 << 16;
  private static final String LIST_START = "<?xml";

  /** Only an undamaged prolog counts, since a damaged one may have begun as a line of the body. */
  private static final Pattern PROLOG =
      Pattern.compile(
          "<\\?xml version=\"1\\.0\"(?: encoding=\"(?i:UTF-8)\")?\\?>\r?\n?"
              + "(?:<!DOCTYPE plist [^<>]*+>\r?\n?)?");

  private static final Pattern LENGTH_LINE = Pattern.compile("(\\d{1,18}) *\r?\n");
  private static final Map<Integer, String> FLAG_BITS =
      Map.of(
          0, Flags.SEEN,
          1, Flags.DELETED,
          2, Flags.ANSWERED,
          4, Flags.FLAGGED,
          6, Flags.DRAFT,
          8, "$Forwarded");

  private Emlx() {}

  static boolean isPartial(String name) {
    return name.toLowerCase(Locale.ROOT).endsWith(PARTIAL);
  }

  /** Where the count in the first line is wrong, the property list shows where the message ends. */
  static EmlFile parse(Content file, byte[] head) throws IOException {
    Matcher line = LENGTH_LINE.matcher(new String(head, 0, Math.min(head.length, 40), ISO_8859_1));
    if (!line.lookingAt() || !HeaderShape.isMessage(head, line.end(), true)) {
      return new EmlFile.Other("it does not start with a length and a message, as an .emlx does");
    }
    long counted = line.end() + Long.parseLong(line.group(1));
    long tailStart = Math.max(line.end(), file.size() - LONGEST_LIST);
    String tail;
    try (InputStream in = file.open()) {
      in.skipNBytes(tailStart);
      tail = new String(in.readAllBytes(), ISO_8859_1);
    }
    boolean right =
        counted >= tailStart
            && counted <= file.size()
            && isList(tail.substring((int) (counted - tailStart)));
    long end = right ? counted : tailStart + listStart(tail);
    String list = tail.substring((int) (end - tailStart));
    boolean cutOff = counted > file.size() && list.isEmpty();
    return new EmlFile.Message(
        EmlFile.part(file, line.end(), end),
        Wrapping.emlx(Arrays.copyOf(head, line.end()), counted - end, list.getBytes(ISO_8859_1)),
        flags(list),
        number(list, "date-received").map(Instant::ofEpochSecond).orElse(null),
        right || cutOff
            ? null
            : "the length in its first line is wrong; it is read up to its property list or its end",
        cutOff ? "it is cut off, so only its start is read; rebuild the mailbox in Mail" : null);
  }

  /** Whether the text is one property list, or as much of one as a file that was cut off has. */
  private static boolean isList(String text) {
    return LIST_START.startsWith(text)
        || listStart(text) == 0
        || (text.startsWith(LIST_START) && text.indexOf(LIST_START, 1) < 0);
  }

  /** The index of the property list that ends the text, or the text's length if none does. */
  private static int listStart(String text) {
    int root = text.stripTrailing().endsWith("</plist>") ? text.lastIndexOf("<plist") : -1;
    int declaration = text.lastIndexOf(LIST_START, root);
    return root < 0
        ? text.length()
        : declaration >= 0 && PROLOG.matcher(text).region(declaration, root).matches()
            ? declaration
            : root;
  }

  static Flags flags(String propertyList) {
    long bits = number(propertyList, "flags").orElse(0L);
    return Flags.of(
        FLAG_BITS.entrySet().stream()
            .filter(flag -> (bits >> flag.getKey() & 1) != 0)
            .map(Map.Entry::getValue)
            .toList());
  }

  private static Optional<Long> number(String propertyList, String key) {
    Matcher value =
        Pattern.compile("<key>" + key + "</key>\\s*+<(?:integer|real)>(\\d{1,15})[.<]")
            .matcher(propertyList);
    return value.find() ? Optional.of(Long.parseLong(value.group(1))) : Optional.empty();
  }
}
