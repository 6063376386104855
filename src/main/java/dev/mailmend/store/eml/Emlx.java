package dev.mailmend.store.eml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Content;
import dev.mailmend.store.Flags;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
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
  static final String MAILBOX = ".mbox";

  private static final Pattern LENGTH_LINE = Pattern.compile("([1-9]\\d{0,17}) *\n");
  private static final Map<Integer, String> FLAG_BITS =
      Map.of(
          0, Flags.SEEN,
          1, Flags.DELETED,
          2, Flags.ANSWERED,
          4, Flags.FLAGGED,
          6, Flags.DRAFT,
          8, "$Forwarded");

  private Emlx() {}

  /** Whether all directories below this one belong to it, but for other mailboxes. */
  static boolean isMailbox(Path directory) {
    return FileNames.name(directory).endsWith(MAILBOX);
  }

  static EmlFile parse(String name, Content file, byte[] head) throws IOException {
    Matcher line = LENGTH_LINE.matcher(new String(head, 0, Math.min(head.length, 40), ISO_8859_1));
    if (!line.lookingAt()) {
      return new EmlFile.Other("it does not start with a message's length, as an .emlx does");
    }
    long end = line.end() + Long.parseLong(line.group(1));
    if (end > file.size() || file.size() - end > Content.MEMORY_LIMIT) {
      return new EmlFile.Other("the length in its first line does not fit the file");
    }
    byte[] properties;
    try (InputStream in = file.open()) {
      in.skipNBytes(end);
      properties = in.readAllBytes();
    }
    String list = new String(properties, ISO_8859_1);
    return new EmlFile.Message(
        EmlFile.part(file, line.end(), end),
        Wrapping.emlx(Arrays.copyOf(head, line.end()), properties),
        flags(list),
        number(list, "date-received").map(Instant::ofEpochSecond).orElse(null),
        name.toLowerCase(Locale.ROOT).endsWith(".partial" + EXTENSION)
            ? "it is partial: Apple Mail keeps its attachments apart, and they are not put back in"
            : null);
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
